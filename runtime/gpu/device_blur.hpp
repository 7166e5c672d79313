// A blur on a GPU, as Plan sees it. A build with no back end has none of what lies behind this.
#pragma once

#include "run/blur_plan.hpp"

namespace phasorblur::detail {

struct DeviceBlur : Executable {
    explicit DeviceBlur(const Layout& image) : Executable(image, std::nullopt) {}

    [[nodiscard]] int workers() const override { return 1; }

    /// As Plan::run_tile(). `input` is just the source of the tile.
    // NOLINTNEXTLINE(modernize-use-nodiscard)
    virtual Report run_tile(ConstView input, Point input_origin, View output,
                            Point origin) const = 0;
    /// As Plan::run_on_device().
    virtual void run(const DeviceFrames& frames) const = 0;

    const char* language = nullptr;  ///< Of its kernels.
    int band_rows = 0;
    int strip_width = 0;
    int delay_rows = 0;
    std::size_t device_bytes = 0;  ///< Of one stream or run, at any radius that it may take.
};

}  // namespace phasorblur::detail
