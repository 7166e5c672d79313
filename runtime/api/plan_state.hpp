// What stands behind Plan and FocusPlan.
#pragma once

#include <memory>

#include "focus/defocus_plan.hpp"
#include "gpu/device_blur.hpp"
#include "run/blur_plan.hpp"

namespace phasorblur::detail {

struct PlanState {
    PlanState(const Kernel& kernel, const Layout& layout, const Options& options, Thrift thrift);

    BlurPlan blur;
    std::unique_ptr<const DeviceBlur> device;  ///< Unless it runs on the processor.
    std::size_t bytes;
};

struct FocusPlanState {
    FocusPlanState(const Kernel& kernel, const Layout& layout, const FocusMap& map,
                   const Options& options, Batch batch, Finish finish);

    DefocusPlan plan;
    std::size_t bytes;
};

}  // namespace phasorblur::detail
