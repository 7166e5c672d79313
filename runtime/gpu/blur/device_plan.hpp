// A blur's plan, fitted to a GPU.
#pragma once

#include "gpu/blur/needs.hpp"
#include "gpu/device_blur.hpp"
#include "gpu/queue.hpp"

namespace phasorblur::detail {

struct DevicePlan final : DeviceBlur {
    /// Both must outlive it. It makes no call to the device.
    DevicePlan(const BackEnd& api, const BlurPlan& plan);

    Executor* lay_out(Arena& arena) const override;
    // NOLINTNEXTLINE(modernize-use-nodiscard)
    Report run_tile(ConstView input, Point input_origin, View output, Point origin) const override;
    void run(const DeviceFrames& frames) const override;

    [[nodiscard]] Cut cut() const { return {band_rows, strip_width}; }
    [[nodiscard]] std::shared_ptr<const FrameTables> tables_at(double radius) const;
    /// Of a whole frame.
    [[nodiscard]] Needs needs_of(const FrameTables& any_frame, Cut any_cut) const;

    const BackEnd* back_end;
    std::shared_ptr<const FrameTables> frame;  ///< At the options' radius.
    Needs needs;                               ///< At any radius.
};

}  // namespace phasorblur::detail
