// OpenCL's device, context and queue.
#include <algorithm>
#include <array>
#include <cstdint>

#include "gpu/back_ends.hpp"
#include "gpu/driver.hpp"

extern "C" const halide_device_interface_t* phasorblur_opencl_halide_opencl_device_interface();
extern "C" phasorblur::detail::BackEnd::ErrorHandler phasorblur_opencl_halide_set_error_handler(
    phasorblur::detail::BackEnd::ErrorHandler);

namespace phasorblur::detail {
namespace {

constexpr std::uint64_t device_type_gpu = 4;
constexpr std::uint64_t device_type_all = 0xFFFFFFFF;
constexpr std::uint32_t queue_context = 0x1090;
constexpr std::uint32_t memory_size = 0x1102;

const Driver& driver() {
    static const Driver opencl("libOpenCL.so.1");
    return opencl;
}

/// The first GPU, or else the first device of any kind.
void* find_device() {
    std::array<void*, 16> platforms{};
    std::uint32_t count = 0;
    if (!driver().succeeds("clGetPlatformIDs", std::uint32_t{platforms.size()}, platforms.data(),
                           &count))
        return nullptr;
    for (const std::uint64_t type : {device_type_gpu, device_type_all}) {
        for (std::size_t i = 0; i < std::min<std::size_t>(count, platforms.size()); ++i) {
            void* device = nullptr;
            if (driver().succeeds("clGetDeviceIDs", platforms[i], type, 1U, &device, nullptr))
                return device;
        }
    }
    return nullptr;
}

void* create_queue() {
    void* device = find_device();
    if (device == nullptr) return nullptr;
    void* context = driver().call<void*>(nullptr, "clCreateContext", nullptr, 1U, &device, nullptr,
                                         nullptr, nullptr);
    if (context == nullptr) return nullptr;
    return driver().call<void*>(nullptr, "clCreateCommandQueue", context, device, std::uint64_t{0},
                                nullptr);
}

/// Lives as long as the process.
void* own_queue() {
    static void* const queue = create_queue();
    return queue;
}

std::size_t size_of(std::uint64_t handle) {
    std::size_t bytes = 0;
    driver().succeeds("clGetMemObjectInfo", static_cast<std::uintptr_t>(handle), memory_size,
                      sizeof bytes, &bytes, nullptr);
    return bytes;
}

void* callers_queue = nullptr;

}  // namespace

extern const DevicePipelines opencl_pipelines;
extern const BackEnd opencl_back_end = {"opencl",
                                        &opencl_pipelines,
                                        phasorblur_opencl_halide_opencl_device_interface,
                                        phasorblur_opencl_halide_set_error_handler,
                                        [] { return own_queue() != nullptr; },
                                        [](void* queue) { callers_queue = queue; },
                                        size_of};

// These two replace the weak ones in Halide's runtime.
extern "C" int phasorblur_opencl_halide_acquire_cl_context(void* /*user*/, void** context,
                                                           void** queue, bool /*create*/) {
    *queue = callers_queue != nullptr ? callers_queue : own_queue();
    return driver().succeeds("clGetCommandQueueInfo", *queue, queue_context, sizeof *context,
                             context, nullptr)
               ? 0
               : -1;
}

extern "C" int phasorblur_opencl_halide_release_cl_context(void* /*user*/) {
    return 0;
}

}  // namespace phasorblur::detail
