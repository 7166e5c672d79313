// The private state of Plan and FocusPlan.
#pragma once

#include <memory>

#include "focus/defocus_plan.hpp"
#include "gpu/device_blur.hpp"
#include "run/blur_plan.hpp"

namespace phasorblur::detail {

struct FocusPlanState {
    FocusPlanState(const Kernel& kernel, const Layout& layout, const FocusMap& map,
                   const Options& options, Batch batch, Fidelity fidelity);

    DefocusPlan plan;
    std::size_t bytes;
};

struct PlanState {
    PlanState(const Kernel& kernel, const Layout& layout, const Options& options,
              MemorySaving saving);
    /// A live blur.
    PlanState(const Kernel& kernel, const Layout& layout, const Options& options, Batch batch);

    std::unique_ptr<const LivePlan> live;
    std::unique_ptr<const BlurPlan> blur;      ///< Unless it is live.
    std::unique_ptr<const DeviceBlur> device;  ///< If that blur is on a GPU.
    const Executable* executable;              ///< Whichever of the three runs.
    std::size_t bytes;
};

}  // namespace phasorblur::detail
