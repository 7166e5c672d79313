// Threads that do a job together.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <thread>
#include <vector>

#include "base/flush_denormals.hpp"
#include "phasorblur/stream.hpp"

namespace phasorblur::detail {

/// The caller is worker 0, so a team of one starts no thread. Nor does a team with a pool.
class Workers {
public:
    /// Throws Error if a thread cannot be started.
    explicit Workers(int count, const Pool& pool = {});
    Workers(const Workers&) = delete;
    Workers& operator=(const Workers&) = delete;
    ~Workers();

    /// The most that a team takes from the system's heap. Each thread also has a stack.
    static std::size_t bytes(int count) { return std::size_t{1024} * (count - 1); }

    [[nodiscard]] int count() const { return count_; }

    /// Calls job(worker) on every worker, or unless `threaded` on the caller alone, and waits for
    /// them. It allocates nothing. A job must not throw.
    template <typename Job>
    void run(bool threaded, const Job& job) {
        run(
            threaded, [](void* erased, int worker) { (*static_cast<const Job*>(erased))(worker); },
            const_cast<Job*>(&job));
    }

    /// Likewise calls work(item, worker) for each item, with denormals flushed. Items may differ in
    /// cost, so the first free worker takes the next.
    template <typename Work>
    void share_out(int items, bool threaded, const Work& work) {
        std::atomic<int> next{0};
        run(threaded, [&](int worker) {
            const FlushDenormals flush;
            for (int item = next++; item < items; item = next++) work(item, worker);
        });
    }

private:
    using Call = Pool::Task;
    void run(bool threaded, Call call, void* job);
    void serve(int worker);
    void stop();
    template <typename Condition>
    void await(Condition holds);
    void announce();

    int count_;
    Pool pool_;
    Call call_ = nullptr;  // null tells the threads to end
    void* job_ = nullptr;
    std::atomic<std::uint64_t> round_{0};
    std::atomic<int> busy_{0};
    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<std::thread> threads_;
};

}  // namespace phasorblur::detail
