// What all of the bindings share. They are headers, so that nanobind's templates compile only once.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <chrono>

namespace phasorblur::python {

namespace nb = nanobind;
using namespace nb::literals;
using Unlocked = nb::gil_scoped_release;

inline std::string_view contents_of(const nb::bytes& file) {
    return {file.c_str(), file.size()};
}

/// Lets Ctrl-C through to long work that has released the GIL.
class Interrupts {
public:
    /// Throws if there was one. Returns the seconds since the work began.
    double check() {
        const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start_;
        if (spent.count() < next_look_) return spent.count();
        next_look_ = spent.count() + 0.1;  // Another thread may be slow to give the GIL up.
        const nb::gil_scoped_acquire locked;
        if (PyErr_CheckSignals() != 0) throw nb::python_error();
        return spent.count();
    }

private:
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    double next_look_ = 0;
};

}  // namespace phasorblur::python
