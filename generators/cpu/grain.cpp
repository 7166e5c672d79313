// Adds noise, in place. It is the same in each colour, as a camera's mostly is once its chroma has
// been denoised.
#include "contract/grain.hpp"

#include "generators/live/codes.hpp"

namespace phasorblur::generators {

/// What was sharp has kept its own noise, so the added noise makes up the rest of the variance.
class AddGrain : public Scheduled<AddGrain> {
public:
    Input<Planes> planes{"planes"};  ///< The colours, and then any alpha.
    Input<Buffer<int16_t, 1>> noise{"noise"};
    Input<float> sigma{"sigma"};
    Input<float> white{"white"};
    Input<bool> is_light{"is_light"};  ///< Whether sigma is for the planes' sRGB values instead.
    Input<bool> premultiplied{"premultiplied"};
    Input<Floats> sharp{"sharp"};  ///< The fraction of the noise's amplitude that is left…
    Input<float> sharp_everywhere{"sharp_everywhere"};  ///< …unless this is 0 or more.
    Output<Planes> output{"output"};                    ///< The colours alone.

    void generate() {
        // A sharp pixel's fraction may be a rounding error short of 1.
        const Expr left =
            saturate(1.01F * select(sharp_everywhere < 0, sharp(x), sharp_everywhere));
        const Expr opacity = select(premultiplied, planes(x, y, planes.dim(2).max()), white);
        Func added("added");
        added(x, y) =
            cast<float>(noise(x)) * (sigma / detail::noise_unit) * opacity * root(1 - left * left);
        const Expr level =
            root(max(planes(x, y, c) * (1 / white), square(detail::least_slope_root)));
        output(x, y, c) =
            planes(x, y, c) + added(x, y) * select(is_light, detail::srgb_slope(level), 1.0F);

        start_at_zero(planes);
        start_at_zero(noise);
        start_at_zero(sharp);
        whole_granules(output);
        schedules::schedule_in_place(output, {added}, parameters());
    }

private:
    static Expr root(const Expr& value) {
        constexpr float least = 1e-4F;  // Large enough to survive being subtracted from 1.
        return value * fast_inverse_sqrt(max(value, least));
    }
};

class AddGrainToCodes : public Scheduled<AddGrainToCodes> {
public:
    Input<Buffer<int16_t, 3>> codes{"codes"};
    Input<Buffer<int16_t, 1>> noise{"noise"};
    Input<float> sigma{"sigma"};
    Input<Codes> matte{"matte"};  ///< How much is blurred, in units of 2^-15…
    Input<bool> whole{"whole"};   ///< …unless all is.
    Output<Buffer<int16_t, 3>> output{"output"};

    void generate() {
        // s (2 - s) is the variance that is missing, and is near enough to its own root.
        const Expr blurred = matte(x, y);
        const Expr missing = saturating_add(blurred, blurred - times_q15(blurred, blurred));
        const Expr gain = as_code(sigma * ((1 << 15) / detail::noise_unit) + 0.5F);
        Func added("added");
        added(x, y) = times_q15(noise(x), select(whole, gain, times_q15(missing, gain)));
        output(x, y, c) = codes(x, y, c) + added(x, y);

        start_at_zero(codes);
        start_at_zero(noise);
        start_at_zero(matte);
        whole_tiles(output);
        // A vector holds twice as many codes as floats.
        schedules::schedule_long_chains(output, {added}, parameters());
    }
};

const Listing grain_listing("colours", [](Library& table, const schedules::Parameters& /*p*/) {
    table.add("add_grain", "add_grain");
});

const Listing live_grain_listing("live", [](Library& table, const schedules::Parameters& /*p*/) {
    table.add("live.add_grain", "add_grain_to_codes");
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::AddGrain, add_grain)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::AddGrainToCodes, add_grain_to_codes)
