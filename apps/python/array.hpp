// A Python array's memory as a view.
#pragma once

#include <nanobind/nanobind.h>

#include <limits>

#include "phasorblur/image.hpp"

namespace phasorblur::python {

/// Of a layout's input, which is const, or of its output.
template <typename Void>
Sample sample_in(const Layout& layout) {
    return (std::is_const_v<Void> ? layout.format : layout.output_format.value_or(layout.format))
        .sample;
}

/// Holds the memory of a (rows, columns, channels) array in place. The buffer protocol, unlike
/// DLPack, has strides in bytes, and so can describe any NumPy view. It needs the GIL to be made
/// and destroyed.
template <typename Void>
class Array {
public:
    Array(nanobind::handle array, int channels, Sample sample) {
        const int access = std::is_const_v<Void> ? 0 : PyBUF_WRITABLE;
        if (PyObject_GetBuffer(array.ptr(), &buffer_, PyBUF_STRIDES | access) != 0)
            throw nanobind::python_error();
        if (buffer_.ndim == 3 && buffer_.itemsize == bytes_of(sample) &&
            buffer_.shape[2] == channels &&
            std::max(buffer_.shape[0], buffer_.shape[1]) <= std::numeric_limits<int>::max()) {
            return;
        }
        PyBuffer_Release(&buffer_);
        throw nanobind::value_error("the array does not fit the plan");
    }
    Array(nanobind::handle array, const Layout& layout)
        : Array(array, layout.channels, sample_in<Void>(layout)) {}
    Array(const Array&) = delete;
    Array& operator=(const Array&) = delete;
    ~Array() { PyBuffer_Release(&buffer_); }

    [[nodiscard]] BasicView<Void> view() const {
        const auto extent = [&](int axis) { return static_cast<int>(buffer_.shape[axis]); };
        // NumPy may give a lone channel any stride.
        return {buffer_.buf,        extent(1),
                extent(0),          buffer_.strides[1],
                buffer_.strides[0], extent(2) > 1 ? buffer_.strides[2] : buffer_.itemsize};
    }

private:
    Py_buffer buffer_{};
};

using Input = Array<const void>;
using Output = Array<void>;

}  // namespace phasorblur::python
