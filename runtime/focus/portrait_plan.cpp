#include "focus/portrait_plan.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "focus/portrait_executor.hpp"
#include "kernel/shape.hpp"

namespace phasorblur::detail {
namespace {

/// The guess reaches two cells, which must be as far as the blur sees behind an outline.
int cell_for(double radius) {
    return std::max(2, static_cast<int>(std::ceil(0.6 * radius)));
}

float fallback_for(double radius) {
    return static_cast<float>(1e-3 * (1 + std::pow(4 / std::max(radius, 0.02), 4)));
}

}  // namespace

Reach PortraitFrame::reach(int spare_samples) const {
    Reach own = Reach::of(blur.light, {1, 1}, spare_samples);
    own.delay_rows = std::max(own.delay_rows, rows_below) + scene_band_rows + input_lead;
    return own;
}

PortraitPlan::PortraitPlan(Kernel own_kernel, Layout image, const FocusMap& map,
                           Options own_options, Thrift own_thrift)
    : MapPlan(std::move(image), map, std::move(own_options)),
      kernel(std::move(own_kernel)),
      thrift(own_thrift),
      frame(frame_at(options.radius, thrift)),
      bounds(Bounds::of(*this)) {}

Executor* PortraitPlan::lay_out(Arena& arena) const {
    return arena.make<PortraitExecutor>(arena, *this);
}

int PortraitPlan::workers() const {
    return std::clamp(layout.width / (2 * granule), 1, options.threads);
}

int PortraitPlan::delay_rows() const {
    return std::min(bounds.reach.delay_rows, layout.height);
}

std::vector<double> PortraitPlan::layer_radii() const {
    return options.radius > 0 ? std::vector{0.0, options.radius} : std::vector{0.0};
}

PortraitFrame PortraitPlan::frame_at(double radius, Thrift any_thrift) const {
    const double across = radius * options.aspect;
    const int panels = std::clamp(static_cast<int>(layout.width / (3 * across + 1)), 1, workers());
    // A low rate doubles the rows for which the subject must wait, so it has to gain more, and its
    // bands are short.
    Choices choices = choices_for(options, radius, any_thrift);
    choices.prices[Prices::low_rate] = choices.prices[Prices::low_rate] * 9 / 8;
    if (radius > 24) choices.band_rows = std::min(choices.band_rows, scene_band_rows / 2);
    LayerPlan blur = plan_layer(kernel, radius, panels, choices);
    const Point cell{cell_for(spread_of(kernel) * across), cell_for(spread_of(kernel) * radius)};
    const int rows_below = std::max(blur.light.delay_rows(), 2 * cell.y);
    // A map of one row leads by more than any image is high, which must not overflow.
    const auto lead = static_cast<int>(std::min<Index>(input_lead(), 1 << 30));
    const double longer = std::max(radius, across);
    const auto unmixed = static_cast<float>(std::min(longer / 4, 1.0));
    return {std::move(blur), panels, cell, fallback_for(longer), unmixed, rows_below, lead};
}

std::size_t PortraitPlan::work_bytes(const PortraitFrame& any_frame) const {
    return Arena::bytes_for(
        [&](Arena& arena) { return Portrait(arena, *this, any_frame, optics); });
}

}  // namespace phasorblur::detail
