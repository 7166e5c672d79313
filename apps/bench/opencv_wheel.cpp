// OpenCV's Python package exports no C++, so it is called through an interpreter in this process.
// A call costs a few microseconds.
#include <Python.h>

#include <stdexcept>

#include "peers.hpp"

namespace phasorblur::bench {
namespace {

constexpr const char* script = R"(
import sys
sys.path.insert(0, packages)
import cv2, numpy
cv2.setNumThreads(1)

def filter(source, target, height, width, channels, dtype, taps, side):
    def image(memory):
        return numpy.ndarray((height, width, channels), dtype, memory)
    kernel = numpy.ndarray((side, side), "f4", taps)
    cv2.filter2D(image(source), -1, kernel, image(target), borderType=cv2.BORDER_REPLICATE)
)";

PyObject* checked(PyObject* result) {
    if (result != nullptr) return result;
    PyErr_Print();
    throw std::runtime_error("cannot run opencv-python, which ./dev bench installs");
}

PyObject* load_filter() {
    Py_InitializeEx(0);
    PyObject* names = checked(Py_BuildValue("{ss}", "packages", PHASORBLUR_PACKAGES));
    checked(PyRun_String(script, Py_file_input, names, names));
    return PyDict_GetItemString(names, "filter");
}

PyObject* memory_of(const Pixels& pixels) {
    const Py_ssize_t samples = Py_ssize_t{pixels.width} * pixels.height * pixels.channels;
    return checked(PyMemoryView_FromMemory(static_cast<char*>(pixels.data),
                                           samples * bytes_of(pixels.sample), PyBUF_WRITE));
}

}  // namespace

Filter opencv_wheel_filter(const Plane& taps) {
    static PyObject* const filter = load_filter();
    return [weights = taps](const Pixels& input, const Pixels& output) mutable {
        const Pixels kernel{weights.samples.data(), weights.width, weights.height, 1, Sample::f32};
        Py_DecRef(checked(PyObject_CallFunction(
            filter, "NNiiisNi", memory_of(input), memory_of(output), input.height, input.width,
            input.channels, input.sample == Sample::u8 ? "u1" : "f4", memory_of(kernel),
            weights.width)));
    };
}

}  // namespace phasorblur::bench
