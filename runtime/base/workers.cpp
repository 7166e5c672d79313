#include "base/workers.hpp"

#include <string>

#include "phasorblur/error.hpp"

namespace phasorblur::detail {

Workers::Workers(int count, const Pool& pool) : count_(count), pool_(pool) {
    if (pool.run != nullptr) return;
    threads_.reserve(count - 1);
    try {
        for (int worker = 1; worker < count; ++worker)
            threads_.emplace_back(&Workers::serve, this, worker);
    } catch (const std::exception& error) {
        stop();
        throw Error(Error::Code::internal, std::string("cannot start a thread: ") + error.what());
    }
}

Workers::~Workers() {
    stop();
}

void Workers::stop() {
    call_ = nullptr;
    ++round_;
    announce();
    for (std::thread& thread : threads_) thread.join();
}

/// Spins briefly before it sleeps, because a stream's jobs can come faster than a thread wakes.
template <typename Condition>
void Workers::await(Condition holds) {
    constexpr int spins = 100;
    for (int i = 0; i < spins; ++i) {
        if (holds()) return;
        std::this_thread::yield();
    }
    std::unique_lock lock(mutex_);
    changed_.wait(lock, holds);
}

void Workers::announce() {
    if (threads_.empty()) return;  // Some systems allocate when a mutex is first locked.
    const std::lock_guard lock(mutex_);
    changed_.notify_all();
}

void Workers::run(bool threaded, Call call, void* job) {
    if (!threaded || count_ == 1) return call(job, 0);
    if (pool_.run != nullptr) return pool_.run(pool_.context, count_, call, job);
    call_ = call;
    job_ = job;
    busy_ = count() - 1;
    ++round_;
    announce();
    call(job, 0);
    await([this] { return busy_ == 0; });
}

void Workers::serve(int worker) {
    for (std::uint64_t seen = 0;; ++seen) {
        await([&] { return round_ != seen; });
        if (call_ == nullptr) return;
        call_(job_, worker);
        if (--busy_ == 0) announce();
    }
}

}  // namespace phasorblur::detail
