#include "gpu/back_ends.hpp"

#include <array>
#include <cstdio>

#include "phasorblur/error.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur {
namespace detail {

extern const BackEnd opencl_back_end;
extern const BackEnd vulkan_back_end;
extern const BackEnd cuda_back_end;

namespace {

/// Null where an API is left out.
const std::array<const BackEnd*, 3> built = {
#if defined(PHASORBLUR_OPENCL)
    &opencl_back_end,
#endif
#if defined(PHASORBLUR_VULKAN)
    &vulkan_back_end,
#endif
#if defined(PHASORBLUR_CUDA)
    &cuda_back_end,
#endif
};

std::mutex device_mutex;
std::array<char, 1024> first_message;

void keep_message(void* /*context*/, const char* message) {
    if (first_message[0] == 0)
        std::snprintf(first_message.data(), first_message.size(), "%s", message);
}

}  // namespace

const BackEnd* back_end_for(const std::string& name) {
    if (name == "cpu") return nullptr;
    for (const BackEnd* back_end : built) {
        if (back_end == nullptr || name != back_end->name) continue;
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

DeviceJob::DeviceJob(const BackEnd& back_end, void* queue)
    : back_end_(back_end), lock_(device_mutex) {
    first_message[0] = 0;
    back_end.set_error_handler(keep_message);
    if (back_end.use_queue != nullptr) back_end.use_queue(queue);
}

DeviceJob::~DeviceJob() {
    if (back_end_.use_queue != nullptr) back_end_.use_queue(nullptr);
}

void DeviceJob::check(int status) const {
    if (status == 0) return;
    throw Error(Error::Code::internal, std::string(back_end_.name) + " failed with status " +
                                           std::to_string(status) + ": " + first_message.data());
}

}  // namespace detail

std::vector<std::string> devices() {
    std::vector<std::string> names = {"cpu"};
    for (const detail::BackEnd* back_end : detail::built) {
        if (back_end != nullptr && back_end->has_device()) names.emplace_back(back_end->name);
    }
    return names;
}

}  // namespace phasorblur
