// A strip between the caller's pixels:
//
//   decode ▶ strip ▶ encode
//
// A stream is a few of these side by side; a whole image is tiles, each one with a range of rows.
#pragma once

#include <optional>

#include "engine/strip.hpp"
#include "pixels/effects.hpp"
#include "run/image_plan.hpp"

namespace phasorblur::detail {

/// The calls are those of Strip. A view's first column is the plane's column `left`, and its rows
/// after the first `count` are expected next, and prefetched.
class PixelStrip {
public:
    PixelStrip(Arena& arena, const PlanePlan& plan, Range columns);

    void start(Range rows, Effects effects = {});
    void cut_short();

    [[nodiscard]] Index next_input() const { return strip_.next_input(); }
    [[nodiscard]] int rows_wanted() const;
    void push(ConstView rows, int count, Index left);

    [[nodiscard]] Range ready() const { return strip_.ready(); }
    void pull(View rows, int count, Index left);
    [[nodiscard]] bool done() const { return strip_.done(); }

    /// At the strip's own pixels, so that neighbours count none twice.
    [[nodiscard]] std::int64_t non_finite_samples() const { return non_finite_samples_; }

private:
    void encode(View rows, int count, Index left);
    void keep_original(Range columns, FloatRow light) const;

    const Converter* converter_;
    Effects effects_;
    Strip strip_;
    FloatRow chroma_sums_{};
    std::optional<Ring> originals_;  // if missing samples are skipped, until their rows are given
    float least_weight_ = 0;
    Upcoming upcoming_;
    std::int64_t non_finite_samples_ = 0;
};

}  // namespace phasorblur::detail
