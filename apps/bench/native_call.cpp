// The C++ side of python_call.py, which loads it to time both calls on the same memory.
#include <chrono>

#include "phasorblur/phasorblur.hpp"

/// The seconds of one run, with the plan made beforehand.
extern "C" double time_native_call(const float* input, float* output, int width, int height,
                                   double radius) {
    using namespace phasorblur;
    const Plan plan(Kernel::disc(), {width, height}, {radius});
    const auto start = std::chrono::steady_clock::now();
    plan.run(ConstView::interleaved(input, width, height, 1, Sample::f32),
             View::interleaved(output, width, height, 1, Sample::f32));
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}
