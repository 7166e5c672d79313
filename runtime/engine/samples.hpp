// Between a row of the caller's samples, however they lie, and planes of floats.
#pragma once

#include "engine/buffer.hpp"
#include "phasorblur/image.hpp"
#include "pipelines.hpp"
#include "range.hpp"

namespace phasorblur::detail {

/// A row of floats for each channel.
struct PlaneRow {
    float* first;
    int channel_stride;

    [[nodiscard]] PlaneRow from(int x, int channel = 0) const {
        return {first + x + std::ptrdiff_t{channel} * channel_stride, channel_stride};
    }
    [[nodiscard]] Buffer buffer(int width, int channels) const {
        return {first, {0, width, 1}, {0, 1, 0}, {0, channels, channel_stride}};
    }
};

/// Each call works on the first row of a view, and may touch floats on to the end of a granule. If
/// the view has more rows, one of them is prefetched.
class Samples {
public:
    /// The largest code stands for `white`, less `offset`. `polynomial` also undoes or applies
    /// 8-bit sRGB.
    Samples(const Pipelines& pipelines, const Format& format, int channels, float white,
            float offset = 0, bool polynomial = false);

    void read(ConstView pixels, PlaneRow planes) const;
    void write(PlaneRow planes, View pixels) const;
    [[nodiscard]] int count_non_finite(ConstView pixels) const;

private:
    [[nodiscard]] Index bytes_ahead(ConstView pixels) const;
    template <typename Void, typename Convert>
    void convert(BasicView<Void> pixels, PlaneRow planes, Convert call) const;

    const Pipelines* pipelines_;
    Sample sample_;
    int kind_;  // an index into Pipelines::decode and Pipelines::encode
    int channels_;
    bool has_alpha_;
    float largest_code_;
    int shift_;
    float white_;
    float offset_;
};

/// The code that stands for 1, before Format::shift.
float largest_code(const Format& format);

}  // namespace phasorblur::detail
