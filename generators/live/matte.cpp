// How much of each pixel is blurred, worked out at a low rate.
//
// For a mask this is the fast guided filter of He and Sun (2015). In each window the mask is fitted
// by a linear function of the guide, which is the luma or the green. The coefficients are smooth
// enough to upsample, and applying them to the full-size guide gives the matte a sharp outline.
#include "generators/live/codes.hpp"

namespace phasorblur::generators {
namespace {

/// In a mask 0 is the subject, and 1 the background. Values this close to either snap to it.
constexpr float mask_noise = 0.04F;

Expr background_in(const Expr& mask) {
    return saturate((mask - mask_noise) * (1 / (1 - 2 * mask_noise)));
}

/// The outline_flag bits of a mask's value: near if it has any subject, and far if any background.
Expr sides_in(const Expr& mask) {
    // This takes the sign of a difference, since LLVM 21 would compare lane by lane for NEON.
    const auto if_less = [](const Expr& a, const Expr& b, unsigned bit) {
        return (reinterpret<int32_t>(strict_float(a - b)) >> 31) & static_cast<int>(bit);
    };
    return if_less(mask, 1 - mask_noise, detail::outline_flag::near) |
           if_less(mask_noise, mask, detail::outline_flag::far);
}

}  // namespace

/// The mean of each cell of 4 x 4 codes.
class GuideOfCodes : public Scheduled<GuideOfCodes> {
public:
    RingOf<int16_t> codes{"codes"};
    Output<Plane> guide{"guide"};

    void generate() {
        const auto pair = [&](int j) {
            return (codes(x, 4 * y + j) + codes(x, 4 * y + j + 1)) >> 1;
        };
        Func column("column");
        column(x, y) = pair(0) + pair(2);
        const RDom i(0, 4, "i");
        Func sum("sum");
        sum(x, y) += cast<int32_t>(column(4 * x + i, y));
        guide(x, y) = cast<float>(sum(x, y)) * (1.0F / (8 << detail::code_bits));

        codes.declare();
        whole_tiles(guide);
        schedules::schedule_neighbour_sums(sum, i, guide, parameters());
    }
};

class GuideOfLight : public Scheduled<GuideOfLight> {
public:
    RingInput light{"light"};
    Input<float> white{"white"};
    Output<Plane> guide{"guide"};

    void generate() {
        guide(x, y) = guide_from_light(light(x, y), white);

        light.declare();
        whole_tiles(guide);
        schedules::schedule_planewise({guide}, parameters());
    }
};

/// Flags the tiles that hold any subject as near, and any background as far. Each tile is widened
/// by guide_reach columns on both sides, and the mask starts that far to the left.
class FindSubject : public Scheduled<FindSubject> {
public:
    RingInput mask{"mask"};
    Input<int> columns{"columns"};
    Output<TileFlags> flags{"flags"};

    void generate() {
        // Across a tile, the window's two ends between them visit every column of the widened tile.
        flag_tiles(flags, sides_in(mask(x, y)) | sides_in(mask(x + 2 * detail::guide_reach, y)),
                   columns);

        mask.declare();
        start_at_zero(flags);
    }
};

/// The guided filter's coefficients, and then the pixel's weight as a sample of the background. The
/// inputs start guide_reach above the output, and as far to its left.
class FitCoefficients : public Scheduled<FitCoefficients> {
public:
    RingInput mask{"mask"};
    RingInput guide{"guide"};
    Output<Planes> output{"output"};

    void generate() {
        constexpr int side = 2 * detail::guide_reach + 1;
        std::vector<Expr> sums(4, 0.0F);
        for (int j = 0; j < side; ++j) {
            const Expr p = background_in(mask(x, y + j));
            const Expr g = guide(x, y + j);
            sums = {sums[0] + p, sums[1] + g, sums[2] + g * p, sums[3] + g * g};
        }
        Func column("column");
        column(x, y) = Halide::Tuple(sums);
        const auto mean = [&](int term) {
            Expr sum = 0.0F;
            for (int i = 0; i < side; ++i) sum += column(x + i, y)[term];
            return sum * (1.0F / (side * side));
        };

        // The square root of the filter's regulariser ε: a guide whose standard deviation is less
        // counts as flat. It also bounds the slope, at 1 / (4 · flat).
        constexpr float flat = 0.045F;
        const Expr p = mean(0);
        const Expr g = mean(1);
        const Expr slope = (mean(2) - g * p) / (mean(3) - g * g + flat * flat);

        // A mask's edge is a few pixels off, and any of the subject that leaked into the background
        // would show as a halo. So a sample has full weight only where its window is background.
        // The others keep a small weight, for where there is nothing better.
        const Expr centre = background_in(mask(x + detail::guide_reach, y + detail::guide_reach));
        constexpr float least_for_window = 1e-3F;
        constexpr float least_for_centre = 1e-2F;
        const Expr weight = max(square(saturate(2 * p - 1)), least_for_window) *
                            clamp(2 * centre - 1, least_for_centre, 1.0F);

        Func fit("fit");
        fit(x, y) = {slope, p - slope * g, weight};
        output(x, y, c) = mux(c, {fit(x, y)[0], fit(x, y)[1], fit(x, y)[2]});

        mask.declare();
        guide.declare();
        whole_tiles(output);
        output.dim(2).set_extent(3);
        schedules::schedule_in_place(output, {fit}, parameters());
        output.unroll(c);
        schedules::schedule_row_on_stack(column, output, parameters());
    }
};

class WeighBackground : public Scheduled<WeighBackground> {
public:
    RingInput light{"light"};
    Input<Plane> weight{"weight"};
    Output<Planes> output{"output"};

    void generate() {
        output(x, y, c) = weight(x, y) * light(x, y, c);

        light.declare();
        whole_tiles(weight, output);
        schedules::schedule_planewise({output}, parameters());
    }
};

/// The sharp plane of a blurred layer: its coverage times its `sharpness`, less `veil` times its
/// coverage and its light.
class SharpPlane : public Scheduled<SharpPlane> {
public:
    Input<Planes> layer{"layer"};
    Input<float> sharpness{"sharpness"};
    Input<float> veil{"veil"};
    Input<float> white{"white"};
    Output<Plane> sharp{"sharp"};

    void generate() {
        const Expr last = layer.dim(2).max();
        const Expr coverage = layer(x, y, last);
        Expr brightest = 0.0F;
        for (int i = 0; i < 3; ++i)
            brightest = max(brightest, layer(x, y, within(min(i, last - 1), layer.dim(2))));
        const Expr veiled = coverage + min(brightest, white) * (1 / white);
        sharp(x, y) = sharpness * coverage - select(veil == 0.0F, 0.0F, veil * veiled);

        whole_tiles(layer, sharp);
        schedules::schedule_planewise({sharp}, parameters());
        sharp.specialize(veil == 0.0F);
    }
};

/// The guided filter's offset, for a slope of 0, from a composite's sharp plane. Tiles are flagged
/// as for a mask.
class BlurredShare : public Scheduled<BlurredShare> {
public:
    RingInput sharp{"sharp"};
    Input<int> columns{"columns"};
    Output<Plane> share{"share"};
    Output<TileFlags> flags{"flags"};

    void generate() {
        share(x, y) = saturate(1 - sharp(x, y));
        flag_tiles(flags, sides_in(1 - sharp(x, y)), columns);

        sharp.declare();
        whole_tiles(share);
        start_at_zero(flags);
        schedules::schedule_planewise({share}, parameters());
    }
};

const Listing live_matte_listing("live", [](Library& table, const schedules::Parameters& /*p*/) {
    for (const std::string name :
         {"guide_of_codes", "guide_of_light", "find_subject", "fit_coefficients",
          "weigh_background", "sharp_plane", "blurred_share"})
        table.add("focus." + name, name);
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::GuideOfCodes, guide_of_codes)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::GuideOfLight, guide_of_light)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::FindSubject, find_subject)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::FitCoefficients, fit_coefficients)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::WeighBackground, weigh_background)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::SharpPlane, sharp_plane)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::BlurredShare, blurred_share)
