// A blur's plan, fitted to a GPU.
#pragma once

#include "gpu/blur/buffer_sizes.hpp"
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

    [[nodiscard]] Partition partition() const { return {band_rows, strip_width}; }
    [[nodiscard]] std::shared_ptr<const ImageTables> tables_at(double radius) const;
    /// The buffers for a whole image.
    [[nodiscard]] BufferSizes sizes_of(const ImageTables& any_plan, Partition any_partition) const;

    const BackEnd* back_end;
    std::shared_ptr<const ImageTables> image_plan;  ///< At the options' radius.
    BufferSizes sizes;                              ///< At any radius.
};

}  // namespace phasorblur::detail
