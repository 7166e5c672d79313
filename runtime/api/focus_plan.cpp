#include <algorithm>

#include "api/plan_state.hpp"
#include "api/stream_state.hpp"
#include "api/validation.hpp"
#include "base/checks.hpp"
#include "phasorblur/focus.hpp"

namespace phasorblur {

detail::FocusPlanState::FocusPlanState(const Kernel& kernel, const Layout& layout,
                                       const FocusMap& map, const Options& options, Batch batch,
                                       Finish finish)
    : plan(kernel, layout, map, options, batch, finish), bytes(StreamState::bytes(plan)) {}

FocusPlan::FocusPlan(const Kernel& kernel, const Layout& layout, const FocusMap& map,
                     const Options& options) {
    using detail::batches;
    detail::check_focus(kernel, layout, map, options);
    const int threads = detail::with_threads_settled(options).threads;
    std::size_t least = SIZE_MAX;
    const auto fits = [&](int own_threads, detail::Batch batch, detail::Finish finish) {
        Options own = options;
        own.threads = own_threads;
        state_ =
            std::make_shared<const detail::FocusPlanState>(kernel, layout, map, own, batch, finish);
        least = std::min(least, state_->bytes);
        return state_->bytes <= options.max_bytes;
    };
    // Batches shrink first, and then threads go. The picture is the last thing to give way.
    for (const detail::Finish finish : detail::finishes) {
        if (threads > 1 &&
            (fits(threads, detail::threaded_batch, finish) || fits(threads, batches[0], finish)))
            return;
        for (const detail::Batch batch : batches) {
            if (fits(1, batch, finish)) return;
        }
    }
    for (int level = 1; level <= detail::coarsest_lean_level; ++level) {
        if (fits(1, batches.back(), {false, false, level})) return;
    }
    detail::refuse_bytes(least, options.max_bytes);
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
