// The Vulkan device that the library uses, and its compiled kernels.
#pragma once

#define VK_NO_PROTOTYPES
#include <vulkan/vulkan_core.h>

#include <atomic>
#include <memory>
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

/// It is opened when first needed, and lasts as long as the process, unless it is lost. A driver
/// loses a device when it resets the GPU, as after a hang or an update.
class Device {
public:
    /// Whether any has all that the kernels need.
    static bool exists();
    /// Opens a new one in place of one that is lost.
    static std::shared_ptr<Device> get();

    Device() = default;
    Device(const Device&) = delete;
    Device& operator=(const Device&) = delete;
    ~Device();

    [[nodiscard]] bool is_lost() const { return lost_; }

    /// Every kernel has its scalars at binding 0, and its buffers after that.
    VkPipeline pipeline(std::uint32_t kernel);
    /// Waits until the commands are done.
    void run(VkCommandBuffer commands, VkFence fence);
    /// The first among `allowed` that has the `needed` flags, and if it can the `wished` ones too.
    [[nodiscard]] std::uint32_t memory_type(std::uint32_t allowed, VkMemoryPropertyFlags needed,
                                            VkMemoryPropertyFlags wished) const;

    VkDevice handle{};
    std::uint32_t family = 0;
    VkPhysicalDeviceLimits limits{};
    VkDescriptorSetLayout set_layout{};
    VkPipelineLayout layout{};

private:
    /// Apart from the constructor, so that the destructor cleans up after a failure.
    void create();
    /// As check_call(), and notes a loss.
    void check(const char* function, VkResult status);

    VkInstance instance_{};
    std::atomic<bool> lost_{false};
    VkPhysicalDeviceMemoryProperties memory_{};
    VkQueue queue_{};
    std::mutex submitting_;
    std::array<std::once_flag, DevicePipelines::kernel_count> compiled_;
    std::array<VkPipeline, DevicePipelines::kernel_count> pipelines_{};
};

}  // namespace phasorblur::detail::vulkan
