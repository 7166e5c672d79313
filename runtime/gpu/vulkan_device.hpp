// The Vulkan device that the library uses, and its compiled kernels.
#pragma once

#define VK_NO_PROTOTYPES
#include <vulkan/vulkan_core.h>

#include <mutex>
#include <type_traits>

#include "gpu/driver.hpp"

/// The loader's function of this name.
#define PHASORBLUR_VK(name)                                                              \
    ([]() -> const auto& {                                                               \
        static const Function<std::remove_pointer_t<PFN_##name>> entry(loader(), #name); \
        return entry;                                                                    \
    }())

namespace phasorblur::detail::vulkan {

const Driver& loader();

/// A zeroed struct of this type.
template <typename Struct>
Struct blank(VkStructureType type) {
    Struct fields{};
    fields.sType = type;
    return fields;
}

/// It is opened when first needed, and lasts as long as the process.
class Device {
public:
    /// Whether any has all that the kernels need.
    static bool exists();
    static Device& get();

    /// Every kernel has its scalars at binding 0, and its buffers after that.
    VkPipeline pipeline(std::uint32_t kernel);
    void submit(VkCommandBuffer commands, VkFence fence);
    /// The first among `allowed` that has the `needed` flags, and if it can the `wished` ones too.
    [[nodiscard]] std::uint32_t memory_type(std::uint32_t allowed, VkMemoryPropertyFlags needed,
                                            VkMemoryPropertyFlags wished) const;

    VkDevice handle{};
    std::uint32_t family = 0;
    VkPhysicalDeviceLimits limits{};
    VkDescriptorSetLayout set_layout{};
    VkPipelineLayout layout{};

private:
    Device();

    VkPhysicalDeviceMemoryProperties memory_{};
    VkQueue queue_{};
    std::mutex submitting_;
    std::array<std::once_flag, DevicePipelines::kernel_count> compiled_;
    std::array<VkPipeline, DevicePipelines::kernel_count> pipelines_{};
};

}  // namespace phasorblur::detail::vulkan
