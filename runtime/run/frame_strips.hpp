// The strips of a whole frame, side by side and plane by plane, kept in step.
#pragma once

#include "base/workers.hpp"
#include "run/pixel_strip.hpp"

namespace phasorblur::detail {

/// The calls are those of Executor, in the frame's own rows. It needs no destroying.
class FrameStrips {
public:
    FrameStrips(Arena& arena, const FramePlan& plan);
    static std::size_t bytes(const FramePlan& plan);

    void start();
    void cut_short(Workers& workers);

    [[nodiscard]] Index rows_taken() const { return planes_[0][0].next_input(); }
    [[nodiscard]] int rows_wanted() const;
    void push(ConstView rows, int count, Workers& workers);

    [[nodiscard]] int rows_ready() const;
    void pull(View rows, int count, Workers& workers);
    [[nodiscard]] bool done() const { return planes_[0][0].done(); }

    [[nodiscard]] std::int64_t non_finite_samples() const;

private:
    /// The frame's rows to one of the plane's.
    [[nodiscard]] Index step_of(int plane) const { return plan_->planes[plane].subsampling.y; }
    template <typename Work>
    void each(Workers& workers, bool threaded, const Work& work);

    const FramePlan* plan_;
    Span<Span<PixelStrip>> planes_;
};

}  // namespace phasorblur::detail
