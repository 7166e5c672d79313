// Between a row of the caller's samples, however they lie, and planes of floats.
#pragma once

#include "base/range.hpp"
#include "contract/buffer.hpp"
#include "contract/pipelines.hpp"
#include "phasorblur/image.hpp"

namespace phasorblur::detail {

/// The values that become 0 and white, as `zero` and zero + `swing`, in units of the largest code.
struct Levels {
    float zero = 0;
    float swing = 1;
};

/// Each call works on the first row of a view, and may touch floats on to the end of a granule. If
/// the view has more rows, one of them is prefetched.
class Samples {
public:
    /// `polynomial` also undoes or applies 8-bit sRGB, and takes no levels.
    Samples(const Pipelines& pipelines, const Format& format, int channels, float white,
            Levels levels = {}, bool polynomial = false);

    /// Returns whether all the samples were finite. Those that were not become `not_finite`.
    bool read(ConstView pixels, FloatRow planes, float not_finite = 0) const;
    /// Comes before write(), for the row that starts `at` this pixel. It leaves floats alone.
    void dither(FloatRow planes, int width, Point at) const;
    void write(FloatRow planes, View pixels) const;
    [[nodiscard]] int count_non_finite(ConstView pixels) const;

    [[nodiscard]] Sample sample() const { return sample_; }
    /// What a stored value becomes in the planes, and a step of 1 in it.
    [[nodiscard]] float in_planes(double stored) const;
    [[nodiscard]] float code() const { return top_ / largest_code_; }

private:
    [[nodiscard]] Index bytes_ahead(ConstView pixels) const;
    template <typename Void, typename Convert>
    void convert(BasicView<Void> pixels, FloatRow planes, Convert call) const;

    const Pipelines* pipelines_;
    Sample sample_;
    int coding_;
    int channels_;
    bool has_alpha_;
    std::uint8_t shift_;
    std::uint16_t flip_;
    float largest_code_;
    float top_;  // what the largest code becomes, before the offset
    float offset_;
};

/// From the least code to the greatest, before Format::shift.
float largest_code(const Format& format);

}  // namespace phasorblur::detail
