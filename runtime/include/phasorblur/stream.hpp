#pragma once

#include <cstddef>
#include <memory>

#include "phasorblur/export.hpp"
#include "phasorblur/image.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur {

/// The caller's threads, to use in place of a stream's own.
struct Pool {
    using Task = void (*)(void* job, int index);
    /// Calls task(job, i) for each i below `count`, which is at most Options::threads, and returns
    /// when all have. They may run in any order on any threads, and never wait for each other.
    void (*run)(void* context, int count, Task task, void* job) = nullptr;
    void* context = nullptr;
};

namespace detail {
class StreamState;
struct EndStream {
    void operator()(StreamState* state) const;
};
}  // namespace detail

/// Blurs an image from top to bottom in Plan::bytes() of memory, taking and giving any number of
/// rows a call. Until done(), it always wants rows or has some ready. Only the constructor
/// allocates or starts threads. One thread may use a stream at a time. On a GPU it is the first
/// image that allocates the device's memory, and small amounts of the host's come and go.
///
/// A row of Yuv chroma is needed with both of its rows, and written with the last of them.
///
/// If push(), finish() or pull() throws, the stream throws the same error until reset().
class PHASORBLUR_API Stream {
public:
    explicit Stream(const Plan& plan, const Pool& pool = {});
    /// Lives in the caller's memory: at least Plan::bytes(), at any alignment. With one thread or a
    /// pool it never allocates, except to throw.
    Stream(const Plan& plan, void* memory, std::size_t bytes, const Pool& pool = {});
    Stream(Stream&& other) noexcept;
    Stream& operator=(Stream&& other) noexcept;
    Stream(const Stream&) = delete;
    Stream& operator=(const Stream&) = delete;
    ~Stream();

    /// Takes the next rows, as many as there is room for, and returns how many. They are copied.
    [[nodiscard]] int push(ConstView rows);
    /// Says that the input has ended. Needed only where the height was unknown.
    void finish();
    /// Writes the next rows of the result, as many as are ready and fit, and returns how many.
    [[nodiscard]] int pull(View rows);
    /// Between images: blurs a whole one, as Plan::run() does.
    Report run(ConstView input, View output);
    /// Between images: blurs a whole one where it lies on the plan's GPU, perhaps in place. It only
    /// puts the work on `queue`, an in-order cl_command_queue or a CUstream, and does not wait.
    /// Keep to one queue, since another needs new buffers.
    void run_on_device(const DeviceView& input, const DeviceView& output, void* queue);

    /// How many rows push() would take now.
    [[nodiscard]] int rows_wanted() const;
    /// How many rows pull() would give now.
    [[nodiscard]] int rows_ready() const;
    /// Whether the last row has been pulled.
    [[nodiscard]] bool done() const;
    /// Covers the rows pushed so far.
    [[nodiscard]] Report report() const;

    /// Starts a new image with the same plan.
    void reset();
    /// Between images: starts a new one at any radius up to Options::max_radius.
    void set_radius(double radius);
    /// The radius that was set; or, should that ever outgrow the plan's bounds, one within 2.2%.
    [[nodiscard]] double radius() const;
    /// As Plan::delay_rows(), but at the present radius, and so no more.
    [[nodiscard]] int delay_rows() const;

private:
    std::unique_ptr<detail::StreamState, detail::EndStream> state_;
};

}  // namespace phasorblur
