#include "api/memory_limit.hpp"
#include "api/plan_state.hpp"
#include "api/stream_state.hpp"
#include "api/validation.hpp"
#include "focus/portrait_plan.hpp"
#include "focus/scene_plan.hpp"
#include "phasorblur/focus.hpp"

namespace phasorblur {

detail::FocusPlanState::FocusPlanState(const Kernel& kernel, const Layout& layout,
                                       const FocusMap& map, bool rough, const Options& options,
                                       Thrift thrift) {
    if (map.kind == MapKind::mask) {
        plan = std::make_unique<PortraitPlan>(kernel, layout, map, options, thrift);
    } else {
        plan = std::make_unique<ScenePlan>(kernel, layout, map, options, thrift, rough);
    }
    bytes = StreamState::bytes(*plan);
}

FocusPlan::FocusPlan(const Kernel& kernel, const Layout& layout, const FocusMap& map,
                     const Options& options) {
    detail::check_focus(kernel, layout, map, options);
    const auto plan = [&](bool rough) {
        return detail::plan_within_memory<detail::FocusPlanState>(options, kernel, layout, map,
                                                                  rough);
    };
    try {
        state_ = plan(false);
    } catch (const Error& error) {
        // The picture is the last thing to give way.
        if (error.bytes_needed() == 0 || map.kind == MapKind::mask) throw;
        state_ = plan(true);
    }
}

Report FocusPlan::run(ConstView input, ConstView map, View output) const {
    return FocusStream(*this).run(input, map, output);
}

std::size_t FocusPlan::bytes() const {
    return state_->bytes;
}
int FocusPlan::delay_rows() const {
    return state_->plan->delay_rows();
}
const Layout& FocusPlan::layout() const {
    return state_->plan->layout;
}
const FocusMap& FocusPlan::map() const {
    return state_->plan->optics.map;
}
double FocusPlan::largest_radius() const {
    return state_->plan->optics.largest_radius();
}

}  // namespace phasorblur
