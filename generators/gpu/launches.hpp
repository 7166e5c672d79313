// Removes a GPU pipeline's dependence on Halide's runtime.
#pragma once

#include <Halide.h>

#include <string>

namespace phasorblur::generators {

struct KernelCode {
    std::string entry;
    std::string code;
};

/// Rewrites a module of one kernel so that it only describes that kernel's launch, in the Launch
/// that its argument `launch` points to. Returns the kernel, which the module no longer holds.
KernelCode describe_launch_instead(Halide::Module& module, int kernel_number);

}  // namespace phasorblur::generators
