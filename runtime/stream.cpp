#include "phasorblur/stream.hpp"

#include <algorithm>
#include <exception>
#include <string>
#include <utility>

#include "checks.hpp"
#include "engine/strips.hpp"
#include "job.hpp"

namespace phasorblur {
namespace {

using detail::Arena;
using detail::Heap;
using detail::Job;
using detail::Scheme;
using detail::Strips;

/// A Stream::State lies at the start of its memory, in this many bytes.
constexpr std::size_t state_bytes = 4096;

int workers_for(const Job& job) {
    // Another radius may be cut into more strips, though none narrower than this.
    const int most_strips = job.reserve.radii.empty()
                                ? static_cast<int>(job.scheme.main.strips.size())
                                : std::max(1, job.layout.width / (2 * detail::granule));
    return std::min(job.options.threads, most_strips);
}

}  // namespace

std::size_t detail::stream_bytes(const Job& job) {
    Arena counter;
    for (const std::size_t part : {state_bytes, job.reserve.table_bytes, job.reserve.work_bytes})
        counter.take<std::byte>(part);
    return counter.used() + Arena::alignment;
}

class Stream::State {
public:
    /// Makes a state inside `memory`, which has stream_bytes(). `owner` is null if that is lent.
    static State* make(const std::shared_ptr<const Job>& job, void* memory, detail::Block owner,
                       const Pool& pool) {
        static_assert(sizeof(State) <= state_bytes);
        std::size_t room = Arena::alignment;
        Arena arena(static_cast<std::byte*>(std::align(Arena::alignment, 0, memory, room)));
        std::byte* place = arena.take<std::byte>(state_bytes);
        auto* state = new (place) State(job, arena, pool);
        state->owner_ = std::move(owner);
        return state;
    }

    static void destroy(State* state) {
        const detail::Block owner = std::move(state->owner_);
        state->~State();
    }

    void reset() {
        failure_ = nullptr;
        empty_ = false;
        strips_->start();
    }

    int push(ConstView rows) {
        check(rows, job_->layout.format);
        const int count = std::min(rows.height, rows_wanted());
        if (count > 0) strips_->push(rows, count, workers_);
        return count;
    }

    void finish() {
        const detail::Index pushed = strips_->rows_taken();
        if (job_->layout.height != unknown_height) {
            if (pushed == job_->layout.height) return;
            throw Error(Error::Code::invalid_state,
                        "the input ended after " + std::to_string(pushed) + " of " +
                            std::to_string(job_->layout.height) + " rows");
        }
        empty_ = pushed == 0;
        if (!empty_) strips_->cut_short(workers_);
    }

    int pull(View rows) {
        check(rows, detail::output_format_of(job_->layout));
        const int count = std::min(rows.height, rows_ready());
        if (count > 0) strips_->pull(rows, count, workers_);
        return count;
    }

    /// A stream has read a row, in every strip, before it writes that row.
    Report run(ConstView input, View output) {
        const Layout& layout = job_->layout;
        if (layout.height == unknown_height)
            throw Error(Error::Code::invalid_argument, "run() needs a plan of known height");
        detail::check_view("the input", input, layout.width, layout.height);
        detail::check_view("the output", output, layout.width, layout.height);
        detail::check_chroma("the input", input, layout.format);
        detail::check_chroma("the output", output, detail::output_format_of(layout));
        check_between_images("a whole image can be run");
        if (done()) reset();
        for (int taken = 0, given = 0; !done();) {
            if (taken < input.height) taken += push(input.rows_from(taken));
            given += pull(output.rows_from(given));
        }
        return report();
    }

    void set_radius(double radius) {
        if (job_->reserve.radii.empty())
            throw Error(Error::Code::invalid_state, "a new radius needs a plan with a max_radius");
        detail::check_range("radius", radius, 0, job_->options.max_radius);
        check_between_images("the radius can change");
        if (radius == radius_) return reset();
        try {
            if (!adopt(radius) && !adopt(job_->reserve.nearest(radius))) throw std::bad_alloc();
        } catch (...) {
            lay_out();
            throw;
        }
        lay_out();
    }

    [[nodiscard]] double radius() const { return radius_; }
    [[nodiscard]] int rows_wanted() const { return empty_ ? 0 : strips_->rows_wanted(); }
    [[nodiscard]] int rows_ready() const { return strips_->rows_ready(); }
    [[nodiscard]] bool done() const { return empty_ || strips_->done(); }
    [[nodiscard]] Report report() const { return {strips_->non_finite_samples()}; }

    /// Makes a call, unless an earlier one failed, and remembers its failure.
    template <typename Call>
    auto guarded(Call call) {
        if (failure_) std::rethrow_exception(failure_);
        try {
            return call();
        } catch (...) {
            failure_ = std::current_exception();
            throw;
        }
    }

private:
    State(const std::shared_ptr<const Job>& job, Arena& arena, const Pool& pool)
        : job_(job),
          tables_(arena.take<std::byte>(job->reserve.table_bytes), job->reserve.table_bytes),
          work_(arena.take<std::byte>(job->reserve.work_bytes)),
          radius_(job->options.radius),
          workers_(workers_for(*job), pool) {
        lay_out();
    }

    void lay_out() {
        Arena arena(work_);
        strips_.emplace(arena, own_scheme_ ? *own_scheme_ : job_->scheme);
        reset();
    }

    /// Plans where the strips were, and keeps the result if there is room for it.
    bool adopt(double radius) try {
        const detail::Reserve& reserve = job_->reserve;
        Heap scratch(work_, reserve.work_bytes);
        const Heap::Scope planning(scratch);
        const Scheme scheme = job_->scheme_at(radius);
        if (scratch.used() > reserve.table_bytes || Strips::bytes(scheme) > reserve.work_bytes)
            return false;

        const Heap::Scope keeping(tables_);
        own_scheme_.emplace(scheme);
        radius_ = radius;
        return true;
    } catch (const std::bad_alloc&) {
        return false;
    }

    void check(ConstView rows, const Format& format) const {
        if (rows.height == 0) return;
        detail::check_view("the rows", rows, job_->layout.width);
        detail::check_chroma("the rows", rows, format);
    }

    void check_between_images(const char* action) const {
        if (failure_) std::rethrow_exception(failure_);
        if (done() || strips_->rows_taken() == 0) return;
        throw Error(Error::Code::invalid_state,
                    std::string(action) + " only between images: pull the rest, or reset");
    }

    detail::Block owner_;
    std::shared_ptr<const Job> job_;
    Heap tables_;
    std::byte* work_;
    double radius_;
    std::optional<Scheme> own_scheme_;  // once the radius has changed
    std::optional<Strips> strips_;
    detail::Workers workers_;
    bool empty_ = false;  // the input ended with no rows
    std::exception_ptr failure_;
};

namespace {

void check_streamable(const detail::Job& job) {
    if (job.device)
        throw Error(Error::Code::unsupported,
                    "a stream runs on the cpu, not on " + job.options.device);
}

}  // namespace

void Stream::Destroy::operator()(State* state) const {
    State::destroy(state);
}

Stream::Stream(const Plan& plan, const Pool& pool) {
    check_streamable(*plan.job_);
    detail::Block block = detail::allocate(detail::stream_bytes(*plan.job_));
    void* memory = block.get();
    state_.reset(State::make(plan.job_, memory, std::move(block), pool));
}

Stream::Stream(const Plan& plan, void* memory, std::size_t bytes, const Pool& pool) {
    check_streamable(*plan.job_);
    if (memory == nullptr) throw Error(Error::Code::invalid_argument, "the memory is null");
    detail::check_bytes(plan.bytes(), bytes);
    state_.reset(State::make(plan.job_, memory, nullptr, pool));
}

Stream::Stream(Stream&& other) noexcept = default;
Stream& Stream::operator=(Stream&& other) noexcept = default;
Stream::~Stream() = default;

int Stream::push(ConstView rows) {
    return state_->guarded([&] { return state_->push(rows); });
}
void Stream::finish() {
    state_->guarded([&] { state_->finish(); });
}
int Stream::pull(View rows) {
    return state_->guarded([&] { return state_->pull(rows); });
}
Report Stream::run(ConstView input, View output) {
    return state_->run(input, output);
}

int Stream::rows_wanted() const {
    return state_->rows_wanted();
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
void Stream::set_radius(double radius) {
    state_->set_radius(radius);
}
double Stream::radius() const {
    return state_->radius();
}

}  // namespace phasorblur
