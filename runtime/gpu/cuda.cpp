// CUDA, through its driver's API. The few functions are declared here, so it needs no headers.
#include <vector>

#include "gpu/compiled.hpp"
#include "gpu/driver.hpp"

namespace phasorblur::detail {

extern const DevicePipelines cuda_pipelines;

namespace cuda {
namespace {

using Size = std::size_t;

struct Api {
    Driver driver{"libcuda.so.1", "libcuda.so", "nvcuda.dll"};
    Function<int(unsigned)> init{driver, "cuInit"};
    Function<int(int*, int)> get_device{driver, "cuDeviceGet"};
    Function<int(void**, int)> retain_primary{driver, "cuDevicePrimaryCtxRetain"};
    Function<int(void**)> get_context{driver, "cuCtxGetCurrent"};
    Function<int(void*, std::uint64_t*)> get_id{driver, "cuCtxGetId"};  // from CUDA 12
    Function<int(void*)> push{driver, "cuCtxPushCurrent_v2"};
    Function<int(void**)> pop{driver, "cuCtxPopCurrent_v2"};
    Function<int(Handle*, Size)> allocate{driver, "cuMemAlloc_v2"};
    Function<int(Handle)> free{driver, "cuMemFree_v2"};
    Function<int(Handle, const void*, Size, void*)> upload{driver, "cuMemcpyHtoDAsync_v2"};
    Function<int(void*, Handle, Size, void*)> download{driver, "cuMemcpyDtoHAsync_v2"};
    Function<int(void*)> wait{driver, "cuStreamSynchronize"};
    Function<int(void*, int, Handle)> get_attribute{driver, "cuPointerGetAttribute"};
    Function<int(void**, const void*, unsigned, int*, void**)> load{driver, "cuModuleLoadDataEx"};
    Function<int(void**, void*, const char*)> get_function{driver, "cuModuleGetFunction"};
    Function<int(void*, unsigned, unsigned, unsigned, unsigned, unsigned, unsigned, unsigned, void*,
                 void**, void**)>
        launch{driver, "cuLaunchKernel"};
};

const Api& api() {
    static const Api functions;
    return functions;
}

/// Makes a context this thread's for a while.
class Current {
public:
    explicit Current(void* context) { api().push.checked(context); }
    Current(const Current&) = delete;
    Current& operator=(const Current&) = delete;
    ~Current() {
        void* context = nullptr;
        api().pop.quietly(&context);
    }
};

/// The kernels loaded into a context. A reset unloads them, but keeps the context's address.
struct Modules {
    explicit Modules(void* context) {
        const Current current(context);
        if (api().get_id) api().get_id.checked(context, &id);
        for (Size i = 0; i < functions.size(); ++i) {
            const DeviceKernel& kernel = cuda_pipelines.kernels[i];
            api().load.checked(&last, kernel.code, 0, nullptr, nullptr);
            api().get_function.checked(&functions[i], last, kernel.entry);
        }
    }

    [[nodiscard]] bool loaded_in(void* context) const {
        if (std::uint64_t now = 0; api().get_id)
            return api().get_id.succeeds(context, &now) && now == id;
        // An older driver can only be asked whether it still knows a module.
        if (!api().push.succeeds(context)) return false;
        void* found = nullptr;
        const bool known =
            api().get_function.succeeds(&found, last, cuda_pipelines.kernels.back().entry);
        api().pop.quietly(&found);
        return known;
    }

    std::uint64_t id = 0;
    void* last = nullptr;
    std::array<void*, DevicePipelines::kernel_count> functions{};
};

/// The thread's current context, so that a caller's pointers are valid in it. Without one, it is
/// the first device's primary context, which CUDA's runtime uses too. Retaining that revives it
/// after a reset.
void* choose_context() {
    void* context = nullptr;
    std::uint64_t id = 0;
    if (api().get_context.succeeds(&context) && context != nullptr &&
        (!api().get_id || api().get_id.succeeds(context, &id)))
        return context;
    int device = 0;
    api().get_device.checked(&device, 0);
    api().retain_primary.checked(&context, device);
    return context;
}

class StreamQueue final : public Queue {
public:
    explicit StreamQueue(void* stream) : context_(choose_context()), stream_(stream) {
        using Shared = std::shared_ptr<const Modules>;
        modules_ = Compiled<void*, Shared>::with(context_, [&](Shared& known) {
            if (!known || !known->loaded_in(context_)) known = std::make_shared<Modules>(context_);
            return known;
        });
    }

    /// Freeing waits for the device. After a reset the addresses may be someone else's.
    ~StreamQueue() override {
        if (!modules_->loaded_in(context_) || !api().push.succeeds(context_)) return;
        for (const Handle memory : owned_) api().free.quietly(memory);
        api().pop.quietly(&context_);
    }

    Handle allocate(Size bytes, Use /*use*/) override {
        constexpr int out_of_memory = 2;
        const Current current(context_);
        Handle memory = 0;
        const int status = api().allocate(&memory, bytes);
        check_call("cuMemAlloc", status, status == out_of_memory);
        return owned_.emplace_back(memory);
    }

    void upload(Handle to, Size offset, const void* from, Size bytes) override {
        const Current current(context_);
        api().upload.checked(to + offset, from, bytes,
                             stream_);  // It copies pageable memory first.
    }

    void download(void* to, Handle from, Size offset, Size bytes) override {
        const Current current(context_);
        api().download.checked(to, from + offset, bytes, stream_);
        api().wait.checked(stream_);
    }

    void launch(const Launch& given) override {
        Launch copy = given;
        std::array<void*, Launch::most_buffers + Launch::most_scalars> arguments{};
        for (Size i = 0; i < copy.buffer_count; ++i) arguments[i] = &copy.buffers[i];
        for (Size i = 0; i < copy.scalar_count; ++i)
            arguments[copy.buffer_count + i] = &copy.scalars[i];
        const Current current(context_);
        api().launch.checked(modules_->functions[copy.kernel], copy.work_groups[0],
                             copy.work_groups[1], copy.work_groups[2], copy.threads[0],
                             copy.threads[1], copy.threads[2], copy.shared_bytes, stream_,
                             arguments.data(), nullptr);
    }

    void wait() override {
        const Current current(context_);
        api().wait.checked(stream_);
    }

    [[nodiscard]] bool is_current() const override {
        void* context = nullptr;
        api().get_context.quietly(&context);
        return (context == nullptr || context == context_) && modules_->loaded_in(context_);
    }

    [[nodiscard]] Memory locate(Handle pointer) const override {
        constexpr int range_start = 11;
        constexpr int range_size = 12;
        const Current current(context_);
        Handle start = 0;
        Size bytes = 0;
        const bool known = api().get_attribute.succeeds(&start, range_start, pointer) &&
                           api().get_attribute.succeeds(&bytes, range_size, pointer);
        const Handle words = pointer - pointer % 4;
        return {words, static_cast<Size>(pointer - words),
                known ? static_cast<Size>(start + bytes - words) : 0};
    }

private:
    void* context_;
    void* stream_;
    std::shared_ptr<const Modules> modules_;
    std::vector<Handle> owned_;
};

struct Cuda final : BackEnd {
    Cuda() : BackEnd("cuda", "ptx", cuda_pipelines) {}

    [[nodiscard]] bool has_device() const override {
        int device = 0;
        return api().init.succeeds(0) && api().get_device.succeeds(&device, 0);
    }
    /// On the default stream, which is the same from any thread.
    [[nodiscard]] std::unique_ptr<Queue> open() const override { return join(nullptr); }
    [[nodiscard]] std::unique_ptr<Queue> join(void* stream) const override {
        return std::make_unique<StreamQueue>(stream);
    }
};

}  // namespace

const BackEnd& back_end() {
    static const Cuda only;
    return only;
}

}  // namespace cuda
}  // namespace phasorblur::detail
