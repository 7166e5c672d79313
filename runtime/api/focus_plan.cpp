#include "api/memory_limit.hpp"
#include "api/plan_state.hpp"
#include "api/stream_state.hpp"
#include "api/validation.hpp"
#include "focus/map_reader.hpp"
#include "machine/instruction_sets.hpp"
#include "phasorblur/focus.hpp"

namespace phasorblur {

void FocusMap::include(ConstView part) {
    detail::check_meaning(*this);
    if (part.width == 0 || part.height == 0) return;
    detail::check_range("the width of the map's part", part.width, 1, max_width);
    detail::check_view("the map's part", part, part.width);

    const auto lay_out = [&](detail::Arena& arena) {
        return detail::MapReader(arena, *this, part.width, detail::pipelines_for({}));
    };
    const detail::Block memory = detail::allocate(detail::Arena::bytes_for(lay_out));
    detail::Arena arena(memory.get());
    detail::MapReader reader = lay_out(arena);
    for (int y = 0; y < part.height; ++y) reader.measure(part.rows_from(y), range);
}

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
