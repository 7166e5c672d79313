#include "api/memory_limit.hpp"
#include "api/plan_state.hpp"
#include "api/stream_state.hpp"
#include "api/validation.hpp"
#include "phasorblur/focus.hpp"

namespace phasorblur {
namespace detail {
namespace {

/// The fastest plan that Options::max_bytes allows. Image quality is given up only after speed.
std::shared_ptr<const FocusPlanState> plan_defocus(const Kernel& kernel, const Layout& layout,
                                                   const FocusMap& map, Options options) {
    const std::vector<Pace> paces = paces_for(options);
    MemoryLimit limit(options);
    std::shared_ptr<const FocusPlanState> state;
    const auto fits = [&](Pace pace, Fidelity fidelity) {
        options.threads = pace.threads;
        state = std::make_shared<const FocusPlanState>(kernel, layout, map, options, pace.batch,
                                                       fidelity);
        return limit.allows(state->bytes);
    };
    for (const Fidelity fidelity : fidelities) {
        for (const Pace pace : paces) {
            if (fits(pace, fidelity)) return state;
        }
        // A live mask neither unmixes nor fills, so it has nothing to give up.
        if (options.live && map.kind == MapKind::mask) break;
    }
    for (int level = 1; level <= coarsest_lean_level && !options.live; ++level) {
        if (fits(paces.back(), {false, false, level})) return state;
    }
    limit.refuse();
}

}  // namespace

FocusPlanState::FocusPlanState(const Kernel& kernel, const Layout& layout, const FocusMap& map,
                               const Options& options, Batch batch, Fidelity fidelity)
    : plan(kernel, layout, map, options, batch, fidelity), bytes(StreamState::bytes(plan)) {}

}  // namespace detail

FocusPlan::FocusPlan(const Kernel& kernel, const Layout& layout, const FocusMap& map,
                     const Options& options) {
    const Options settled = detail::with_radius_settled(options, layout);
    detail::check_focus(kernel, layout, map, settled);
    state_ = detail::plan_defocus(kernel, layout, map, settled);
}

Report FocusPlan::run(ConstView input, ConstView map, View output) const {
    return FocusStream(*this).run(input, map, output);
}

Report FocusPlan::run(ConstView input, ConstView map, ConstView matte, View output) const {
    return FocusStream(*this).run(input, map, matte, output);
}

std::size_t FocusPlan::bytes() const {
    return state_->bytes;
}
int FocusPlan::delay_rows() const {
    return state_->plan.delay_rows() + detail::lookahead_rows(state_->plan);
}
const Layout& FocusPlan::layout() const {
    return state_->plan.layout;
}
const FocusMap& FocusPlan::map() const {
    return state_->plan.setting.optics.map;
}
double FocusPlan::largest_radius() const {
    return state_->plan.setting.optics.largest_radius();
}

}  // namespace phasorblur
