// Between the caller's pixels and rows of linear, premultiplied floats.
#pragma once

#include <optional>

#include "engine/ring.hpp"
#include "engine/yuv.hpp"
#include "phasorblur/image.hpp"
#include "pipelines.hpp"

namespace phasorblur::detail {

/// Floats are filtered at this fraction of their value, so that no sum of finite samples overflows.
inline constexpr float headroom = 1.0F / 65536;

/// The steps in one direction. Each works on a single row, which stays in L1 between them.
struct Conversion {
    Samples samples;
    std::optional<YuvRows> yuv = {};  ///< Takes the place of `samples`.
    const float* curve = nullptr;     ///< A table, or null where those do it all.
    bool straight = false;            ///< Whether colour is to be weighted by alpha.
};

class Pixels {
public:
    /// `blurs` is false for the identity, whose samples are left alone as far as the formats allow.
    /// A Yuv layout of one channel stands for the luma alone, and one of two for the chroma.
    Pixels(const Layout& layout, double highlights, bool blurs, const Pipelines& pipelines);

    /// Copies the first row of `pixels` into a ring's row, from `column` on. It may write on
    /// to the end of a granule.
    void decode(ConstView pixels, const Ring& ring, Index column, Slot slot) const;
    /// Turns decoded columns into light.
    void to_light(const Ring& ring, Range columns, Slot slot) const;
    /// Turns light, from `column` on, into the first row of `pixels`. The ring's row is spoilt.
    void encode(const Ring& ring, Index column, Slot slot, View pixels,
                ChromaCarry carry = {}) const;
    /// Whether encode() needs a carry.
    [[nodiscard]] bool carries() const { return out_.yuv.has_value(); }

    /// In the first row.
    [[nodiscard]] int count_non_finite(ConstView pixels) const;

private:
    void apply_curve(const Conversion& conversion, const Ring& ring, Range columns,
                     Slot slot) const;
    void weigh(Pipelines::Weigh* pipeline, const Conversion& conversion, const Ring& ring,
               Range columns, Slot slot) const;

    const Pipelines* pipelines_;
    int channels_;
    int colours_;
    float highlights_;
    float white_;  // what stands for 1 in the rings
    bool swaps_;   // red and blue
    Conversion in_;
    Conversion out_;
};

}  // namespace phasorblur::detail
