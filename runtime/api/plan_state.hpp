// What stands behind Plan and FocusPlan.
#pragma once

#include <memory>
#include <optional>

#include "focus/defocus_plan.hpp"
#include "gpu/device_blur.hpp"
#include "run/blur_plan.hpp"

namespace phasorblur::detail {

struct FocusPlanState {
    FocusPlanState(const Kernel& kernel, const Layout& layout, const std::optional<FocusMap>& map,
                   const Options& options, Batch batch, Finish finish);

    DefocusPlan plan;
    std::size_t bytes;
};

/// The quickest and best that Options::max_bytes allows. The arguments have been checked.
std::shared_ptr<const FocusPlanState> plan_defocus(const Kernel& kernel, const Layout& layout,
                                                   const std::optional<FocusMap>& map,
                                                   const Options& options);

struct PlanState {
    PlanState(const Kernel& kernel, const Layout& layout, const Options& options, Thrift thrift);
    explicit PlanState(std::shared_ptr<const FocusPlanState> live_plan);

    /// Whichever of the three runs.
    [[nodiscard]] const Executable& executable() const;
    [[nodiscard]] const Options& options() const {
        return live ? live->plan.options : blur->options;
    }

    std::shared_ptr<const FocusPlanState> live;  ///< A live blur is depth of field with no map.
    std::unique_ptr<const BlurPlan> blur;        ///< Any other.
    std::unique_ptr<const DeviceBlur> device;    ///< Unless that runs on the processor.
    std::size_t bytes;
};

}  // namespace phasorblur::detail
