// Between the caller's pixels and rows of linear, premultiplied floats, on the processor.
#pragma once

#include <optional>

#include "phasorblur/plan.hpp"
#include "pixels/missing_samples.hpp"
#include "pixels/yuv.hpp"

namespace phasorblur::detail {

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
    bool decode(ConstView pixels, FloatRow light) const;
    /// What encode() may need to know of a row, besides its light.
    struct Row {
        Point at;  ///< Its first pixel, in the plane.
        ChromaCarry carry = {};
        /// If it skips(): what decode() gave, and the least fraction of the kernel's weight that
        /// gives a reliable mean.
        FloatRow original = {};
        float least_weight = 0;
    };
    /// Overwrites `light`.
    void encode(FloatRow light, View pixels, const Row& row) const;
    /// Whether encode() needs a carry.
    [[nodiscard]] bool carries() const { return out_.yuv.has_value(); }

    [[nodiscard]] int count_non_finite(ConstView pixels) const;

private:
    /// The steps in one direction.
    struct Steps {
        Samples samples;
        std::optional<YuvRows> yuv = {};  ///< Takes the place of `samples`.
        const float* curve = nullptr;     ///< A table, or null if no separate step is needed.
    };

    [[nodiscard]] Steps steps_for(const Layout& layout, bool decodes) const;
    void apply_curve(const float* table, FloatRow row, int width) const;
    void weigh(Pipelines::Weigh* pipeline, bool straight, FloatRow row, int width) const;

    const Pipelines* pipelines_;
    Conversion conversion_;
    bool dithers_;
    bool finds_missing_;
    Steps in_;
    Steps out_;
    std::optional<MissingSamples> missing_;
};

}  // namespace phasorblur::detail
