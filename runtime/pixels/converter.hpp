// Between the caller's pixels and rows of linear, premultiplied floats, on the processor.
#pragma once

#include <optional>

#include "pixels/conversion.hpp"
#include "pixels/yuv.hpp"

namespace phasorblur::detail {

/// Each call works on the first row of a view, which stays in L1 between the steps. It may touch
/// floats on to the end of a granule.
class Converter {
public:
    /// A Yuv layout of one channel stands for the luma alone, and one of two for the chroma.
    Converter(const Layout& layout, double highlights, bool blurs, const Pipelines& pipelines);

    [[nodiscard]] const Conversion& conversion() const { return conversion_; }
    [[nodiscard]] float white() const { return conversion_.white; }

    /// Returns whether all the samples were finite.
    bool decode(ConstView pixels, FloatRow light) const;
    /// Spoils `light`.
    void encode(FloatRow light, View pixels, ChromaCarry carry = {}) const;
    /// Whether encode() needs a carry.
    [[nodiscard]] bool carries() const { return out_.yuv.has_value(); }

    [[nodiscard]] int count_non_finite(ConstView pixels) const;

private:
    /// The steps in one direction.
    struct Steps {
        Samples samples;
        std::optional<YuvRows> yuv = {};  ///< Takes the place of `samples`.
        const float* curve = nullptr;     ///< A table, or null where those do it all.
    };

    [[nodiscard]] Steps steps_for(const Layout& layout, bool decodes) const;
    void apply_curve(const float* table, FloatRow row, int width) const;
    void weigh(Pipelines::Weigh* pipeline, bool straight, FloatRow row, int width) const;

    const Pipelines* pipelines_;
    Conversion conversion_;
    Steps in_;
    Steps out_;
};

}  // namespace phasorblur::detail
