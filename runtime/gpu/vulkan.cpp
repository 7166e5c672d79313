// A queue on Vulkan. Kernels read uploads, and write downloads, in memory that the host has mapped.
#include <cstring>
#include <utility>
#include <vector>

#include "gpu/vulkan_device.hpp"

namespace phasorblur::detail {

extern const DevicePipelines vulkan_pipelines;

namespace vulkan {
namespace {

class Recorder final : public Queue {
public:
    /// Apart from the constructor, so that the destructor cleans up after a failure.
    void create() {
        const VkDeviceSize alignment = device_->limits.minUniformBufferOffsetAlignment;
        slot_bytes_ = (sizeof(Launch::scalars) + alignment - 1) / alignment * alignment;
        scalars_ = allocate(slots * slot_bytes_, Use::upload);

        auto pool = blank<VkCommandPoolCreateInfo>(VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO);
        pool.queueFamilyIndex = device_->family;
        PHASORBLUR_VK(vkCreateCommandPool).checked(device_->handle, &pool, nullptr, &command_pool_);
        auto one =
            blank<VkCommandBufferAllocateInfo>(VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO);
        one.commandPool = command_pool_;
        one.commandBufferCount = 1;
        PHASORBLUR_VK(vkAllocateCommandBuffers).checked(device_->handle, &one, &commands_);
        const auto fence = blank<VkFenceCreateInfo>(VK_STRUCTURE_TYPE_FENCE_CREATE_INFO);
        PHASORBLUR_VK(vkCreateFence).checked(device_->handle, &fence, nullptr, &fence_);

        const std::array<VkDescriptorPoolSize, 2> sizes = {
            {{VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, slots},
             {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, slots * Launch::most_buffers}}};
        auto room =
            blank<VkDescriptorPoolCreateInfo>(VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO);
        room.maxSets = slots;
        room.poolSizeCount = sizes.size();
        room.pPoolSizes = sizes.data();
        PHASORBLUR_VK(vkCreateDescriptorPool).checked(device_->handle, &room, nullptr, &set_pool_);
        auto set =
            blank<VkDescriptorSetAllocateInfo>(VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO);
        set.descriptorPool = set_pool_;
        set.descriptorSetCount = 1;
        set.pSetLayouts = &device_->set_layout;
        for (VkDescriptorSet& each : sets_)
            PHASORBLUR_VK(vkAllocateDescriptorSets).checked(device_->handle, &set, &each);
    }

    /// Nothing is under way outside wait().
    ~Recorder() override {
        PHASORBLUR_VK(vkDestroyCommandPool).quietly(device_->handle, command_pool_, nullptr);
        PHASORBLUR_VK(vkDestroyDescriptorPool).quietly(device_->handle, set_pool_, nullptr);
        PHASORBLUR_VK(vkDestroyFence).quietly(device_->handle, fence_, nullptr);
        for (const Owned& owned : owned_) {
            PHASORBLUR_VK(vkDestroyBuffer).quietly(device_->handle, owned.buffer, nullptr);
            PHASORBLUR_VK(vkFreeMemory).quietly(device_->handle, owned.memory, nullptr);
        }
    }

    Handle allocate(std::size_t bytes, Use use) override {
        if (bytes > device_->limits.maxStorageBufferRange) {
            throw Error(Error::Code::memory_limit,
                        "the blur needs a buffer of " + std::to_string(bytes) +
                            " bytes, but the GPU allows only " +
                            std::to_string(device_->limits.maxStorageBufferRange));
        }
        Owned& owned = owned_.emplace_back();
        auto info = blank<VkBufferCreateInfo>(VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO);
        info.size = bytes;
        info.usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT;
        PHASORBLUR_VK(vkCreateBuffer).checked(device_->handle, &info, nullptr, &owned.buffer);

        VkMemoryRequirements needs{};
        PHASORBLUR_VK(vkGetBufferMemoryRequirements)(device_->handle, owned.buffer, &needs);
        auto allocation = blank<VkMemoryAllocateInfo>(VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO);
        allocation.allocationSize = needs.size;
        allocation.memoryTypeIndex =
            device_->memory_type(needs.memoryTypeBits,
                                 use == Use::work ? 0
                                                  : VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT |
                                                        VK_MEMORY_PROPERTY_HOST_COHERENT_BIT,
                                 use == Use::download ? VK_MEMORY_PROPERTY_HOST_CACHED_BIT
                                                      : VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
        const VkResult status =
            PHASORBLUR_VK(vkAllocateMemory)(device_->handle, &allocation, nullptr, &owned.memory);
        check_call("vkAllocateMemory", status, status == VK_ERROR_OUT_OF_DEVICE_MEMORY);
        PHASORBLUR_VK(vkBindBufferMemory).checked(device_->handle, owned.buffer, owned.memory, 0);
        if (use != Use::work)
            PHASORBLUR_VK(vkMapMemory)
                .checked(device_->handle, owned.memory, 0, VK_WHOLE_SIZE, 0, &owned.host);
        return owned_.size();
    }

    void upload(Handle to, std::size_t offset, const void* from, std::size_t bytes) override {
        wait();
        std::memcpy(mapped(to) + offset, from, bytes);
    }

    void download(void* to, Handle from, std::size_t offset, std::size_t bytes) override {
        wait();
        std::memcpy(to, mapped(from) + offset, bytes);
    }

    void launch(const Launch& launch) override {
        VkPipeline pipeline = device_->pipeline(launch.kernel);
        if (used_ == slots) wait();
        if (used_ == 0) {
            const auto begin =
                blank<VkCommandBufferBeginInfo>(VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO);
            PHASORBLUR_VK(vkBeginCommandBuffer).checked(commands_, &begin);
        }
        const std::uint32_t slot = used_++;
        describe(launch, slot);
        PHASORBLUR_VK(vkCmdBindPipeline)(commands_, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
        PHASORBLUR_VK(vkCmdBindDescriptorSets)
        (commands_, VK_PIPELINE_BIND_POINT_COMPUTE, device_->layout, 0, 1, &sets_[slot], 0,
         nullptr);
        PHASORBLUR_VK(vkCmdDispatch)
        (commands_, launch.work_groups[0], launch.work_groups[1], launch.work_groups[2]);

        auto barrier = blank<VkMemoryBarrier>(VK_STRUCTURE_TYPE_MEMORY_BARRIER);
        barrier.srcAccessMask = VK_ACCESS_SHADER_WRITE_BIT;
        barrier.dstAccessMask =
            VK_ACCESS_SHADER_READ_BIT | VK_ACCESS_SHADER_WRITE_BIT | VK_ACCESS_HOST_READ_BIT;
        PHASORBLUR_VK(vkCmdPipelineBarrier)
        (commands_, VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT,
         VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &barrier, 0,
         nullptr, 0, nullptr);
    }

    void wait() override {
        if (std::exchange(used_, 0) == 0) return;
        is_ready_ = false;
        PHASORBLUR_VK(vkEndCommandBuffer).checked(commands_);
        device_->run(commands_, fence_);
        PHASORBLUR_VK(vkResetFences).checked(device_->handle, 1, &fence_);
        PHASORBLUR_VK(vkResetCommandPool).checked(device_->handle, command_pool_, 0);
        is_ready_ = true;
    }

    [[nodiscard]] bool is_current() const override { return is_ready_ && !device_->is_lost(); }

    [[nodiscard]] Memory locate(Handle /*handle*/) const override { return {}; }

private:
    /// The launches that can be recorded before they must run.
    static constexpr std::uint32_t slots = 32;

    /// A Handle is an index into owned_, plus 1.
    struct Owned {
        VkBuffer buffer{};
        VkDeviceMemory memory{};
        void* host = nullptr;
    };
    [[nodiscard]] char* mapped(Handle handle) const {
        return static_cast<char*>(owned_[handle - 1].host);
    }

    void describe(const Launch& launch, std::uint32_t slot) {
        std::memcpy(mapped(scalars_) + slot * slot_bytes_, &launch.scalars, sizeof launch.scalars);
        for (std::uint32_t i = 0; i <= launch.buffer_count; ++i) {
            const VkDescriptorBufferInfo range =
                i == 0 ? VkDescriptorBufferInfo{owned_[scalars_ - 1].buffer, slot * slot_bytes_,
                                                sizeof launch.scalars}
                       : VkDescriptorBufferInfo{owned_[launch.buffers[i - 1] - 1].buffer, 0,
                                                VK_WHOLE_SIZE};
            auto write = blank<VkWriteDescriptorSet>(VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET);
            write.dstSet = sets_[slot];
            write.dstBinding = i;
            write.descriptorCount = 1;
            write.descriptorType =
                i == 0 ? VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER : VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
            write.pBufferInfo = &range;
            PHASORBLUR_VK(vkUpdateDescriptorSets)(device_->handle, 1, &write, 0, nullptr);
        }
    }

    std::shared_ptr<Device> device_ = Device::get();
    bool is_ready_ = true;  // A failure in wait() leaves the commands or the fence unusable.
    std::vector<Owned> owned_;
    Handle scalars_ = 0;
    std::size_t slot_bytes_ = 0;
    VkCommandPool command_pool_{};
    VkCommandBuffer commands_{};
    VkFence fence_{};
    VkDescriptorPool set_pool_{};
    std::array<VkDescriptorSet, slots> sets_{};
    std::uint32_t used_ = 0;
};

struct Vulkan final : BackEnd {
    Vulkan() : BackEnd("vulkan", "spir-v", vulkan_pipelines) {}

    [[nodiscard]] bool has_device() const override { return Device::exists(); }

    [[nodiscard]] std::unique_ptr<Queue> open() const override {
        auto queue = std::make_unique<Recorder>();
        queue->create();
        return queue;
    }

    [[nodiscard]] std::unique_ptr<Queue> join(void* /*queue*/) const override {
        throw Error(Error::Code::unsupported, "vulkan cannot take a caller's memory");
    }
};

}  // namespace

const BackEnd& back_end() {
    static const Vulkan only;
    return only;
}

}  // namespace vulkan
}  // namespace phasorblur::detail
