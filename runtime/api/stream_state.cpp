#include "api/stream_state.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "api/validation.hpp"
#include "base/checks.hpp"

namespace phasorblur::detail {
namespace {

RowFilter* in_front_of(Executor* executor, const Executable& plan, Arena& arena) {
    if (!looks_ahead(plan.options)) return executor;
    return arena.make<Lookahead>(arena, plan, executor);
}

std::size_t arena_bytes(const Executable& plan) {
    return Arena::bytes_for([&](Arena& arena) {
        arena.take<StreamState>(1);
        in_front_of(plan.lay_out(arena), plan, arena);
    });
}

}  // namespace

std::size_t StreamState::bytes(const Executable& plan) {
    return Arena::alignment + arena_bytes(plan) + Workers::bytes(plan.workers());
}

StreamState* StreamState::make(std::shared_ptr<const Executable> plan, void* memory,
                               const Pool& pool) {
    AlignedMemory own_memory = memory == nullptr ? allocate(arena_bytes(*plan)) : nullptr;
    if (own_memory) memory = own_memory.get();
    std::size_t room = Arena::alignment;
    Arena arena(static_cast<std::byte*>(std::align(Arena::alignment, 0, memory, room)));
    auto* state = new (arena.take<StreamState>(1)) StreamState(std::move(plan), arena, pool);
    state->own_memory_ = std::move(own_memory);
    return state;
}

void EndStream::operator()(StreamState* state) const {
    const AlignedMemory memory = std::move(state->own_memory_);
    state->~StreamState();
}

StreamState::StreamState(std::shared_ptr<const Executable> plan, Arena& arena, const Pool& pool)
    : plan_(std::move(plan)),
      workers_(plan_->workers(), pool),
      executor_(plan_->lay_out(arena)),
      rows_(in_front_of(executor_, *plan_, arena)) {
    reset();
}

void StreamState::reset() {
    failure_ = nullptr;
    empty_ = false;
    faint_ = {};
    rows_->start();
}

/// Makes a call, unless an earlier one failed, and remembers its failure.
template <typename Call>
auto StreamState::latched(const Call& call) {
    if (failure_) std::rethrow_exception(failure_);
    try {
        return call();
    } catch (...) {
        failure_ = std::current_exception();
        throw;
    }
}

int StreamState::push(Input input, ConstView rows) {
    return latched([&] {
        if (rows.height == 0) return 0;
        if (input == Input::map) {
            check_view("the map's rows", rows, plan_->map_size->x);
        } else if (input == Input::matte) {
            check_view("the matte's rows", rows, matte_size().x);
        } else {
            check_view("the rows", rows, plan_->layout.width);
            check_chroma("the rows", rows, plan_->layout.format, plan_->layout.channels);
        }
        return take(input, rows);
    });
}

int StreamState::pull(View rows) {
    return latched([&] {
        if (rows.height == 0) return 0;
        check_view("the rows", rows, plan_->layout.width);
        check_chroma("the rows", rows, output_format_of(plan_->layout), plan_->layout.channels);
        return give(rows);
    });
}

void StreamState::finish() {
    latched([&] {
        const Index taken = rows_->rows_taken(Input::image);
        const int height = plan_->layout.height;
        if (height == unknown_height) {
            empty_ = taken == 0;
            if (!empty_) rows_->cut_short(workers_);
        } else if (taken != height) {
            throw Error(Error::Code::invalid_state, "the input ended after " +
                                                        std::to_string(taken) + " of " +
                                                        std::to_string(height) + " rows");
        }
    });
}

Report StreamState::run(ConstView image, ConstView map, ConstView matte, View output) {
    const Layout& layout = plan_->layout;
    if (layout.height == unknown_height) refuse("run() needs a plan of known height");
    check_view("the input", image, layout.width, layout.height);
    if (plan_->map_size) check_view("the map", map, plan_->map_size->x, plan_->map_size->y);
    if (plan_->matte_size || matte.data != nullptr)
        check_view("the matte", matte, matte_size().x, matte_size().y);
    check_view("the output", output, layout.width, layout.height);
    check_chroma("the input", image, layout.format, layout.channels);
    check_chroma("the output", output, output_format_of(layout), layout.channels);
    check_between_images("a whole image can be run");
    if (done()) reset();
    try {
        for (int taken = 0, mapped = 0, matted = 0, given = 0; !done();) {
            if (taken < image.height) taken += take(Input::image, image.rows_from(taken));
            if (mapped < map.height) mapped += take(Input::map, map.rows_from(mapped));
            if (matted < matte.height) matted += take(Input::matte, matte.rows_from(matted));
            given += give(output.rows_from(given));
        }
    } catch (...) {  // A GPU can fail, and the next frame may fare better.
        reset();
        throw;
    }
    return report();
}

Point StreamState::matte_size() const {
    if (!plan_->matte_size) refuse("the plan's map has no matte");
    return *plan_->matte_size;
}

int StreamState::take(Input input, ConstView rows) {
    const int count = std::min(rows.height, rows_wanted(input));
    if (count == 0) return 0;
    if (input == Input::image) faint_.look(plan_->layout, rows.crop({0, 0, rows.width, count}));
    rows_->push(input, rows, count, workers_);
    return count;
}

int StreamState::give(View rows) {
    const int count = std::min(rows.height, rows_ready());
    if (count > 0) rows_->pull(rows, count, workers_);
    return count;
}

int StreamState::rows_wanted(Input input) const {
    return empty_ ? 0 : rows_->rows_wanted(input);
}

void StreamState::check_between_images(const char* action) const {
    if (failure_) std::rethrow_exception(failure_);
    const bool begun = rows_->rows_taken(Input::image) > 0 ||
                       (plan_->map_size && rows_->rows_taken(Input::map) > 0) ||
                       (plan_->matte_size && rows_->rows_taken(Input::matte) > 0);
    if (done() || !begun) return;
    throw Error(Error::Code::invalid_state,
                std::string(action) + " only between images: pull the rest, or reset");
}

}  // namespace phasorblur::detail
