// Stream and FocusStream, which are the same stream over two executors.
#include "phasorblur/stream.hpp"

#include "api/plan_state.hpp"
#include "api/stream_state.hpp"
#include "base/checks.hpp"
#include "run/blur_executor.hpp"

namespace phasorblur {
namespace {

using detail::Input;
using detail::StreamState;

std::shared_ptr<const detail::Executable> streamable(
    const std::shared_ptr<const detail::PlanState>& plan) {
    if (!plan->device) return {plan, &plan->blur};
    throw Error(Error::Code::unsupported,
                "a stream runs on the cpu, not on " + plan->blur.options.device);
}

detail::BlurExecutor& blur_in(const StreamState& state) {
    return static_cast<detail::BlurExecutor&>(state.executor());
}

}  // namespace

Stream::Stream(const Plan& plan, const Pool& pool)
    : state_(StreamState::make(streamable(plan.state_), nullptr, pool)) {}

Stream::Stream(const Plan& plan, void* memory, std::size_t bytes, const Pool& pool) {
    auto executable = streamable(plan.state_);
    if (memory == nullptr) detail::refuse("the memory is null");
    detail::check_bytes(plan.bytes(), bytes);
    state_.reset(StreamState::make(std::move(executable), memory, pool));
}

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
    return state_->executor().report();
}
void Stream::reset() {
    state_->reset();
}
void Stream::finish() {
    state_->finish();
}
Report Stream::run(ConstView input, View output) {
    return state_->run(input, {}, output);
}
double Stream::radius() const {
    return blur_in(*state_).radius();
}
int Stream::delay_rows() const {
    return blur_in(*state_).frame().reach().delay_rows;
}

void Stream::set_radius(double radius) {
    detail::BlurExecutor& blur = blur_in(*state_);
    const double most = blur.plan().options.max_radius;
    if (most == 0)
        throw Error(Error::Code::invalid_state, "a new radius needs a plan with a max_radius");
    detail::check_range("radius", radius, 0, most);
    state_->check_between_images("the radius can change");
    try {
        blur.set_radius(radius);
    } catch (...) {
        reset();
        throw;
    }
    reset();
}

FocusStream::FocusStream(const FocusPlan& plan)
    : state_(StreamState::make({plan.state_, &plan.state_->scene}, nullptr, {})) {}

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
    return state_->executor().report();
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

}  // namespace phasorblur
