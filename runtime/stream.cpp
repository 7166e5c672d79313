#include "phasorblur/stream.hpp"

#include <algorithm>
#include <exception>
#include <string>
#include <vector>

#include "checks.hpp"
#include "engine/strip.hpp"
#include "engine/tiling.hpp"
#include "engine/workers.hpp"

namespace phasorblur {

using detail::Range;
using detail::Strip;

/// Strips side by side, kept in step.
class Stream::State {
public:
    explicit State(std::shared_ptr<const detail::Blueprint> blueprint)
        : State(detail::cut_into_strips(*blueprint, {0, blueprint->width.size}), blueprint) {}

    void reset() {
        failure_ = nullptr;
        empty_ = false;
        for (Strip& strip : strips_) strip.start({0, blueprint_->height.size});
    }

    int push(ConstView rows) {
        check(rows);
        const int count = std::min(rows.height, rows_wanted());
        rows.height = count;
        // Rows that do not fill the ring are only decoded, which is not worth waking threads for.
        if (count > 0)
            each_strip(count == rows_wanted(), [&](Strip& strip) { strip.push(rows, 0); });
        return count;
    }

    void finish() {
        const detail::Index pushed = strips_[0].next_input();
        if (blueprint_->layout.height != unknown_height) {
            if (pushed == blueprint_->layout.height) return;
            throw Error(Error::Code::invalid_state,
                        "the input ended after " + std::to_string(pushed) + " of " +
                            std::to_string(blueprint_->layout.height) + " rows");
        }
        empty_ = pushed == 0;
        if (!empty_) each_strip(true, [](Strip& strip) { strip.cut_short(); });
    }

    int pull(View rows) {
        check(rows);
        const int count = std::min(rows.height, rows_ready());
        rows.height = count;
        const bool much = count == rows_ready() || count >= detail::band_rows;
        if (count > 0) each_strip(much, [&](Strip& strip) { strip.pull(rows, 0); });
        return count;
    }

    [[nodiscard]] int rows_wanted() const { return empty_ ? 0 : strips_[0].rows_wanted(); }
    [[nodiscard]] int rows_ready() const { return strips_[0].ready().size(); }
    [[nodiscard]] bool done() const { return empty_ || strips_[0].done(); }

    [[nodiscard]] Report report() const {
        Report report;
        for (const Strip& strip : strips_) report.non_finite_samples += strip.non_finite_samples();
        return report;
    }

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
    State(const std::vector<Range>& columns,
          const std::shared_ptr<const detail::Blueprint>& blueprint)
        : blueprint_(blueprint),
          memory_(detail::allocate(detail::stream_bytes(*blueprint))),
          workers_(std::min(blueprint->threads, static_cast<int>(columns.size()))) {
        detail::Arena arena(memory_.get());
        strips_.reserve(columns.size());
        for (const Range range : columns) strips_.emplace_back(arena, *blueprint_, range);
        reset();
    }

    void check(ConstView rows) const {
        if (rows.height != 0) detail::check_view("the rows", rows, blueprint_->layout.width);
    }

    /// A strip stays with one worker, and so in one core's cache.
    template <typename Job>
    void each_strip(bool threaded, const Job& job) {
        const std::size_t team = threaded ? workers_.count() : 1;
        const auto share = [&](int worker) {
            for (std::size_t i = worker; i < strips_.size(); i += team) job(strips_[i]);
        };
        team > 1 ? workers_.run(share) : share(0);
    }

    std::shared_ptr<const detail::Blueprint> blueprint_;
    detail::Block memory_;
    std::vector<Strip> strips_;
    detail::Workers workers_;
    bool empty_ = false;  // the input ended with no rows
    std::exception_ptr failure_;
};

Stream::Stream(const Plan& plan) : state_(std::make_unique<State>(plan.blueprint_)) {}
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

}  // namespace phasorblur
