// One device, with only its primary context. DRIVER_VERSION is as cuDriverGetVersion() gives it.
#include "driver.hpp"

#include <cstdio>
#include <deque>
#include <mutex>

#include "machine.hpp"

namespace stand_in {
namespace {

/// CUresult's values.
enum Status {
    success = 0,
    invalid_value = 1,
    invalid_device = 101,
    invalid_context = 201,
    invalid_ptx = 218,
    invalid_handle = 400,
    not_found = 500,
    context_is_destroyed = 709,
    launch_failed = 719,
};

/// It also serves as the handle of its one function.
struct Module {
    const Kernel& kernel;
    std::uint64_t context_id;
};

/// A reset keeps its address, ends its allocations and modules, and gives it a new id.
struct Context {
    std::uint64_t id = 1;
    bool active = false;
    GlobalMemory memory;
    std::deque<Module> modules;
};

using Lock = std::lock_guard<std::mutex>;
std::mutex mutex;
Context primary;
thread_local std::vector<void*> current_contexts;

/// Returns work(), if this thread has a context that it can run in.
template <typename Work>
Status in_context(const Work& work) {
    const Lock lock(mutex);
    if (current_contexts.empty()) return invalid_context;
    return primary.active ? work() : context_is_destroyed;
}

/// Calls move_bytes() with the host's address of the device's bytes.
template <typename Move>
Status copy(std::uint64_t address, std::size_t bytes, void* stream, const Move& move_bytes) {
    return in_context([&] {
        const Allocation* allocation = primary.memory.find(address, bytes);
        if (allocation == nullptr) return invalid_value;
        record().streams.insert(stream);
        if (!record().dry_run) move_bytes(allocation->at(address));
        return success;
    });
}

/// The lowest that is free, as a real driver reuses addresses too. A gap follows each allocation.
std::uint64_t free_address(std::size_t bytes) {
    constexpr std::uint64_t gap = 1 << 20;
    std::uint64_t address = std::uint64_t{1} << 60;
    for (const auto& [start, allocation] : primary.memory.by_start) {
        if (address + bytes + gap <= start) break;
        address = (start + allocation.size + 2 * gap) / gap * gap;
    }
    return address;
}

using Extent = std::array<std::uint32_t, 3>;

std::uint64_t volume_of(Extent extent) {
    return std::uint64_t{extent[0]} * extent[1] * extent[2];
}

Extent position_in(Extent extent, std::uint64_t number) {
    return {static_cast<std::uint32_t>(number % extent[0]),
            static_cast<std::uint32_t>(number / extent[0] % extent[1]),
            static_cast<std::uint32_t>(number / extent[0] / extent[1])};
}

/// The limits of compute capability 5.0.
bool within_limits(Extent groups, Extent threads, std::size_t shared_bytes) {
    return volume_of(groups) > 0 && groups[0] <= INT32_MAX && groups[1] <= 65535 &&
           groups[2] <= 65535 && volume_of(threads) > 0 && volume_of(threads) <= 1024 &&
           threads[2] <= 64 && shared_bytes <= 49152;
}

void run_group(const Kernel& kernel, Group& group, std::vector<Thread>& threads) {
    int barrier = 0;
    do {
        group.pass_barrier();
        const int from = barrier;
        for (Thread& thread : threads) {
            group.switch_thread();
            const int reached = kernel.run(group, thread, from);
            if (&thread != threads.data() && reached != barrier) throw Fault("barrier divergence");
            barrier = reached;
        }
    } while (barrier != finished);
}

void run_kernel(const Kernel& kernel, Extent groups, Extent group_size, Group group) {
    std::vector<Thread> threads;
    for (std::uint64_t i = 0; i < volume_of(group_size); ++i)
        threads.push_back(
            {position_in(group_size, i), std::vector<std::uint64_t>(kernel.registers)});
    for (std::uint64_t i = 0; i < volume_of(groups); ++i) {
        group.start(position_in(groups, i));
        run_group(kernel, group, threads);
    }
}

}  // namespace

Record& record() {
    static Record only;
    return only;
}

std::size_t allocated_bytes() {
    std::size_t bytes = 0;
    for (const auto& [start, allocation] : primary.memory.by_start) bytes += allocation.size;
    return bytes;
}

}  // namespace stand_in

using namespace stand_in;

extern "C" {

int cuInit(unsigned flags) {
    return flags == 0 ? success : invalid_value;
}

int cuDriverGetVersion(int* version) {
    *version = DRIVER_VERSION;
    return success;
}

int cuDeviceGet(int* device, int ordinal) {
    *device = 0;
    return ordinal == 0 ? success : invalid_device;
}

int cuDevicePrimaryCtxRetain(void** context, int /*device*/) {
    const Lock lock(mutex);
    primary.active = true;
    *context = &primary;
    return success;
}

int cuDevicePrimaryCtxReset_v2(int /*device*/) {
    const Lock lock(mutex);
    primary.active = false;
    ++primary.id;
    primary.memory.by_start.clear();
    return success;
}

#if DRIVER_VERSION >= 12000
int cuCtxGetId(void* context, std::uint64_t* id) {
    const Lock lock(mutex);
    if (context != &primary) return invalid_context;
    *id = primary.id;
    return primary.active ? success : context_is_destroyed;
}
#endif

int cuCtxGetCurrent(void** context) {
    *context = current_contexts.empty() ? nullptr : current_contexts.back();
    return success;
}

int cuCtxPushCurrent_v2(void* context) {
    if (context != &primary) return invalid_context;
    current_contexts.push_back(context);
    return success;
}

int cuCtxPopCurrent_v2(void** context) {
    if (current_contexts.empty()) return invalid_context;
    *context = current_contexts.back();
    current_contexts.pop_back();
    return success;
}

int cuMemAlloc_v2(std::uint64_t* address, std::size_t bytes) {
    return in_context([&] {
        if (bytes == 0) return invalid_value;
        *address = free_address(bytes);
        Allocation allocation{*address, bytes, std::unique_ptr<std::byte[]>(new std::byte[bytes])};
        if (!record().dry_run) std::memset(allocation.bytes.get(), 0xFF, bytes);  // NaN as floats.
        primary.memory.by_start.emplace(*address, std::move(allocation));
        record().peak_bytes = std::max(record().peak_bytes, allocated_bytes());
        return success;
    });
}

int cuMemFree_v2(std::uint64_t address) {
    const Status status = in_context(
        [&] { return primary.memory.by_start.erase(address) == 1 ? success : invalid_value; });
    // The library ignores this status, so CTest looks for the words.
    if (status != success) std::fputs("Invalid call of cuMemFree\n", stderr);
    return status;
}

int cuMemcpyHtoDAsync_v2(std::uint64_t to, const void* from, std::size_t bytes, void* stream) {
    return copy(to, bytes, stream, [&](void* device) { std::memcpy(device, from, bytes); });
}

int cuMemcpyDtoHAsync_v2(void* to, std::uint64_t from, std::size_t bytes, void* stream) {
    return copy(from, bytes, stream, [&](void* device) { std::memcpy(to, device, bytes); });
}

int cuStreamSynchronize(void* /*stream*/) {
    return in_context([] {
        ++record().waits;
        return success;
    });
}

int cuPointerGetAttribute(std::uint64_t* value, int attribute, std::uint64_t address) {
    constexpr int range_start = 11;
    constexpr int range_size = 12;
    const Lock lock(mutex);
    const Allocation* allocation = primary.memory.find(address, 1);
    if (allocation == nullptr || (attribute != range_start && attribute != range_size))
        return invalid_value;
    *value = attribute == range_start ? allocation->start : allocation->size;
    return success;
}

/// Takes only the very text that was translated.
int cuModuleLoadDataEx(Module** module, const char* ptx, unsigned /*option_count*/,
                       int* /*options*/, void** /*values*/) {
    return in_context([&] {
        const auto kernel = std::find_if(kernels.begin(), kernels.end(),
                                         [&](const Kernel& known) { return known.ptx == ptx; });
        if (kernel == kernels.end()) return invalid_ptx;
        *module = &primary.modules.emplace_back(Module{*kernel, primary.id});
        return success;
    });
}

int cuModuleGetFunction(Module** function, Module* module, const char* name) {
    return in_context([&] {
        if (module->context_id != primary.id) return invalid_handle;
        *function = module;
        return module->kernel.entry == name ? success : not_found;
    });
}

int cuLaunchKernel(const Module* function, unsigned groups_x, unsigned groups_y, unsigned groups_z,
                   unsigned threads_x, unsigned threads_y, unsigned threads_z,
                   unsigned shared_bytes, void* stream, void** arguments, void** /*extra*/) {
    const Extent groups{groups_x, groups_y, groups_z};
    const Extent threads{threads_x, threads_y, threads_z};
    return in_context([&] {
        if (function->context_id != primary.id) return invalid_handle;
        if (!within_limits(groups, threads, shared_bytes)) return invalid_value;
        record().streams.insert(stream);
        if (record().dry_run) return success;
        try {
            run_kernel(function->kernel, groups, threads,
                       {primary.memory, shared_bytes, arguments});
            return success;
        } catch (const Fault& fault) {
            std::fprintf(stderr, "%s, in %s\n", fault.what(), function->kernel.entry.data());
            return launch_failed;
        }
    });
}

}  // extern "C"
