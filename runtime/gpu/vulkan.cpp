// Whether Vulkan has a device. Halide's runtime then picks and opens it.
#include <cstddef>
#include <cstdint>
#include <initializer_list>

#include "gpu/back_ends.hpp"
#include "gpu/driver.hpp"

extern "C" const halide_device_interface_t* phasorblur_vulkan_halide_vulkan_device_interface();
extern "C" phasorblur::detail::BackEnd::ErrorHandler phasorblur_vulkan_halide_set_error_handler(
    phasorblur::detail::BackEnd::ErrorHandler);

extern "C" void phasorblur_vulkan_halide_vulkan_set_alloc_config(const char*);

/// Replaces the weak one in Halide's runtime, which announces its settings.
extern "C" void phasorblur_vulkan_halide_print(void* /*user*/, const char* /*message*/) {}

/// The start of Halide's MemoryRequest.
struct HalideMemoryRequest {
    std::size_t offset;
    std::size_t size;
    std::size_t alignment;
};

/// Replaces VulkanMemoryAllocator::conform_region_request. Halide 21's leaves sizes unrounded, and
/// then shortens a buffer to align the next, so its last bytes are lost. No driver may ask for more
/// than 256 bytes of alignment.
// NOLINTNEXTLINE(bugprone-reserved-identifier)
extern "C" int
phasorblur_vulkan__ZN6Halide7Runtime8Internal6Vulkan21VulkanMemoryAllocator22conform_region_requestEPvPNS1_13MemoryRequestE(
    void* /*allocator*/, HalideMemoryRequest* request) {
    constexpr std::size_t alignment = 256;
    for (std::size_t* bytes : {&request->offset, &request->size})
        *bytes = (*bytes + alignment - 1) / alignment * alignment;
    request->alignment = alignment;
    return 0;
}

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
    // Blocks of at least 32 MiB, rounded as their regions are.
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
                                        nullptr,
                                        nullptr};

}  // namespace phasorblur::detail
