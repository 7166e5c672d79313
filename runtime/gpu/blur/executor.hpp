// Streams a blur through a GPU, a band at a time. The device is first touched by the first frame,
// and its buffers and tables then stay.
#pragma once

#include <optional>

#include "gpu/blur/device_plan.hpp"
#include "gpu/blur/pixels.hpp"
#include "gpu/blur/workspace.hpp"

namespace phasorblur::detail {

class DeviceExecutor final : public Executor {
public:
    /// Makes `area` of the result from `source`. For a stream both are the whole image.
    DeviceExecutor(Arena& arena, const DevicePlan& plan, const BufferSizes& sizes, Rect area,
                   Rect source);

    void start() override;
    void cut_short(Workers& workers) override;

    [[nodiscard]] Index rows_taken(Input /*image*/) const override { return taken_; }
    [[nodiscard]] int rows_wanted(Input /*image*/) const override;
    void push(Input image, ConstView rows, int count, Workers& workers) override;
    [[nodiscard]] int rows_ready() const override;
    void pull(View rows, int count, Workers& workers) override;
    [[nodiscard]] bool done() const override { return given_ == end_; }
    [[nodiscard]] Report report() const override { return report_; }

    [[nodiscard]] double radius() const override { return radius_; }
    [[nodiscard]] int delay_rows() const override;
    void set_radius(double radius) override;
    void run_on_device(const DeviceView& input, const DeviceView& output, void* queue) override;
    void wait() const { space_->queue->wait(); }

private:
    /// Makes sure that there is a workspace on the caller's queue or, given none, on the library's.
    void prepare(std::optional<void*> queue);
    template <typename Visit>
    void for_each_strip(const Visit& visit) const;
    /// The row up to which the next band needs its input.
    [[nodiscard]] Index needed() const;
    [[nodiscard]] Range next_band() const;
    void send();
    void fetch();

    const DevicePlan* plan_;
    const BufferSizes* sizes_;
    Rect area_;
    Rect source_;
    Staging input_;
    Staging output_;
    std::byte* input_band_;
    std::byte* output_band_;

    double radius_;
    std::shared_ptr<const ImageTables> tables_;
    std::optional<Workspace> space_;
    std::optional<void*> queue_;

    // How far each step has come, as the end of the image's rows that it has handled.
    Index taken_ = 0;
    Index sent_ = 0;
    Index source_end_ = 0;
    Range fetched_;  // in the output's band
    Index given_ = 0;
    Index end_ = 0;
    Index height_ = 0;
    Report report_;
};

}  // namespace phasorblur::detail
