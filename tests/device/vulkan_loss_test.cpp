// A stream outlives a Vulkan device. The library prefers this program's functions to the loader's.
#include <catch2/catch.hpp>

#include <dlfcn.h>
#include <vulkan/vulkan_core.h>

#include "reference.hpp"

namespace {

/// What the present device answers from now on.
VkResult submitting = VK_SUCCESS;
VkResult waiting = VK_SUCCESS;
int devices_made = 0;

template <typename Function>
Function real(const char* name) {
    return reinterpret_cast<Function>(dlsym(dlopen("libvulkan.so.1", RTLD_NOW), name));
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
VkResult vkCreateDevice(VkPhysicalDevice gpu, const VkDeviceCreateInfo* info,
                        const VkAllocationCallbacks* allocator, VkDevice* device) {
    ++devices_made;
    submitting = waiting = VK_SUCCESS;
    return real<PFN_vkCreateDevice>("vkCreateDevice")(gpu, info, allocator, device);
}

VkResult vkQueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo* work, VkFence fence) {
    if (submitting != VK_SUCCESS) return submitting;
    return real<PFN_vkQueueSubmit>("vkQueueSubmit")(queue, count, work, fence);
}

VkResult vkWaitForFences(VkDevice device, uint32_t count, const VkFence* fences, VkBool32 all,
                         uint64_t timeout) {
    const VkResult status =
        real<PFN_vkWaitForFences>("vkWaitForFences")(device, count, fences, all, timeout);
    return waiting != VK_SUCCESS ? waiting : status;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

namespace phasorblur::test {
namespace {

TEST_CASE("a lost device costs one image, and is made anew for every stream") {
    const Image<float> image = Random(1).image(40, 30, 1);
    Options options{3};
    options.device = "vulkan";
    const Plan plan(Kernel::disc(), image.layout(), options);
    const auto run = [&](Stream& stream) {
        Image<float> result(image.width, image.height);
        stream.run(image.view(), result.view());
        return result.samples;
    };
    Stream stream(plan);
    Stream other(plan);
    const auto wanted = run(other);

    for (VkResult* call : {&submitting, &waiting}) {
        const int before = devices_made;
        *call = VK_ERROR_DEVICE_LOST;
        CHECK_THROWS_WITH(run(stream), Catch::Contains("reset or lost"));
        CHECK(run(stream) == wanted);
        CHECK(run(other) == wanted);
        CHECK(devices_made == before + 1);
    }

    submitting = VK_ERROR_OUT_OF_HOST_MEMORY;
    CHECK_THROWS_WITH(run(stream), Catch::Contains("vkQueueSubmit"));
    submitting = VK_SUCCESS;
    CHECK(run(stream) == wanted);
}

}  // namespace
}  // namespace phasorblur::test
