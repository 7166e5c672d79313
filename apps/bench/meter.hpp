// Counts and times all that a stream asks of a GPU. The device tests use it too.
#pragma once

#include <chrono>
#include <memory>
#include <utility>

#include "api/stream_state.hpp"
#include "gpu/back_ends.hpp"
#include "gpu/blur/device_plan.hpp"

namespace phasorblur::bench {

struct Tally {
    int allocations = 0;
    int launches = 0;
    std::size_t allocated = 0;  ///< In bytes, as are the next two.
    std::size_t uploaded = 0;
    std::size_t downloaded = 0;
    double upload_seconds = 0;
    double kernel_seconds = 0;
    double download_seconds = 0;
};

/// It waits for the kernels before each transfer, so that the two are timed apart.
class MeteredQueue final : public detail::Queue {
public:
    using Handle = detail::Handle;
    MeteredQueue(std::unique_ptr<Queue> real, Tally& tally)
        : real_(std::move(real)), tally_(&tally) {}

    Handle allocate(std::size_t bytes, Use use) override {
        ++tally_->allocations;
        tally_->allocated += bytes;
        return real_->allocate(bytes, use);
    }
    void upload(Handle to, std::size_t offset, const void* from, std::size_t bytes) override {
        wait();
        tally_->uploaded += bytes;
        time(tally_->upload_seconds, [&] {
            real_->upload(to, offset, from, bytes);
            real_->wait();
        });
    }
    void download(void* to, Handle from, std::size_t offset, std::size_t bytes) override {
        wait();
        tally_->downloaded += bytes;
        time(tally_->download_seconds, [&] { real_->download(to, from, offset, bytes); });
    }
    void launch(const detail::Launch& launch) override {
        ++tally_->launches;
        time(tally_->kernel_seconds, [&] { real_->launch(launch); });
    }
    void wait() override {
        time(tally_->kernel_seconds, [&] { real_->wait(); });
    }
    [[nodiscard]] Memory locate(Handle handle) const override { return real_->locate(handle); }

private:
    template <typename Work>
    static void time(double& seconds, const Work& work) {
        const auto start = std::chrono::steady_clock::now();
        work();
        seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    }

    std::unique_ptr<Queue> real_;
    Tally* tally_;
};

/// What lies behind a Stream on the options' device, with a meter on its queue.
class MeteredStream final : detail::BackEnd {
public:
    MeteredStream(const Layout& layout, const Options& options)
        : MeteredStream(*detail::back_end_for(options.device), layout, options) {}

    /// Returns what this frame took.
    Tally run(ConstView input, View output) {
        *tally_ = {};
        stream_->run(input, {}, {}, output);
        return *tally_;
    }
    void set_radius(double radius) { stream_->executor().set_radius(radius); }

private:
    MeteredStream(const BackEnd& real, const Layout& layout, const Options& options)
        : BackEnd(real.name, real.language, *real.pipelines),
          real_(&real),
          blur_(Kernel::disc(), layout, options, detail::MemorySaving::none),
          stream_(detail::StreamState::make(
              std::make_shared<detail::DevicePlan>(static_cast<const BackEnd&>(*this), blur_),
              nullptr, {})) {}

    [[nodiscard]] bool has_device() const override { return true; }
    [[nodiscard]] std::unique_ptr<detail::Queue> open() const override {
        return std::make_unique<MeteredQueue>(real_->open(), *tally_);
    }
    [[nodiscard]] std::unique_ptr<detail::Queue> join(void* queue) const override {
        return std::make_unique<MeteredQueue>(real_->join(queue), *tally_);
    }

    const BackEnd* real_;
    std::unique_ptr<Tally> tally_ = std::make_unique<Tally>();
    detail::BlurPlan blur_;
    std::unique_ptr<detail::StreamState, detail::EndStream> stream_;
};

}  // namespace phasorblur::bench
