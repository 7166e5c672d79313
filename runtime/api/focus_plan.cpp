#include "api/memory_limit.hpp"
#include "api/plan_state.hpp"
#include "api/stream_state.hpp"
#include "api/validation.hpp"
#include "phasorblur/focus.hpp"

namespace phasorblur {

detail::FocusPlanState::FocusPlanState(const Kernel& kernel, const Layout& layout,
                                       const FocusMap& map, const Options& options, Thrift thrift)
    : scene(kernel, layout, map, options, thrift), bytes(StreamState::bytes(scene)) {}

FocusPlan::FocusPlan(const Kernel& kernel, const Layout& layout, const FocusMap& map,
                     const Options& options) {
    detail::check_focus(layout, map, options);
    state_ = detail::plan_within_memory<detail::FocusPlanState>(options, kernel, layout, map);
}

Report FocusPlan::run(ConstView input, ConstView map, View output) const {
    return FocusStream(*this).state_->run(input, map, output);
}

std::size_t FocusPlan::bytes() const {
    return state_->bytes;
}
int FocusPlan::delay_rows() const {
    return state_->scene.delay_rows();
}
const Layout& FocusPlan::layout() const {
    return state_->scene.layout;
}
const FocusMap& FocusPlan::map() const {
    return state_->scene.map;
}

}  // namespace phasorblur
