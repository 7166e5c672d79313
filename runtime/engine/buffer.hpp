// Describes memory to a pipeline.
#pragma once

#include <HalideRuntime.h>

#include <algorithm>
#include <array>
#include <initializer_list>

namespace phasorblur::detail {

/// A descriptor that lives for one call. It has no element type, as the pipelines read none.
class Buffer {
public:
    /// `first` is the element at each dimension's min. A dimension is {min, extent, stride}.
    Buffer(const void* first, std::initializer_list<halide_dimension_t> dimensions) {
        std::copy(dimensions.begin(), dimensions.end(), shape_.begin());
        raw_.host = static_cast<std::uint8_t*>(const_cast<void*>(first));
        raw_.dimensions = static_cast<int>(dimensions.size());
        raw_.dim = shape_.data();
    }
    /// A list.
    Buffer(const void* first, int count) : Buffer(first, {{0, count, 1}}) {}
    Buffer(const Buffer&) = delete;
    Buffer& operator=(const Buffer&) = delete;
    ~Buffer() = default;

    operator halide_buffer_t*() { return &raw_; }  // NOLINT(google-explicit-constructor)

private:
    std::array<halide_dimension_t, 3> shape_;
    halide_buffer_t raw_{};
};

}  // namespace phasorblur::detail
