#include "gpu/back_ends.hpp"

#include <vector>

#include "gpu/blur/device_plan.hpp"

namespace phasorblur {
namespace detail {

// clang-format off
namespace opencl { const BackEnd& back_end(); }
namespace vulkan { const BackEnd& back_end(); }
namespace cuda { const BackEnd& back_end(); }
// clang-format on

namespace {

std::vector<const BackEnd*> built_back_ends() {
    return {
#if defined(PHASORBLUR_OPENCL)
        &opencl::back_end(),
#endif
#if defined(PHASORBLUR_VULKAN)
            &vulkan::back_end(),
#endif
#if defined(PHASORBLUR_CUDA)
            &cuda::back_end(),
#endif
    };
}

}  // namespace

const BackEnd* back_end_for(const std::string& name) {
    if (name == "cpu") return nullptr;
    for (const BackEnd* back_end : built_back_ends()) {
        if (name != back_end->name) continue;
        if (back_end->has_device()) return back_end;
        throw Error(Error::Code::unsupported,
                    "this machine has no driver with a device for " + name);
    }
    if (name == "opencl" || name == "vulkan" || name == "cuda") {
        throw Error(Error::Code::unsupported, "this build has no back end for " + name);
    }
    throw Error(Error::Code::invalid_argument,
                "no device is named '" + name + "'; the names are cpu, opencl, vulkan and cuda");
}

std::unique_ptr<const DeviceBlur> plan_for_device(const BlurPlan& blur) {
    [[maybe_unused]] const BackEnd* back_end = back_end_for(blur.options.device);
#if defined(PHASORBLUR_OPENCL) || defined(PHASORBLUR_VULKAN) || defined(PHASORBLUR_CUDA)
    if (back_end != nullptr) return std::make_unique<DevicePlan>(*back_end, blur);
#endif
    return nullptr;
}

}  // namespace detail

std::vector<std::string> devices() {
    std::vector<std::string> names = {"cpu"};
    for (const detail::BackEnd* back_end : detail::built_back_ends()) {
        if (back_end->has_device()) names.emplace_back(back_end->name);
    }
    return names;
}

}  // namespace phasorblur
