// Whether Vulkan has a device. Halide's runtime then picks and opens it.
#include <cstdint>

#include "device/back_ends.hpp"
#include "device/driver.hpp"

extern "C" const halide_device_interface_t* phasorblur_vulkan_halide_vulkan_device_interface();
extern "C" phasorblur::detail::BackEnd::ErrorHandler phasorblur_vulkan_halide_set_error_handler(
    phasorblur::detail::BackEnd::ErrorHandler);

extern "C" void phasorblur_vulkan_halide_vulkan_set_alloc_config(const char*);

/// Replaces the weak one in Halide's runtime, which announces its settings.
extern "C" void phasorblur_vulkan_halide_print(void* /*user*/, const char* /*message*/) {}

namespace phasorblur::detail {
namespace {

struct InstanceCreateInfo {
    std::int32_t structure_type = 1;
    const void* next = nullptr;
    std::uint32_t flags = 0;
    const void* application = nullptr;
    std::uint32_t layer_count = 0;
    const void* layers = nullptr;
    std::uint32_t extension_count = 0;
    const void* extensions = nullptr;
};

bool find_device() {
    // Halide 21's default alignment of 32 bytes is less than lavapipe's, and no allocation then
    // fits.
    phasorblur_vulkan_halide_vulkan_set_alloc_config("0:32:0:0:256");
    const Driver vulkan("libvulkan.so.1");
    const InstanceCreateInfo info;
    void* instance = nullptr;
    if (!vulkan.succeeds("vkCreateInstance", &info, nullptr, &instance)) return false;
    // The instance stays, which keeps the drivers loaded for Halide's own.
    std::uint32_t count = 0;
    return vulkan.succeeds("vkEnumeratePhysicalDevices", instance, &count, nullptr) && count > 0;
}

bool has_device() {
    static const bool found = find_device();
    return found;
}

}  // namespace

extern const DevicePipelines vulkan_pipelines;
extern const BackEnd vulkan_back_end = {"vulkan",
                                        &vulkan_pipelines,
                                        phasorblur_vulkan_halide_vulkan_device_interface,
                                        phasorblur_vulkan_halide_set_error_handler,
                                        has_device,
                                        nullptr};

}  // namespace phasorblur::detail
