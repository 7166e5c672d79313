// Between the caller's pixels and rows of linear, premultiplied floats, on the processor.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

#include "phasorblur/plan.hpp"
#include "pixels/missing_samples.hpp"
#include "pixels/yuv.hpp"

namespace phasorblur::detail {

/// The gain of highlights along one row. By default it is the conversion's own, all along.
struct Highlights {
    /// The three arguments that a pipeline takes for it. `any_row` stands in for rows that are
    /// absent.
    [[nodiscard]] float everywhere(const Conversion& conversion) const {
        return above != nullptr && conversion.highlights > 0 ? -1 : conversion.highlights;
    }
    [[nodiscard]] Buffer rows(const float* any_row) const {
        return {above != nullptr ? above : any_row, {0, 1, 1}, {0, 2, to_below}};
    }

    /// Calls visit(column, width, highlights) for each piece of a row in which some colour is above
    /// `least` and has a gain. Lamps are few, so most rows have none. The gain must vary.
    template <typename Visit>
    void each_lamp(const Pipelines& pipelines, FloatRow colours, int count, int width, float least,
                   const Visit& visit, int piece = 4 * granule) const {
        for (int x = 0; x < width; x += piece) {
            const Highlights here{above + x, to_below, fraction};
            const int columns = std::min(piece, width - x);
            float found = 0;
            pipelines.find_lamp(colours.from(x).buffer(columns, count), least, here.rows(nullptr),
                                Buffer(&found, {}));
            if (found > 0) visit(x, columns, here);
        }
    }

    /// Otherwise it lies this `fraction` of the way from one row of gains to another.
    const float* above = nullptr;
    int to_below = 0;
    float fraction = 0;
};

/// The noise for one row.
struct Grain {
    float sigma = 0;  ///< As a fraction of white, in the values that are stored.
    const std::int16_t* noise = nullptr;  ///< From the image's first column, in noise_units.
    /// The fraction of the image's own noise that is left: all along, or else at each pixel.
    float left = 0;
    const float* left_at = nullptr;
};

/// Each call works on the first row of a view, which stays in L1 between the steps. It may touch
/// floats on to the end of a granule.
class Converter {
public:
    /// A Yuv layout of one channel stands for the luma alone, and one of two for the chroma.
    Converter(const Layout& layout, const Options& options, bool blurs, const Pipelines& pipelines);

    [[nodiscard]] const Conversion& conversion() const { return conversion_; }
    [[nodiscard]] float white() const { return conversion_.white; }

    /// The planes in a row of light: the channels, and any that say which samples are present.
    [[nodiscard]] int planes() const {
        return conversion_.channels + (missing_ ? missing_->planes() : 0);
    }
    [[nodiscard]] bool skips() const { return planes() > conversion_.channels; }

    /// Returns whether all the samples were finite.
    bool decode(ConstView pixels, FloatRow light, Highlights highlights = {}) const;
    /// What encode() may need to know of a row, besides its light.
    struct Row {
        Point at;  ///< Its first pixel, in the plane.
        ChromaCarry carry = {};
        /// If it skips(): what decode() gave, and the least fraction of the kernel's weight that
        /// gives a reliable mean.
        FloatRow original = {};
        float least_weight = 0;
        Highlights highlights = {};
        Grain grain = {};
    };
    /// Overwrites `light`.
    void encode(FloatRow light, View pixels, const Row& row) const;
    /// Where there is no grain, the gain if that is all that encode() applies to make floats, and
    /// otherwise 0.
    [[nodiscard]] float only_gain() const;
    /// Whether encode() needs a carry.
    [[nodiscard]] bool carries() const { return out_.yuv.has_value(); }

    [[nodiscard]] int count_non_finite(ConstView pixels) const;

private:
    /// The steps in one direction.
    struct Steps {
        Samples samples;
        std::optional<YuvRows> yuv = {};  ///< Takes the place of `samples`.
        const float* curve = nullptr;     ///< A table, or null if no separate step is needed.
        /// That step by a polynomial, in place of the table.
        decltype(Pipelines::apply_srgb)::value_type srgb = nullptr;
    };

    [[nodiscard]] Steps steps_for(const Layout& layout, bool decodes) const;
    void apply_curve(const Steps& steps, FloatRow row, int width) const;
    void weigh(Pipelines::Weigh* pipeline, bool straight, FloatRow row, int width,
               Highlights highlights) const;
    void add_grain(FloatRow planes, int width, const Row& row) const;

    const Pipelines* pipelines_;
    Conversion conversion_;
    bool dithers_;
    bool is_chroma_;
    bool writes_light_ = false;  // or an 8-bit sRGB that is made from light in one step
    bool finds_missing_;
    Steps in_;
    Steps out_;
    std::optional<MissingSamples> missing_;
};

}  // namespace phasorblur::detail
