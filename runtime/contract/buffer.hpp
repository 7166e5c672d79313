// Describes memory to a pipeline.
#pragma once

#include <HalideRuntime.h>

#include <array>
#include <cstddef>
#include <initializer_list>

namespace phasorblur::detail {

/// A descriptor that lives for one call. It has no element type, as the pipelines read none.
class Buffer {
public:
    /// A packed table, its first dimension running fastest.
    Buffer(const void* first, std::initializer_list<int> extents) : Buffer(first) {
        int stride = 1;
        for (const int extent : extents) {
            shape_[raw_.dimensions++] = {0, extent, stride};
            stride *= extent;
        }
    }
    /// Each dimension is {min, extent, stride}. `first` is the element at the mins.
    Buffer(const void* first, halide_dimension_t x, halide_dimension_t y, halide_dimension_t c = {},
           halide_dimension_t fourth = {})
        : Buffer(first) {
        shape_ = {x, y, c, fourth};
        raw_.dimensions = shape_.size();
    }
    Buffer(const Buffer&) = delete;
    Buffer& operator=(const Buffer&) = delete;
    ~Buffer() = default;

    operator halide_buffer_t*() { return &raw_; }  // NOLINT(google-explicit-constructor)

private:
    explicit Buffer(const void* first) {
        raw_.host = static_cast<std::uint8_t*>(const_cast<void*>(first));
        raw_.dim = shape_.data();
    }

    std::array<halide_dimension_t, 4> shape_;
    halide_buffer_t raw_{};
};

/// One row of an image, as floats: a run of them for each channel.
struct FloatRow {
    float* first;
    int channel_stride;

    [[nodiscard]] FloatRow from(std::ptrdiff_t x, int channel = 0) const {
        return {first + x + std::ptrdiff_t{channel} * channel_stride, channel_stride};
    }
    [[nodiscard]] Buffer buffer(int width, int channels) const {
        return {first, {0, width, 1}, {0, 1, 0}, {0, channels, channel_stride}};
    }
};

}  // namespace phasorblur::detail
