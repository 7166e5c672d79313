#include "gpu/vulkan_device.hpp"

#include <algorithm>
#include <cstring>
#include <optional>
#include <vector>

namespace phasorblur::detail {

extern const DevicePipelines vulkan_pipelines;

namespace vulkan {
namespace {

// A driver that is layered over another API, as Apple's is, is listed only if these are enabled.
constexpr const char* portability_enumeration = "VK_KHR_portability_enumeration";
constexpr const char* portability_subset = "VK_KHR_portability_subset";
constexpr VkInstanceCreateFlags enumerate_portability = 1;

/// What list(first..., &count, items) gives.
template <typename Item, typename List, typename... First>
std::vector<Item> listed(const List& list, First... first) {
    std::uint32_t count = 0;
    list.quietly(first..., &count, nullptr);
    std::vector<Item> items(count);
    list.quietly(first..., &count, items.data());
    return items;
}

bool offers(const std::vector<VkExtensionProperties>& extensions, const char* name) {
    return std::any_of(extensions.begin(), extensions.end(), [&](const auto& extension) {
        return std::strcmp(extension.extensionName, name) == 0;
    });
}

/// Null if there is no driver.
VkInstance create_instance() {
    auto application = blank<VkApplicationInfo>(VK_STRUCTURE_TYPE_APPLICATION_INFO);
    application.apiVersion = VK_API_VERSION_1_1;
    auto info = blank<VkInstanceCreateInfo>(VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO);
    info.pApplicationInfo = &application;
    if (offers(listed<VkExtensionProperties>(PHASORBLUR_VK(vkEnumerateInstanceExtensionProperties),
                                             nullptr),
               portability_enumeration)) {
        info.flags = enumerate_portability;
        info.enabledExtensionCount = 1;
        info.ppEnabledExtensionNames = &portability_enumeration;
    }
    VkInstance instance{};
    return PHASORBLUR_VK(vkCreateInstance).succeeds(&info, nullptr, &instance) ? instance
                                                                               : VkInstance{};
}

struct Choice {
    VkPhysicalDevice device;
    std::uint32_t family;
    VkPhysicalDeviceProperties properties;
};

/// The first real GPU that will do, or else any device that will. The kernels need Vulkan 1.1 and
/// a queue that computes, but no extension or optional feature, and only the least limits.
std::optional<Choice> choose(VkInstance instance) {
    std::optional<Choice> best;
    if (instance == nullptr) return best;
    for (VkPhysicalDevice device :
         listed<VkPhysicalDevice>(PHASORBLUR_VK(vkEnumeratePhysicalDevices), instance)) {
        Choice choice{device, 0, {}};
        PHASORBLUR_VK(vkGetPhysicalDeviceProperties)(device, &choice.properties);
        const auto families = listed<VkQueueFamilyProperties>(
            PHASORBLUR_VK(vkGetPhysicalDeviceQueueFamilyProperties), device);
        while (choice.family < families.size() &&
               (families[choice.family].queueFlags & VK_QUEUE_COMPUTE_BIT) == 0)
            ++choice.family;
        if (choice.family == families.size() || choice.properties.apiVersion < VK_API_VERSION_1_1)
            continue;
        if (!best || best->properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU) best = choice;
    }
    return best;
}

}  // namespace

const Driver& loader() {
#if defined(__APPLE__)
    // The loader, and then the driver without one. Each may be bundled with the app, or lie where
    // the Vulkan SDK, Homebrew or MacPorts puts it. macOS searches none of those folders itself.
    static const Driver library{"libvulkan.1.dylib",
                                "@executable_path/../Frameworks/libvulkan.1.dylib",
                                "@rpath/vulkan.framework/vulkan",
                                "vulkan.framework/vulkan",
                                "/usr/local/lib/libvulkan.1.dylib",
                                "/opt/homebrew/lib/libvulkan.1.dylib",
                                "/opt/local/lib/libvulkan.1.dylib",
                                "libMoltenVK.dylib",
                                "@executable_path/../Frameworks/libMoltenVK.dylib",
                                "@rpath/MoltenVK.framework/MoltenVK",
                                "MoltenVK.framework/MoltenVK",
                                "/usr/local/lib/libMoltenVK.dylib",
                                "/opt/homebrew/lib/libMoltenVK.dylib",
                                "/opt/local/lib/libMoltenVK.dylib"};
#else
    // Linux, Android and Windows.
    static const Driver library{"libvulkan.so.1", "libvulkan.so", "vulkan-1.dll"};
#endif
    return library;
}

bool Device::exists() {
    static const bool found = [] {
        VkInstance instance = create_instance();
        const bool any = choose(instance).has_value();
        if (instance != nullptr) PHASORBLUR_VK(vkDestroyInstance)(instance, nullptr);
        return any;
    }();
    return found;
}

std::shared_ptr<Device> Device::get() {
    struct Current {
        std::mutex mutex;
        std::shared_ptr<Device> device;
    };
    static auto* const current = new Current;  // Never destroyed: a driver may go first at exit.
    const std::lock_guard lock(current->mutex);
    if (!current->device || current->device->is_lost()) {
        current->device.reset();
        auto fresh = std::make_shared<Device>();
        fresh->create();
        current->device = std::move(fresh);
    }
    return current->device;
}

Device::~Device() {
    if (handle != nullptr) {
        for (VkPipeline each : pipelines_)
            PHASORBLUR_VK(vkDestroyPipeline).quietly(handle, each, nullptr);
        PHASORBLUR_VK(vkDestroyPipelineLayout).quietly(handle, layout, nullptr);
        PHASORBLUR_VK(vkDestroyDescriptorSetLayout).quietly(handle, set_layout, nullptr);
        PHASORBLUR_VK(vkDestroyDevice).quietly(handle, nullptr);
    }
    if (instance_ != nullptr) PHASORBLUR_VK(vkDestroyInstance).quietly(instance_, nullptr);
}

void Device::create() {
    instance_ = create_instance();
    const std::optional<Choice> choice = choose(instance_);
    if (!choice) throw Error(Error::Code::unsupported, "Vulkan's device has gone");
    family = choice->family;
    limits = choice->properties.limits;
    PHASORBLUR_VK(vkGetPhysicalDeviceMemoryProperties)(choice->device, &memory_);

    const float priority = 1;
    auto queue = blank<VkDeviceQueueCreateInfo>(VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO);
    queue.queueFamilyIndex = family;
    queue.queueCount = 1;
    queue.pQueuePriorities = &priority;
    auto info = blank<VkDeviceCreateInfo>(VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO);
    info.queueCreateInfoCount = 1;
    info.pQueueCreateInfos = &queue;
    const auto extensions = listed<VkExtensionProperties>(
        PHASORBLUR_VK(vkEnumerateDeviceExtensionProperties), choice->device, nullptr);
    info.enabledExtensionCount = offers(extensions, portability_subset) ? 1 : 0;
    info.ppEnabledExtensionNames = &portability_subset;
    PHASORBLUR_VK(vkCreateDevice).checked(choice->device, &info, nullptr, &handle);
    PHASORBLUR_VK(vkGetDeviceQueue)(handle, family, 0, &queue_);

    std::array<VkDescriptorSetLayoutBinding, 1 + Launch::most_buffers> bindings{};
    for (std::uint32_t i = 0; i < bindings.size(); ++i) {
        bindings[i] = {
            i, i == 0 ? VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER : VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1,
            VK_SHADER_STAGE_COMPUTE_BIT, nullptr};
    }
    auto set =
        blank<VkDescriptorSetLayoutCreateInfo>(VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO);
    set.bindingCount = bindings.size();
    set.pBindings = bindings.data();
    PHASORBLUR_VK(vkCreateDescriptorSetLayout).checked(handle, &set, nullptr, &set_layout);
    auto sets = blank<VkPipelineLayoutCreateInfo>(VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO);
    sets.setLayoutCount = 1;
    sets.pSetLayouts = &set_layout;
    PHASORBLUR_VK(vkCreatePipelineLayout).checked(handle, &sets, nullptr, &layout);
}

VkPipeline Device::pipeline(std::uint32_t kernel) {
    std::call_once(compiled_[kernel], [&] {
        const DeviceKernel& source = vulkan_pipelines.kernels[kernel];
        auto code = blank<VkShaderModuleCreateInfo>(VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO);
        code.codeSize = source.bytes;
        code.pCode = static_cast<const std::uint32_t*>(source.code);
        auto info =
            blank<VkComputePipelineCreateInfo>(VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO);
        info.layout = layout;
        info.stage.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO;
        info.stage.stage = VK_SHADER_STAGE_COMPUTE_BIT;
        info.stage.pName = source.entry;
        PHASORBLUR_VK(vkCreateShaderModule).checked(handle, &code, nullptr, &info.stage.module);
        const VkResult status = PHASORBLUR_VK(vkCreateComputePipelines)(
            handle, VK_NULL_HANDLE, 1, &info, nullptr, &pipelines_[kernel]);
        PHASORBLUR_VK(vkDestroyShaderModule)(handle, info.stage.module, nullptr);
        check_call("vkCreateComputePipelines", status);
    });
    return pipelines_[kernel];
}

void Device::check(const char* function, VkResult status) {
    if (status != VK_ERROR_DEVICE_LOST) return check_call(function, status);
    lost_ = true;
    throw Error(Error::Code::internal, "the GPU was reset or lost; the next image opens it again");
}

void Device::run(VkCommandBuffer commands, VkFence fence) {
    auto info = blank<VkSubmitInfo>(VK_STRUCTURE_TYPE_SUBMIT_INFO);
    info.commandBufferCount = 1;
    info.pCommandBuffers = &commands;
    {
        const std::lock_guard lock(submitting_);
        check("vkQueueSubmit", PHASORBLUR_VK(vkQueueSubmit)(queue_, 1, &info, fence));
    }
    check("vkWaitForFences",
          PHASORBLUR_VK(vkWaitForFences)(handle, 1, &fence, VK_TRUE, UINT64_MAX));
}

std::uint32_t Device::memory_type(std::uint32_t allowed, VkMemoryPropertyFlags needed,
                                  VkMemoryPropertyFlags wished) const {
    for (const VkMemoryPropertyFlags flags : {needed | wished, needed}) {
        for (std::uint32_t i = 0; i < memory_.memoryTypeCount; ++i) {
            if ((allowed >> i & 1) != 0 && (memory_.memoryTypes[i].propertyFlags & flags) == flags)
                return i;
        }
    }
    throw Error(Error::Code::unsupported, "the GPU has no memory that the host can reach");
}

}  // namespace vulkan
}  // namespace phasorblur::detail
