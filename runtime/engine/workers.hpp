// Threads that do a job together.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <thread>
#include <vector>

namespace phasorblur::detail {

/// The caller is worker 0, so a team of one starts no thread.
class Workers {
public:
    /// Throws Error if a thread cannot be started.
    explicit Workers(int count);
    Workers(const Workers&) = delete;
    Workers& operator=(const Workers&) = delete;
    ~Workers();

    [[nodiscard]] int count() const { return static_cast<int>(threads_.size()) + 1; }

    /// Calls job(worker) on every worker, and waits for them. It allocates nothing. A job must not
    /// throw.
    template <typename Job>
    void run(const Job& job) {
        run([](const void* erased, int worker) { (*static_cast<const Job*>(erased))(worker); },
            &job);
    }

private:
    using Call = void (*)(const void* job, int worker);
    void run(Call call, const void* job);
    void serve(int worker);
    void stop();
    template <typename Condition>
    void await(Condition holds);
    void announce();

    Call call_ = nullptr;  // null tells the threads to end
    const void* job_ = nullptr;
    std::atomic<std::uint64_t> round_{0};
    std::atomic<int> busy_{0};
    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<std::thread> threads_;
};

}  // namespace phasorblur::detail
