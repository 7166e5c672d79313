// A blur on a GPU, as Plan sees it. A build with no back end has none of what lies behind this.
#pragma once

#include "run/blur_plan.hpp"

namespace phasorblur::detail {

struct DeviceBlur : Executable {
    /// The plan must outlive it.
    explicit DeviceBlur(const BlurPlan& plan)
        : Executable(plan.layout, plan.options), blur(&plan) {}

    [[nodiscard]] int workers() const override { return 1; }
    [[nodiscard]] double largest_radius() const override { return blur->largest_radius(); }
    [[nodiscard]] Point halo() const override { return blur->halo(); }
    [[nodiscard]] int delay_rows() const override { return band_rows - 1 + round_up(halo().y, 2); }
    [[nodiscard]] double expected_error() const override { return blur->expected_error(); }
    [[nodiscard]] const char* isa() const override { return language; }

    /// As Plan::run_tile(). `input` is just the source of the tile.
    // NOLINTNEXTLINE(modernize-use-nodiscard)
    virtual Report run_tile(ConstView input, Point input_origin, View output,
                            Point origin) const = 0;
    /// As Plan::run_on_device().
    virtual void run(const DeviceFrames& frames) const = 0;

    const BlurPlan* blur;
    const char* language = nullptr;  ///< Of its kernels.
    int band_rows = 0;
    int strip_width = 0;
    std::size_t device_bytes = 0;  ///< Of one stream or run, at any radius that it may take.
};

}  // namespace phasorblur::detail
