#include <algorithm>

#include "api/plan_state.hpp"
#include "api/stream_state.hpp"
#include "api/validation.hpp"
#include "base/checks.hpp"
#include "phasorblur/focus.hpp"

namespace phasorblur {

detail::FocusPlanState::FocusPlanState(const Kernel& kernel, const Layout& layout,
                                       const std::optional<FocusMap>& map, const Options& options,
                                       Batch batch, Finish finish)
    : plan(kernel, layout, map, options, batch, finish), bytes(StreamState::bytes(plan)) {}

std::shared_ptr<const detail::FocusPlanState> detail::plan_defocus(
    const Kernel& kernel, const Layout& layout, const std::optional<FocusMap>& map,
    const Options& options) {
    const int threads = with_threads_settled(options).threads;
    std::shared_ptr<const FocusPlanState> state;
    std::size_t least = SIZE_MAX;
    const auto fits = [&](int own_threads, Batch batch, Finish finish) {
        Options own = options;
        own.threads = own_threads;
        state = std::make_shared<const FocusPlanState>(kernel, layout, map, own, batch, finish);
        least = std::min(least, state->bytes);
        return state->bytes <= options.max_bytes;
    };
    const auto& own_batches = options.live ? live_batches : batches;
    const Batch largest = options.live ? own_batches[0] : threaded_batch;
    // Batches shrink first, and then threads go. The picture is the last thing to give way.
    for (const Finish finish : finishes) {
        if (threads > 1 &&
            (fits(threads, largest, finish) || fits(threads, own_batches[0], finish)))
            return state;
        for (const Batch batch : own_batches) {
            if (fits(1, batch, finish)) return state;
        }
    }
    for (int level = 1; level <= coarsest_lean_level && !options.live; ++level) {
        if (fits(1, batches.back(), {false, false, level})) return state;
    }
    refuse_bytes(least, options.max_bytes);
}

FocusPlan::FocusPlan(const Kernel& kernel, const Layout& layout, const FocusMap& map,
                     const Options& options) {
    detail::check_focus(kernel, layout, map, options);
    state_ = detail::plan_defocus(kernel, layout, map, options);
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
    return state_->plan.delay_rows();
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
