// All that the blur asks of a GPU's API.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

#include "contract/device_pipelines.hpp"
#include "phasorblur/error.hpp"

namespace phasorblur::detail {

/// A cl_mem, a CUdeviceptr, or a queue's own name for a buffer.
using Handle = std::uint64_t;

/// Work for one device, done in order. It owns the memory that it allocates, and may be destroyed
/// with work under way. One thread uses it at a time, and queues share no lock while they work.
/// Any call may throw Error.
class Queue {
public:
    /// The most that one takes for itself.
    static constexpr std::size_t own_bytes = 16 << 10;

    Queue() = default;
    Queue(const Queue&) = delete;
    Queue& operator=(const Queue&) = delete;
    virtual ~Queue() = default;

    enum class Use { work, upload, download };
    virtual Handle allocate(std::size_t bytes, Use use) = 0;
    /// The host's memory may be reused at once.
    virtual void upload(Handle to, std::size_t offset, const void* from, std::size_t bytes) = 0;
    /// Waits for the bytes.
    virtual void download(void* to, Handle from, std::size_t offset, std::size_t bytes) = 0;
    virtual void launch(const Launch& launch) = 0;
    /// Has the device start on all that is queued.
    virtual void flush() {}
    virtual void wait() = 0;

    /// False once the device has been reset, or the calling thread has switched to another.
    [[nodiscard]] virtual bool is_current() const { return true; }

    /// A caller's memory starts `offset` bytes into `words`, which has `bytes` in all.
    struct Memory {
        Handle words;
        std::size_t offset;
        std::size_t bytes;
    };
    /// Finds a caller's memory. Its `bytes` is 0 if the handle is not valid for this queue.
    [[nodiscard]] virtual Memory locate(Handle handle) const = 0;
};

class BackEnd {
public:
    BackEnd(const char* api, const char* code, const DevicePipelines& table)
        : name(api), language(code), pipelines(&table) {}
    BackEnd(const BackEnd&) = delete;
    BackEnd& operator=(const BackEnd&) = delete;
    virtual ~BackEnd() = default;

    /// Loads the driver, and makes no context.
    [[nodiscard]] virtual bool has_device() const = 0;
    /// Opens a new queue, for work on the host's pixels.
    [[nodiscard]] virtual std::unique_ptr<Queue> open() const = 0;
    /// Wraps a caller's queue, for work on the caller's memory.
    [[nodiscard]] virtual std::unique_ptr<Queue> join(void* queue) const = 0;

    const char* name;
    const char* language;
    const DevicePipelines* pipelines;
};

/// Throws Error unless a driver's function returned 0.
inline void check_call(const char* function, int status, bool out_of_memory = false) {
    if (status == 0) return;
    throw Error(out_of_memory ? Error::Code::memory_limit : Error::Code::internal,
                std::string(out_of_memory ? "the GPU is out of memory: " : "the GPU failed: ") +
                    function + " returned " + std::to_string(status));
}

}  // namespace phasorblur::detail
