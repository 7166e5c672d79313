// The library's messages, as Python's.
#pragma once

#include <nanobind/nanobind.h>

#include "phasorblur/error.hpp"
#include "phasorblur/settings.hpp"

namespace phasorblur::python {

/// With options named as keywords.
inline std::string for_python(std::string_view message) {
    return respell(message, "", '_');
}

inline std::vector<std::string> for_python(std::vector<std::string> messages) {
    for (std::string& message : messages) message = for_python(message);
    return messages;
}

inline void translate(const std::exception_ptr& exception, void* /*payload*/) {
    try {
        std::rethrow_exception(exception);
    } catch (const Error& error) {
        PyObject* type = error.code() == Error::Code::memory_limit      ? PyExc_MemoryError
                         : error.code() == Error::Code::internal        ? PyExc_RuntimeError
                         : error.code() == Error::Code::invalid_options ? PyExc_TypeError
                                                                        : PyExc_ValueError;
        // A message may quote part of a file that is not UTF-8.
        const std::string text = for_python(error.what());
        const auto size = static_cast<Py_ssize_t>(text.size());
        PyErr_SetObject(type,
                        nanobind::steal(PyUnicode_DecodeUTF8(text.data(), size, "replace")).ptr());
    }
}

}  // namespace phasorblur::python
