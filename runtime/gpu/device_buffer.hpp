// Memory on a device, described to a pipeline.
#pragma once

#include <HalideRuntime.h>

#include <array>
#include <cstdint>
#include <initializer_list>

namespace phasorblur::detail {

/// A packed array, its first dimension running fastest. The first pipeline to use it allocates it,
/// and uploads `host` if there is one.
class DeviceBuffer {
public:
    template <typename T>
    DeviceBuffer(const T* host, std::initializer_list<int> extents) {
        raw_.host = reinterpret_cast<std::uint8_t*>(const_cast<T*>(host));
        raw_.type = halide_type_of<T>();
        raw_.dim = shape_.data();
        raw_.set_host_dirty(host != nullptr);
        int stride = 1;
        for (const int extent : extents) {
            shape_[raw_.dimensions++] = {0, extent, stride};
            stride *= extent;
        }
    }
    /// Planes that never leave the device.
    DeviceBuffer(int width, int height, int channels)
        : DeviceBuffer(static_cast<const float*>(nullptr), {width, height, channels}) {}
    DeviceBuffer(const DeviceBuffer&) = delete;
    DeviceBuffer& operator=(const DeviceBuffer&) = delete;
    ~DeviceBuffer() {
        if (raw_.device_interface == nullptr) return;
        (wrapped_ ? raw_.device_interface->detach_native : raw_.device_interface->device_free)(
            nullptr, &raw_);
    }

    operator halide_buffer_t*() { return &raw_; }  // NOLINT(google-explicit-constructor)

    // These return Halide's status.
    int wrap(std::uint64_t handle, const halide_device_interface_t* interface) {
        wrapped_ = true;
        return interface->wrap_native(nullptr, &raw_, handle, interface);
    }
    int download(void* host) {
        raw_.host = static_cast<std::uint8_t*>(host);
        return raw_.device_interface->copy_to_host(nullptr, &raw_);
    }
    int wait() { return raw_.device_interface->device_sync(nullptr, &raw_); }

private:
    std::array<halide_dimension_t, 3> shape_;
    halide_buffer_t raw_{};
    bool wrapped_ = false;
};

}  // namespace phasorblur::detail
