// The GPU APIs that this build has.
#pragma once

#include <cstdint>
#include <mutex>
#include <string>

#include "contract/device_pipelines.hpp"

struct halide_device_interface_t;

namespace phasorblur::detail {

struct BackEnd {
    using ErrorHandler = void (*)(void* context, const char* message);

    const char* name;
    const DevicePipelines* pipelines;
    const halide_device_interface_t* (*interface)();
    ErrorHandler (*set_error_handler)(ErrorHandler);
    /// Loads the driver, and says whether it has a device. Halide's runtime aborts without one.
    bool (*has_device)();
    /// Sends the next work to a caller's queue, or with null to the library's own. Null where the
    /// API cannot take a caller's memory.
    void (*use_queue)(void* queue);
    /// The bytes of a caller's memory: 0 if it is not valid.
    std::size_t (*size_of)(std::uint64_t handle);
};

/// Null for "cpu". Throws Error if the name is unknown, or this build or machine lacks it.
const BackEnd* back_end_for(const std::string& name);

/// One job at a time on the devices, with Halide's errors turned into exceptions.
class DeviceJob {
public:
    DeviceJob(const BackEnd& back_end, void* queue);
    DeviceJob(const DeviceJob&) = delete;
    DeviceJob& operator=(const DeviceJob&) = delete;
    ~DeviceJob();

    /// Throws Error, with Halide's message, unless `status` is 0.
    void check(int status) const;

private:
    const BackEnd& back_end_;
    std::lock_guard<std::mutex> lock_;
};

}  // namespace phasorblur::detail
