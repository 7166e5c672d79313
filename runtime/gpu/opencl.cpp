// OpenCL 1.2. The few functions and numbers are declared here, so it needs no headers.
#include <algorithm>
#include <vector>

#include "gpu/compiled.hpp"
#include "gpu/driver.hpp"

namespace phasorblur::detail {

extern const DevicePipelines opencl_pipelines;

namespace opencl {
namespace {

using Size = std::size_t;
using Count = std::uint32_t;
using Flags = std::uint64_t;
using Object = void*;

constexpr Flags device_type_gpu = 4;
constexpr Flags device_type_all = 0xFFFFFFFF;
constexpr Flags read_and_write = 1;
constexpr Flags out_of_order = 1;
constexpr Count queue_context = 0x1090;
constexpr Count queue_device = 0x1091;
constexpr Count queue_properties = 0x1093;
constexpr Count memory_size = 0x1102;
constexpr Count memory_context = 0x1106;
constexpr int complete = 0;

struct Api {
    using GetInfo = Function<int(Object, Count, Size, void*, Size*)>;
    using Transfer =
        Function<int(Object, Object, Count, Size, Size, const void*, Count, void*, Object*)>;
    using Callback = void (*)(Object, int, void*);

    // Linux, Android and its vendors, Apple, and Windows.
    Driver driver{"libOpenCL.so.1",
                  "libOpenCL.so",
                  "libGLES_mali.so",
                  "libPVROCL.so",
                  "/System/Library/Frameworks/OpenCL.framework/OpenCL",
                  "OpenCL.dll"};
    Function<int(Count, Object*, Count*)> get_platforms{driver, "clGetPlatformIDs"};
    Function<int(Object, Flags, Count, Object*, Count*)> get_devices{driver, "clGetDeviceIDs"};
    Function<Object(void*, Count, Object*, void*, void*, int*)> create_context{driver,
                                                                               "clCreateContext"};
    Function<Object(Object, Object, Flags, int*)> create_queue{driver, "clCreateCommandQueue"};
    Function<int(Object)> retain_queue{driver, "clRetainCommandQueue"};
    Function<int(Object)> release_queue{driver, "clReleaseCommandQueue"};
    GetInfo queue_info{driver, "clGetCommandQueueInfo"};
    GetInfo memory_info{driver, "clGetMemObjectInfo"};
    Function<Object(Object, Flags, Size, void*, int*)> create_buffer{driver, "clCreateBuffer"};
    Function<int(Object)> release_buffer{driver, "clReleaseMemObject"};
    Transfer write{driver, "clEnqueueWriteBuffer"};
    Transfer read{driver, "clEnqueueReadBuffer"};
    Function<int(Object, int, Callback, void*)> set_callback{driver, "clSetEventCallback"};
    Function<int(Object)> release_event{driver, "clReleaseEvent"};
    Function<Object(Object, Count, const void* const*, const Size*, int*)> create_program{
        driver, "clCreateProgramWithSource"};
    Function<int(Object, Count, Object*, const char*, void*, void*)> build{driver,
                                                                           "clBuildProgram"};
    Function<int(Object)> release_program{driver, "clReleaseProgram"};
    Function<Object(Object, const char*, int*)> create_kernel{driver, "clCreateKernel"};
    Function<int(Object)> release_kernel{driver, "clReleaseKernel"};
    Function<int(Object, Count, Size, const void*)> set_argument{driver, "clSetKernelArg"};
    Function<int(Object, Object, Count, Size*, Size*, Size*, Count, void*, void*)> launch{
        driver, "clEnqueueNDRangeKernel"};
    Function<int(Object)> flush{driver, "clFlush"};
    Function<int(Object)> finish{driver, "clFinish"};
};

const Api& api() {
    static const Api functions;
    return functions;
}

/// Calls a function whose last argument gets the status.
template <typename Create, typename... Arguments>
Object make(const char* what, const Create& create, Arguments... arguments) {
    constexpr int allocation_failure = -4;
    constexpr int invalid_buffer_size = -61;
    int status = 0;
    Object made = create(arguments..., &status);
    check_call(what, status, status == allocation_failure || status == invalid_buffer_size);
    return made;
}

/// 0 if it cannot be had.
template <typename Value>
Value info(const Api::GetInfo& get, Object object, Count name) {
    Value value{};
    get.quietly(object, name, sizeof(Value), &value, nullptr);
    return value;
}

Object object_of(Handle handle) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return reinterpret_cast<Object>(static_cast<std::uintptr_t>(handle));
}

/// The first GPU, or else the first device of any kind, or else null.
Object find_device() {
    std::array<Object, 16> platforms{};
    Count count = 0;
    if (!api().get_platforms.succeeds(Count{platforms.size()}, platforms.data(), &count))
        return nullptr;
    for (const Flags type : {device_type_gpu, device_type_all}) {
        for (Size i = 0; i < std::min<Size>(count, platforms.size()); ++i) {
            Object device = nullptr;
            if (api().get_devices.succeeds(platforms[i], type, 1, &device, nullptr)) return device;
        }
    }
    return nullptr;
}

/// Some drivers are not ready for two threads to find their devices at once.
Object own_device() {
    static Object device = find_device();
    return device;
}

/// Builds a kernel for `device` alone, however many the context has. The program keeps the context
/// alive.
Object program_for(Object context, Object device, Size number) {
    using Programs = std::array<Object, DevicePipelines::kernel_count>;
    return Compiled<std::pair<Object, Object>, Programs>::with(
        {context, device}, [&](Programs& all) {
            if (all[number] != nullptr) return all[number];
            const DeviceKernel& kernel = opencl_pipelines.kernels[number];
            Object program = make("clCreateProgramWithSource", api().create_program, context, 1U,
                                  &kernel.code, &kernel.bytes);
            const int status = api().build(program, 1, &device,
                                           "-D MAX_CONSTANT_BUFFER_SIZE=0 -D MAX_CONSTANT_ARGS=0",
                                           nullptr, nullptr);
            if (status != 0) api().release_program.quietly(program);
            check_call("clBuildProgram", status);
            return all[number] = program;
        });
}

class CommandQueue final : public Queue {
public:
    /// Takes over a reference.
    CommandQueue(Object queue, bool is_callers)
        : queue_(queue),
          is_callers_(is_callers),
          context_(info<Object>(api().queue_info, queue, queue_context)),
          device_(info<Object>(api().queue_info, queue, queue_device)) {}

    /// The driver keeps whatever is still in use.
    ~CommandQueue() override {
        if (!is_callers_) api().finish.quietly(queue_);
        for (Object kernel : kernels_) {
            if (kernel != nullptr) api().release_kernel.quietly(kernel);
        }
        for (Object buffer : owned_) api().release_buffer.quietly(buffer);
        api().release_queue.quietly(queue_);
    }

    Handle allocate(Size bytes, Use /*use*/) override {
        return reinterpret_cast<std::uintptr_t>(owned_.emplace_back(
            make("clCreateBuffer", api().create_buffer, context_, read_and_write, bytes, nullptr)));
    }

    void upload(Handle to, Size offset, const void* from, Size bytes) override {
        if (!is_callers_)
            return api().write.checked(queue_, object_of(to), 1, offset, bytes, from, 0, nullptr,
                                       nullptr);
        // A blocking write would wait for the caller's earlier work, so write from a copy without
        // blocking.
        using Copy = std::vector<char>;
        auto copy = std::make_unique<Copy>(static_cast<const char*>(from),
                                           static_cast<const char*>(from) + bytes);
        Object event = nullptr;
        api().write.checked(queue_, object_of(to), 0, offset, bytes, copy->data(), 0, nullptr,
                            &event);
        const auto discard = [](Object, int, void* done) { delete static_cast<Copy*>(done); };
        api().set_callback.quietly(event, complete, discard, copy.release());
        api().release_event.quietly(event);
    }

    void download(void* to, Handle from, Size offset, Size bytes) override {
        api().read.checked(queue_, object_of(from), 1, offset, bytes, to, 0, nullptr, nullptr);
    }

    void launch(const Launch& launch) override {
        // A kernel object holds its arguments, so each queue needs its own.
        Object& kernel = kernels_[launch.kernel];
        if (kernel == nullptr) {
            kernel = make("clCreateKernel", api().create_kernel,
                          program_for(context_, device_, launch.kernel),
                          opencl_pipelines.kernels[launch.kernel].entry);
        }
        Count next = 0;
        for (Size i = 0; i < launch.buffer_count; ++i) {
            Object buffer = object_of(launch.buffers[i]);
            api().set_argument.checked(kernel, next++, sizeof(Object), &buffer);
        }
        for (Size i = 0; i < launch.scalar_count; ++i)
            api().set_argument.checked(kernel, next++, sizeof(Count), &launch.scalars[i]);
        api().set_argument.checked(kernel, next, std::max(launch.shared_bytes, 1U), nullptr);

        std::array<Size, 3> local{};
        std::array<Size, 3> global{};
        for (Size i = 0; i < 3; ++i)
            global[i] = (local[i] = launch.threads[i]) * launch.work_groups[i];
        api().launch.checked(queue_, kernel, 3, nullptr, global.data(), local.data(), 0, nullptr,
                             nullptr);
    }

    void flush() override { api().flush.checked(queue_); }
    void wait() override { api().finish.checked(queue_); }

    [[nodiscard]] Memory locate(Handle handle) const override {
        const bool ours =
            info<Object>(api().memory_info, object_of(handle), memory_context) == context_;
        return {handle, 0,
                ours ? info<Size>(api().memory_info, object_of(handle), memory_size) : 0};
    }

private:
    Object queue_;
    bool is_callers_;
    Object context_;
    Object device_;
    std::array<Object, DevicePipelines::kernel_count> kernels_{};
    std::vector<Object> owned_;
};

struct OpenCl final : BackEnd {
    OpenCl() : BackEnd("opencl", "opencl-c", opencl_pipelines) {}

    [[nodiscard]] bool has_device() const override { return own_device() != nullptr; }

    [[nodiscard]] std::unique_ptr<Queue> open() const override {
        Object device = own_device();
        static Object context =
            make("clCreateContext", api().create_context, nullptr, 1U, &device, nullptr, nullptr);
        return std::make_unique<CommandQueue>(
            make("clCreateCommandQueue", api().create_queue, context, device, Flags{0}), false);
    }

    [[nodiscard]] std::unique_ptr<Queue> join(void* queue) const override {
        if (queue == nullptr ||
            (info<Flags>(api().queue_info, queue, queue_properties) & out_of_order) != 0)
            throw Error(Error::Code::invalid_argument, "OpenCL frames need an in-order queue");
        api().retain_queue.checked(queue);
        return std::make_unique<CommandQueue>(queue, true);
    }
};

}  // namespace

const BackEnd& back_end() {
    static const OpenCl only;
    return only;
}

}  // namespace opencl
}  // namespace phasorblur::detail
