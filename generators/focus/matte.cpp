// Alpha matting. A pixel on an outline is a mix of two surfaces, I = alpha F + (1 - alpha) B, and
// each must be blurred by its own radius.
//
// F and B are estimated as weighted means of the pure samples nearby. Alpha is then where I lies
// between those, with the map's own value as a prior.
#include "generators/focus/tiles.hpp"

namespace phasorblur::generators {
namespace {

/// Light in units of white, kept small enough to be squared.
Expr in_whites(const Expr& light, const Expr& white) {
    constexpr float most = 1e9F;
    return clamp(light * (1 / white), -most, most);
}

}  // namespace

/// Weights each pixel by its purity as a sample of each side. After convolution, weighted light
/// over weight is that side's colour.
class SampleSides : public Scheduled<SampleSides> {
public:
    RingInput light{"light"};
    RingInput outlines{"outlines"};
    Input<float> white{"white"};
    Output<Planes> near_sums{"near_sums"};
    Output<Plane> near_weight{"near_weight"};
    Output<Planes> far_sums{"far_sums"};
    Output<Plane> far_weight{"far_weight"};
    Output<Plane> far_moment{"far_moment"};  ///< The weight times the distance from the focus.

    void generate() {
        namespace plane = detail::outline_plane;
        // A highlight tells little about the surface around it, and would swamp the other samples.
        // So above white, a sample's weight falls with the square of its brightness.
        constexpr float least_confidence = 1e-4F;
        Expr brightest = 1.0F;
        for (int i = 0; i < 4; ++i) {
            const Expr channel = within(min(i, light.channels() - 1), light.planes.dim(2));
            brightest = max(brightest, abs(in_whites(light(x, y, channel), white)));
        }
        const Expr confidence = 1 / square(brightest) + least_confidence;

        near_weight(x, y) = confidence * outlines(x, y, plane::near_purity);
        far_weight(x, y) = confidence * outlines(x, y, plane::far_purity);
        near_sums(x, y, c) = near_weight(x, y) * light(x, y, c);
        far_sums(x, y, c) = far_weight(x, y) * light(x, y, c);
        far_moment(x, y) = far_weight(x, y) * abs(outlines(x, y, plane::far_position)) /
                           position_weight(1 - outlines(x, y, plane::alpha));

        light.declare();
        outlines.declare();
        whole_tiles(near_sums, near_weight, far_sums, far_weight, far_moment);
        schedules::schedule_matting({near_sums, near_weight, far_sums, far_weight, far_moment},
                                    parameters());
    }
};

/// Divides each side's sums by its weight. A side with almost no samples takes the other's colour,
/// which leaves alpha at the map's value.
class MeanSides : public Scheduled<MeanSides> {
public:
    Input<Planes> sums{"sums"};  ///< The outputs of SampleSides, convolved, without the last.
    Output<Planes> near_colour{"near_colour"};
    Output<Planes> far_colour{"far_colour"};

    void generate() {
        constexpr float borrowed = 1e-5F;
        const Expr far = sums.dim(2).extent() / 2;
        const auto mean = [&](const Expr& own, const Expr& other) {
            const auto pooled = [&](const Expr& i) {
                return sums(x, y, own + i) + borrowed * sums(x, y, other + i);
            };
            return pooled(c) / (pooled(far - 1) + least_weight);
        };
        near_colour(x, y, c) = mean(0, far);
        far_colour(x, y, c) = mean(far, 0);

        whole_tiles(sums, near_colour, far_colour);
        schedules::schedule_matting({near_colour, far_colour}, parameters());
    }
};

/// Splits each pixel between the near and far surfaces. Their alphas sum to 1, and their
/// premultiplied light to the pixel's.
class Unmix : public Scheduled<Unmix> {
public:
    RingInput light{"light"};
    Input<Planes> outlines{"outlines"};  ///< The planes up to the uncertainty.
    Input<Planes> sides{"sides"};        ///< The channels of F, and those of B.
    Input<float> white{"white"};
    Output<Plane> near_position{"near_position"};
    Output<Plane> far_position{"far_position"};
    Output<Plane> near_alpha{"near_alpha"};
    Output<Plane> far_alpha{"far_alpha"};
    Output<Planes> near_light{"near_light"};
    Output<Planes> far_light{"far_light"};

    void generate() {
        namespace plane = detail::outline_plane;
        const Expr prior = outlines(x, y, plane::alpha);
        const Expr uncertainty = outlines(x, y, plane::uncertainty);
        near_position(x, y) = outlines(x, y, plane::near_position) / position_weight(prior);
        far_position(x, y) = outlines(x, y, plane::far_position) / position_weight(1 - prior);

        near_alpha(x, y) = prior + uncertainty * (alpha_from_colours(prior) - prior);
        far_alpha(x, y) = 1 - near_alpha(x, y);

        // The near surface's light is alpha F = alpha I + alpha (F - I). The far surface must lose
        // as much as that adds, and has (1 - alpha) (I - B) to lose. Where the two amounts differ
        // the smaller is moved, so each surface's colour stays between the pixel's and its own
        // estimate.
        const Expr alpha = near_alpha(x, y);
        const Expr pixel = light(x, y, c);
        const Expr wanted = alpha * (near(c) - pixel);
        const Expr offered = (1 - alpha) * (pixel - far(c));
        const Expr moved = max(min(wanted, offered), min(max(wanted, offered), 0.0F));
        near_light(x, y, c) = alpha * pixel + uncertainty * moved;
        far_light(x, y, c) = select(alpha < 1, pixel - near_light(x, y, c), 0.0F);

        light.declare();
        whole_tiles(outlines, sides, near_position, far_position, near_alpha, far_alpha, near_light,
                    far_light);
        schedules::schedule_matting({near_position, far_position, far_alpha, near_light, far_light},
                                    parameters());
        schedules::schedule_with_sums(near_alpha, sums_, parameters());
    }

private:
    Expr near(const Expr& channel) { return sides(x, y, channel); }
    Expr far(const Expr& channel) { return sides(x, y, light.channels() + channel); }

    Expr alpha_from_colours(const Expr& prior) {
        // Inner products of u = I - B and d = F - B. Noise and texture grow with the light, so each
        // channel is weighted by 1 / (dark + |F| + |B|).
        constexpr float dark = 0.01F;
        const RDom channel(0, light.channels(), "channel");
        const Expr pixel = in_whites(light(x, y, channel), white);
        const Expr f = in_whites(near(channel), white);
        const Expr b = in_whites(far(channel), white);
        const Expr u = pixel - b;
        const Expr d = f - b;
        const Expr weight = 1 / (dark + abs(f) + abs(b));
        sums_(x, y) = {0.0F, 0.0F, 0.0F, 0.0F, 1.0F};
        const Expr uu = sums_(x, y)[0];
        const Expr ud = sums_(x, y)[1];
        const Expr dd = sums_(x, y)[2];
        const Expr brightest = sums_(x, y)[3];
        const Expr near_or_white = sums_(x, y)[4];
        sums_(x, y) = {uu + weight * u * u, ud + weight * u * d, dd + weight * d * d,
                       max(brightest, pixel), max(near_or_white, f)};

        // Alpha minimises |u - alpha d|² + lambda (alpha - prior)². Lambda grows with what a first
        // fit leaves unexplained, so a pixel that is no mix of F and B keeps the prior.
        constexpr float noise = 0.01F;
        constexpr float misfit_gain = 4;
        const auto fit = [&](const Expr& lambda) {
            return saturate(prior + (ud - prior * dd) / (dd + lambda));
        };
        const Expr first = fit(noise);
        const Expr misfit = max(uu - 2 * first * ud + square(first) * dd, 0.0F);
        // The colours may only raise alpha. A hole in the subject is far more visible than a little
        // background that stays attached to it.
        const Expr fitted = max(fit(noise + misfit_gain * misfit), prior);

        // Background highlights are the exception, since any trace of one would show as a bright
        // speck. Alpha fades to 0 as the pixel goes from once to twice the brightness of F, or of
        // white if that is more, unless the prior is over 0.9.
        const Expr sure = saturate(10 * prior - 9);
        return max(fitted * saturate(2 - brightest / near_or_white), sure);
    }

    Func sums_{"sums"};
};

const Listing matte_listing("focus", [](Library& table, const schedules::Parameters& /*p*/) {
    for (const std::string name : {"sample_sides", "mean_sides", "unmix"})
        table.add("focus." + name, name);
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::SampleSides, sample_sides)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::MeanSides, mean_sides)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Unmix, unmix)
