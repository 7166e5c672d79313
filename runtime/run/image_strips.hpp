// The strips of a whole image, side by side and plane by plane, kept in step.
#pragma once

#include "base/workers.hpp"
#include "run/pixel_strip.hpp"

namespace phasorblur::detail {

/// The calls are those of Executor, in the image's rows. It needs no destroying.
class ImageStrips {
public:
    ImageStrips(Arena& arena, const ImagePlan& plan);
    static std::size_t bytes(const ImagePlan& plan);

    void start(Effects effects);
    void cut_short(Workers& workers);

    [[nodiscard]] Index rows_taken() const { return planes_[0][0].next_input(); }
    [[nodiscard]] int rows_wanted() const;
    void push(ConstView rows, int count, Workers& workers);

    [[nodiscard]] int rows_ready() const;
    void pull(View rows, int count, Workers& workers);
    [[nodiscard]] bool done() const { return planes_[0][0].done(); }

    [[nodiscard]] std::int64_t non_finite_samples() const;

private:
    /// The image's rows to one of the plane's.
    [[nodiscard]] Index step_of(int plane) const { return plan_->planes[plane].subsampling.y; }
    template <typename Work>
    void each(Workers& workers, bool threaded, const Work& work);

    const ImagePlan* plan_;
    Span<Span<PixelStrip>> planes_;
};

}  // namespace phasorblur::detail
