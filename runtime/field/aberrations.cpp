// Cat's eyes and fringes: a grid of nodes whose taps are drawn, for each colour at its own radius.
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "base/checks.hpp"
#include "field/cell_taps.hpp"
#include "field/passes.hpp"
#include "field/pupil.hpp"
#include "graph/layer_taps.hpp"
#include "machine/instruction_sets.hpp"

namespace phasorblur::detail {
namespace {

// From the frame's centre to a corner, an eye's rim moves by cats_eye / 2 radii. Between two nodes
// it may move by this many of its own sigmas. Two blurred edges merge into one slope up to 2.
constexpr double sigmas_per_cell = 1.5;
/// The cells along that way. A harder rim than the most allow for is softened.
constexpr double fewest_cells = 4;
constexpr double most_cells = 16;
/// The softness that taps have from their own width, as a sigma in samples.
constexpr double sigma_of_a_tap = 0.5;
/// How far the nodes go on past the frame, in samples, as resamplers do.
constexpr double frame_margin = 4;

/// Narrower than short_window, so a rim stays crisper, and still with no negative lobe. It lets
/// more aliases through, but fewer than the pyramid of depth of field does.
constexpr Window crisp_window = {4, 0.5, 10};
/// The softness that a blur's resamplers leave, once its taps are sharpened, as a sigma in samples.
constexpr double sigma_of_resampling = 0.6;
/// How far the default disc reaches, in radii. A kernel that reaches further counts as a larger
/// one.
constexpr double spread_of_a_disc = 1.1;
/// The most samples in the radius of a kernel that has only a fringe, unless it is exact.
constexpr double most_fringe_samples = 256;
/// The farthest tap of a cat's eye, which has taps for hundreds of nodes; and of a fringe alone.
constexpr int farthest_eye_tap = 160;
constexpr int farthest_fringe_tap = max_psf_size / 2;

/// The most samples in a cat's eye's radius. It takes about samples⁴ / pixels² operations a pixel,
/// so this holds the time steady. The numbers keep it near twice that of the uniform blur.
double affordable_samples(const Kernel& kernel, double pixels) {
    const double samples = std::sqrt(std::clamp(5.5 * (pixels - 3), 15.0, 400.0));
    // An aperture's uniform blur stays at full rate for longer, and its rim is harder.
    const bool hard = kernel.kind() == Kernel::Kind::aperture;
    return hard ? std::max(samples, std::min(pixels / 2, 16.0)) : samples;
}

/// The sigma of a kernel's rim, in radii. For phasors it is that of a blurred step which is as
/// steep.
double sigma_of(const Kernel& kernel) {
    if (const Shape* shape = Shape::of(kernel)) return shape->sigma();
    constexpr int steps = 128;
    const double step = kernel.definition().support / steps;
    double steepest = 0;
    for (int i = 0; i < steps; ++i)
        steepest =
            std::max(steepest, std::abs(kernel.profile((i + 1) * step) - kernel.profile(i * step)));
    const double width = kernel.peak() * step / std::max(steepest, 1e-9 * kernel.peak());
    const double sigma = width / std::sqrt(2 * pi) / kernel.definition().edge;
    // However smooth a kernel is, the overlap of two copies has a crease. So one that is softer
    // than the default disc counts as only half way there.
    constexpr double sigma_of_a_disc = 0.05;
    return std::min(sigma, std::sqrt(sigma * sigma_of_a_disc));
}

double half_diagonal_of(const Frame& frame) {
    return std::hypot(frame.size.x, frame.size.y) / 2;
}

/// A colour's own taps, and green's for any plane after the colours.
class ColourTaps final : public FieldTaps {
public:
    /// For every plane, or for each of three. With none, it copies.
    explicit ColourTaps(Vector<CellTaps> colours) : colours_(std::move(colours)) {}

    void convolve(const SlottedRows& input, Point reach, const Region& output, Point corner,
                  bool adds) const override {
        const auto blur = [&](std::size_t colour, Range planes, Index to) {
            const Region made = output.only({to, to + planes.size()});
            if (colours_.empty()) return made.copy(input.only(planes).from(reach));
            colours_[colour].convolve(input.only(planes), reach, made, corner, adds);
        };
        const int planes = std::min(input.plane_count, output.planes);
        const int own = colours_.size() > 1 ? 3 : 0;
        for (int colour = 0; colour < own; ++colour) blur(colour, {colour, colour + 1}, colour);
        if (planes > own) blur(own / 2, {own, planes}, own);

        for (int colour = 0; planes + colour < output.planes; colour += 2) {
            for (int y = 0; y < output.size.y; ++y)
                std::copy_n(output.row(y, colour), output.size.x, output.row(y, planes + colour));
            blur(colour, {planes - 1, planes}, planes + colour + 1);
        }
    }

private:
    Vector<CellTaps> colours_;
};

class AberratedLens final : public LensField {
public:
    explicit AberratedLens(Aberrations own) : LensField(own) {}

    void check(const Layout& layout, const Options& options) const override {
        if (options.device != "cpu")
            throw Error(Error::Code::unsupported, "a GPU takes no cat's eyes and no fringe");
        const int colours = layout.channels - (layout.format.alpha == Alpha::none ? 0 : 1);
        if (aberrations.fringe != 0 && colours == 2)
            refuse("a fringe needs red, green and blue, but the image has two colours");
        if (aberrations.fringe != 0 && colours > 2 && options.missing == Missing::skip)
            refuse("a fringe cannot skip missing samples");
        if (aberrations.cats_eye != 0 && layout.height == unknown_height)
            refuse("cat's eyes need the image's height");
    }

    [[nodiscard]] bool has_colours() const override { return aberrations.fringe != 0; }

    [[nodiscard]] Point half(const Kernel& kernel, const Lattice& lattice) const override {
        const Point half = Pupil::half_of(kernel, scaled(lattice, widest()), least_sigma());
        return half.x + half.y > 0 ? Point{half.x + CellTaps::group_slack, half.y} : half;
    }

    [[nodiscard]] Boxed<FieldTaps> taps(const Kernel& kernel, const Lattice& lattice,
                                        const Frame& frame, bool in_front,
                                        float gain) const override {
        Vector<CellTaps> colours;
        if (const Point reach = half(kernel, lattice); reach.x + reach.y > 0) {
            const NodeGrid nodes = nodes_for(kernel, lattice, frame);
            for (const double size : sizes_of_colours(frame.channels, frame.bgr != in_front))
                colours.push_back(
                    draw(kernel, scaled(lattice, size), frame, nodes, in_front, gain));
        }
        return Boxed<FieldTaps>::make<ColourTaps>(std::move(colours));
    }

    [[nodiscard]] Recipe choose_recipe(const Request& request) const override {
        const Offset ratios = request.exact ? Offset{1, 1} : ratios_for(request);
        const auto resampler = [](double ratio) {
            constexpr double half_a_rung = 1.045;
            const int rung = Ratio::highest_rung_within(std::max(half_a_rung * ratio, 1.0));
            return Resampler(Ratio::at(rung), crisp_window);
        };
        Recipe recipe{&cell_method, resampler(ratios.x), resampler(ratios.y), {}, 1};
        const Lattice lattice = lattice_for(request, recipe);
        check_reach(request, lattice);
        recipe.taps = taps_at_centre(request, lattice);
        if (aberrations.cats_eye == 0 || !recipe.blurs()) {
            recipe.method =
                cheapest_method(request, methods_for_grids, Footprint::of(recipe.taps)).method;
        }
        return recipe;
    }

    [[nodiscard]] StripPlan plan_strips(const Request& request, const Recipe& recipe,
                                        const Plane& plane, const Choices& choices,
                                        int /*threads*/) const override {
        if (recipe.method != &cell_method) return {recipe, plane, choices};
        const Point size{static_cast<int>(plane.width.size), static_cast<int>(plane.height.size)};
        const Offset step{recipe.across.ratio().value(), recipe.down.ratio().value()};
        const Offset centre{(size.x - 1) / (2 * step.x), (size.y - 1) / (2 * step.y)};
        const Frame frame{size, step, centre, request.channels, request.bgr, choices.pipelines};
        const Lattice lattice = lattice_for(request, recipe);
        return {recipe, plane, choices,
                make_cell_passes(taps(request.kernel, lattice, frame, false, 1),
                                 half(request.kernel, lattice))};
    }

private:
    [[nodiscard]] double widest() const { return 1 + std::abs(aberrations.fringe); }
    [[nodiscard]] double least_sigma() const {
        return aberrations.cats_eye / 2 / (most_cells * sigmas_per_cell);
    }

    /// The radius of each plane, over green's. There is just one if they are all the same.
    [[nodiscard]] Vector<double> sizes_of_colours(int channels, bool reversed) const {
        if (aberrations.fringe == 0 || channels < 3) return {1};
        const double fringe = reversed ? -aberrations.fringe : aberrations.fringe;
        return {1 + fringe, 1, 1 - fringe};
    }

    static Lattice scaled(Lattice lattice, double factor) {
        lattice.radius = {factor * lattice.radius.x, factor * lattice.radius.y};
        return lattice;
    }

    /// One node lies at the frame's centre, where an eye is the whole kernel.
    [[nodiscard]] NodeGrid nodes_for(const Kernel& kernel, const Lattice& lattice,
                                     const Frame& frame) const {
        const double radius = std::max(lattice.radius.x, lattice.radius.y);
        const double given = std::sqrt(std::min(lattice.variance.x, lattice.variance.y));
        const double sigma = std::max({sigma_of(kernel) * radius, given, sigma_of_a_tap});
        const double travel = aberrations.cats_eye * radius / 2;
        const double cells =
            travel == 0 ? 0.5
                        : std::clamp(travel / (sigmas_per_cell * sigma), fewest_cells, most_cells);
        const double pixels = half_diagonal_of(frame) / cells;
        const auto nodes = [&](double centre, int size, double step, int unit) {
            double apart = std::max(pixels / step, 1.0);
            if (apart >= 0.75 * unit) apart = unit * std::round(apart / unit);
            const int each_side = static_cast<int>((size / step / 2 + frame_margin) / apart) + 1;
            return Nodes{centre - each_side * apart, apart, 2 * each_side + 1};
        };
        // Cells that are whole tiles wide waste no work.
        return {nodes(frame.centre.x, frame.size.x, frame.step.x, tile_columns),
                nodes(frame.centre.y, frame.size.y, frame.step.y, 1)};
    }

    /// How far apart the two copies lie at a node, in radii. A stretched kernel's copies still lie
    /// along the line from the frame's centre.
    [[nodiscard]] Offset apart_at(int node, const NodeGrid& nodes, const Lattice& lattice,
                                  const Frame& frame) const {
        const Offset away{nodes.across.position(node % nodes.across.count) - frame.centre.x,
                          nodes.down.position(node / nodes.across.count) - frame.centre.y};
        const Offset direction{away.x / lattice.radius.x, away.y / lattice.radius.y};
        const double length = std::hypot(direction.x, direction.y);
        if (!(length > 0)) return {};
        // The distance is a cone, whose tip would cost a lamp there some of its light. So within
        // the first cell it is rounded off, by less than the rim's softness.
        const double pixels = std::hypot(away.x * frame.step.x, away.y * frame.step.y);
        const double cell = nodes.down.step * frame.step.y;
        const double rounded = pixels * -std::expm1(-std::pow(pixels / cell, 2));
        // Nodes beyond a corner carry the slope on, but stop well short of an empty overlap.
        constexpr double farthest = 1.5;
        const double distance = std::min(rounded / half_diagonal_of(frame), farthest);
        const double scale = aberrations.cats_eye * distance / length;
        return {scale * direction.x, scale * direction.y};
    }

    [[nodiscard]] CellTaps draw(const Kernel& kernel, const Lattice& lattice, const Frame& frame,
                                const NodeGrid& nodes, bool rotated, float gain) const {
        const Pupil pupil(kernel, lattice, least_sigma());
        CellTaps taps(nodes, Pupil::half_of(kernel, lattice, least_sigma()), pupil.paired(),
                      field_pipelines_for(*frame.pipelines));
        // Opposite nodes only swap the two copies.
        for (int node = 0; node <= nodes.count() / 2; ++node) {
            const TapGrid eye = pupil.overlap(apart_at(node, nodes, lattice, frame));
            taps.set(node, eye, gain, rotated);
            taps.set(nodes.count() - 1 - node, eye, gain, rotated);
        }
        taps.find_groups();
        return taps;
    }

    /// A blur's rate is as low as the kernel's own softness hides, or as its cost needs.
    [[nodiscard]] Offset ratios_for(const Request& request) const {
        // At a huge radius, rounding to whole taps no longer affects the reach.
        constexpr double large = 1e4;
        const Point reach = Pupil::half_of(request.kernel, {{large, large}, {}, false, false}, 0);
        const auto size_of = [&](double radius, int half) {
            return radius * std::max(half / (large * spread_of_a_disc), 1.0);
        };
        const Offset size{size_of(request.radius_x, reach.x), size_of(request.radius_y, reach.y)};
        const bool eyes = aberrations.cats_eye != 0;
        const double most = eyes ? affordable_samples(request.kernel, std::sqrt(size.x * size.y))
                                 : most_fringe_samples;
        // A fringe alone runs through the ordinary passes, which can afford twice the rate.
        const double hidden = std::max(sigma_of(request.kernel), least_sigma()) /
                              sigma_of_resampling / (eyes ? 1 : 2);
        return {std::max(hidden * request.radius_x, size.x / most),
                std::max(hidden * request.radius_y, size.y / most)};
    }

    void check_reach(const Request& request, const Lattice& lattice) const {
        const Point reach =
            Pupil::half_of(request.kernel, scaled(lattice, widest()), least_sigma());
        const bool eyes = aberrations.cats_eye != 0;
        const int most = eyes ? farthest_eye_tap : farthest_fringe_tap;
        if (std::max(reach.x, reach.y) <= most) return;
        refuse("at radius " + to_text(request.radius_y) + " the kernel reaches " +
               to_text(std::max(reach.x, reach.y)) +
               (request.exact ? " pixels, but with exact " : " samples, but with ") +
               (eyes ? "cat's eyes" : "fringes") + " it may reach at most " + to_text(most));
    }

    static Lattice lattice_for(const Request& request, const Recipe& recipe) {
        const bool sharpens = recipe.across.taps() > 1 && recipe.down.taps() > 1;
        const auto variance = [&](const Resampler& resampler) {
            return 2 * resampler.variance() - (sharpens ? variance_of_sharpening : 0);
        };
        return {{request.radius_x / recipe.across.ratio().value(),
                 request.radius_y / recipe.down.ratio().value()},
                {variance(recipe.across), variance(recipe.down)},
                request.exact,
                sharpens};
    }

    [[nodiscard]] TapGrid taps_at_centre(const Request& request, const Lattice& lattice) const {
        const Vector<double> sizes = sizes_of_colours(request.channels, request.bgr);
        TapGrid all(half(request.kernel, lattice), sizes.size() > 1 ? request.channels : 1);
        for (int c = 0; c < all.channels(); ++c) {
            const Lattice own = scaled(lattice, c < 3 ? sizes[c] : 1);
            const TapGrid taps = Pupil(request.kernel, own, least_sigma()).overlap({});
            const double sum = sum_of(taps);
            for (int j = -taps.half().y; j <= taps.half().y; ++j) {
                for (int i = -taps.half().x; i <= taps.half().x; ++i)
                    all.at(i, j, c) = static_cast<float>(taps.at(i, j) / sum);
            }
        }
        all.symmetrise();
        return all.trimmed();
    }
};

}  // namespace
}  // namespace phasorblur::detail

namespace phasorblur {

Kernel Kernel::with(const Aberrations& aberrations) const {
    detail::check_range("cats_eye", aberrations.cats_eye, 0, 1);
    detail::check_range("fringe", aberrations.fringe, -max_fringe, max_fringe);
    const bool any = aberrations.cats_eye != 0 || aberrations.fringe != 0;
    if (kind() != Kind::psf)
        return detail::Field::give(
            *this, any ? std::make_shared<const detail::AberratedLens>(aberrations) : nullptr);
    if (any)
        detail::refuse(
            "a point spread function has no radius, so it takes no cat's eyes and no fringe");
    return *this;
}

}  // namespace phasorblur
