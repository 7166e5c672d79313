// Stream and FocusStream, which are the same stream over different executors.
#include "phasorblur/stream.hpp"

#include "api/plan_state.hpp"
#include "api/stream_state.hpp"
#include "api/validation.hpp"
#include "base/checks.hpp"
#include "focus/defocus_executor.hpp"

namespace phasorblur {
namespace {

using detail::Input;
using detail::StreamState;

std::shared_ptr<const detail::Executable> streamable(
    const std::shared_ptr<const detail::PlanState>& plan) {
    return {plan, plan->executable};
}

/// For a FocusMap or a Matte.
template <typename Map>
bool same_shape(const Map& a, const Map& b) {
    return a.sample == b.sample && a.width == b.width && a.height == b.height;
}

StreamState* stream_in(std::shared_ptr<const detail::Executable> plan, void* memory,
                       std::size_t bytes, std::size_t needed, const Pool& pool) {
    if (memory == nullptr) detail::refuse("the memory is null");
    detail::check_bytes(needed, bytes);
    return StreamState::make(std::move(plan), memory, pool);
}

void check_new_radius(double radius, const Options& options) {
    if (options.max_radius == 0)
        throw Error(Error::Code::invalid_state, "a new radius needs a plan with a max_radius");
    detail::check_range("radius", radius, 0, options.max_radius);
}

}  // namespace

Stream::Stream(const Plan& plan, const Pool& pool)
    : state_(StreamState::make(streamable(plan.state_), nullptr, pool)) {}

Stream::Stream(const Plan& plan, void* memory, std::size_t bytes, const Pool& pool)
    : state_(stream_in(streamable(plan.state_), memory, bytes, plan.bytes(), pool)) {}

Stream::Stream(Stream&& other) noexcept = default;
Stream& Stream::operator=(Stream&& other) noexcept = default;
Stream::~Stream() = default;

int Stream::push(ConstView rows) {
    return state_->push(Input::image, rows);
}
int Stream::pull(View rows) {
    return state_->pull(rows);
}
int Stream::rows_wanted() const {
    return state_->rows_wanted(Input::image);
}
int Stream::rows_ready() const {
    return state_->rows_ready();
}
bool Stream::done() const {
    return state_->done();
}
Report Stream::report() const {
    return state_->report();
}
void Stream::reset() {
    state_->reset();
}
void Stream::finish() {
    state_->finish();
}
Report Stream::run(ConstView input, View output) {
    return state_->run(input, {}, {}, output);
}
double Stream::radius() const {
    return state_->executor().radius();
}
int Stream::delay_rows() const {
    return state_->executor().delay_rows() + detail::lookahead_rows(state_->plan());
}

void Stream::set_radius(double radius) {
    check_new_radius(radius, state_->plan().options);
    state_->change("the radius can change", [&] { state_->executor().set_radius(radius); });
}

void Stream::run_on_device(const DeviceView& input, const DeviceView& output, void* queue) {
    detail::check_device_frames(state_->plan().layout, state_->plan().options);
    state_->change("a whole image can be run",
                   [&] { state_->executor().run_on_device(input, output, queue); });
}

FocusStream::FocusStream(const FocusPlan& plan) : FocusStream(plan, Pool{}) {}

FocusStream::FocusStream(const FocusPlan& plan, const Pool& pool)
    : state_(StreamState::make({plan.state_, &plan.state_->plan}, nullptr, pool)) {}

FocusStream::FocusStream(const FocusPlan& plan, void* memory, std::size_t bytes, const Pool& pool)
    : state_(stream_in({plan.state_, &plan.state_->plan}, memory, bytes, plan.bytes(), pool)) {}

FocusStream::FocusStream(FocusStream&& other) noexcept = default;
FocusStream& FocusStream::operator=(FocusStream&& other) noexcept = default;
FocusStream::~FocusStream() = default;

int FocusStream::push(ConstView rows) {
    return state_->push(Input::image, rows);
}
int FocusStream::pull(View rows) {
    return state_->pull(rows);
}
int FocusStream::rows_wanted() const {
    return state_->rows_wanted(Input::image);
}
int FocusStream::rows_ready() const {
    return state_->rows_ready();
}
bool FocusStream::done() const {
    return state_->done();
}
Report FocusStream::report() const {
    return state_->report();
}
void FocusStream::reset() {
    state_->reset();
}
int FocusStream::push_map(ConstView rows) {
    return state_->push(Input::map, rows);
}
int FocusStream::map_rows_wanted() const {
    return state_->rows_wanted(Input::map);
}
Report FocusStream::run(ConstView input, ConstView map, View output) {
    return state_->run(input, map, {}, output);
}
int FocusStream::push_matte(ConstView rows) {
    return state_->push(Input::matte, rows);
}
int FocusStream::matte_rows_wanted() const {
    return state_->rows_wanted(Input::matte);
}
Report FocusStream::run(ConstView input, ConstView map, ConstView matte, View output) {
    return state_->run(input, map, matte, output);
}
int FocusStream::delay_rows() const {
    return state_->executor().delay_rows() + detail::lookahead_rows(state_->plan());
}

void FocusStream::refocus(const FocusMap& map, double radius) {
    auto& focus = static_cast<detail::DefocusExecutor&>(state_->executor());
    const detail::DefocusPlan& plan = focus.plan();
    check_new_radius(radius, plan.options);
    const FocusMap& first = plan.setting.optics.map;
    if (map.kind != first.kind || !same_shape(map, first))
        detail::refuse("a map of another kind, size or sample needs a new plan");
    if (map.matte ? !first.matte || !same_shape(*map.matte, *first.matte) : first.matte.has_value())
        detail::refuse("a matte that comes, goes or has another size or sample needs a new plan");
    detail::check_meaning(map);
    const detail::Setting setting(map, plan.layout.width, plan.options, radius);
    state_->change("the focus can change", [&] { focus.refocus(setting); });
}

}  // namespace phasorblur
