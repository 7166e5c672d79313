#include "focus/focus_stream.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <utility>
#include <vector>

#include "checks.hpp"
#include "engine/flush_denormals.hpp"
#include "engine/workers.hpp"
#include "focus/panel.hpp"

namespace phasorblur {
namespace detail {
namespace {

int team_size(const FocusBlueprint& blueprint) {
    return std::min(blueprint.threads, blueprint.panels);
}

struct Bytes {
    std::size_t arena;
    std::size_t objects;
};

Bytes count_bytes(const FocusBlueprint& blueprint) {
    Arena counter;
    const Scene scene(counter, blueprint);
    for (int i = 0; i < team_size(blueprint); ++i) const Easel easel(counter, blueprint);
    std::size_t objects = 0;
    for (int i = 0; i < blueprint.panels; ++i)
        objects += Panel(counter, blueprint, scene, blueprint.panel(i)).own_bytes();
    return {counter.used(), objects};
}

}  // namespace

std::size_t stream_bytes(const FocusBlueprint& blueprint) {
    const Bytes bytes = count_bytes(blueprint);
    return bytes.arena + bytes.objects;
}

}  // namespace detail

using detail::Index;

/// It goes down in strides: it takes all the rows that a stride needs, and then gives the stride.
/// Rows are rendered as they are pulled, straight into the caller's memory.
class FocusStream::State {
public:
    explicit State(std::shared_ptr<const detail::FocusBlueprint> blueprint)
        : blueprint_(std::move(blueprint)),
          memory_(detail::allocate(detail::count_bytes(*blueprint_).arena)),
          arena_(memory_.get()),
          scene_(arena_, *blueprint_),
          workers_(detail::team_size(*blueprint_)) {
        for (int i = 0; i < workers_.count(); ++i) easels_.emplace_back(arena_, *blueprint_);
        for (int i = 0; i < blueprint_->panels; ++i)
            panels_.emplace_back(arena_, *blueprint_, scene_, blueprint_->panel(i));
        reset();
    }

    void reset() {
        failure_ = nullptr;
        non_finite_samples_ = 0;
        pushed_ = map_pushed_ = surveyed_ = pulled_ = 0;
        scene_.start();
        for (const detail::Easel& easel : easels_) easel.start();
        for (detail::Panel& panel : panels_) panel.start();
    }

    int push(ConstView rows) {
        const int count = usable("the rows", rows, blueprint_->layout.width, rows_wanted());
        share_out(count, count >= detail::scene_band_rows, [&](int y, int /*worker*/) {
            scene_.take_light(rows.rows_from(y), pushed_ + y);
            non_finite_samples_ += blueprint_->pixels.count_non_finite(rows.rows_from(y));
        });
        pushed_ += count;
        return count;
    }

    int push_map(ConstView rows) {
        const int count = usable("the map's rows", rows, blueprint_->map.width, map_rows_wanted());
        const detail::FlushDenormals flush;
        for (int y = 0; y < count; ++y) scene_.take_map(rows.rows_from(y), map_pushed_++);
        return count;
    }

    int pull(View rows) {
        rows.height = usable("the rows", rows, blueprint_->layout.width, rows_ready());
        if (rows.height == 0) return 0;
        if (const detail::Range fresh{surveyed_, blueprint_->places_for(stride_end())};
            fresh.size() > 0) {
            share_out(blueprint_->panels, true,
                      [&](int i, int /*worker*/) { panels_[i].survey(fresh); });
            surveyed_ = fresh.end;
        }
        share_out(blueprint_->panels, true,
                  [&](int i, int worker) { panels_[i].render(pulled_, rows, easels_[worker]); });
        pulled_ += rows.height;
        return rows.height;
    }

    [[nodiscard]] int rows_wanted() const {
        return static_cast<int>(blueprint_->light_for(stride_end()) - pushed_);
    }
    [[nodiscard]] int map_rows_wanted() const {
        return static_cast<int>(blueprint_->map_for(stride_end()) - map_pushed_);
    }
    [[nodiscard]] int rows_ready() const {
        return rows_wanted() + map_rows_wanted() > 0 ? 0 : static_cast<int>(stride_end() - pulled_);
    }
    [[nodiscard]] bool done() const { return pulled_ == blueprint_->layout.height; }
    [[nodiscard]] Report report() const { return {non_finite_samples_}; }

    /// Makes a call, unless an earlier one failed, and remembers its failure.
    template <typename Call>
    int guarded(Call call) {
        if (failure_) std::rethrow_exception(failure_);
        try {
            return call();
        } catch (...) {
            failure_ = std::current_exception();
            throw;
        }
    }

private:
    [[nodiscard]] Index stride_end() const {
        constexpr int stride = detail::FocusBlueprint::stride_rows;
        return std::min<Index>((pulled_ / stride + 1) * stride, blueprint_->layout.height);
    }

    static int usable(const char* name, ConstView rows, int width, int most) {
        if (rows.height != 0) detail::check_view(name, rows, width);
        return std::min(rows.height, most);
    }

    /// Calls job(item, worker) for each item. Panels differ in cost, so the first free worker takes
    /// the next.
    template <typename Job>
    void share_out(int items, bool threaded, const Job& job) {
        std::atomic<int> next{0};
        const auto work = [&](int worker) {
            const detail::FlushDenormals flush;
            for (int item = next++; item < items; item = next++) job(item, worker);
        };
        threaded&& workers_.count() > 1 ? workers_.run(work) : work(0);
    }

    std::shared_ptr<const detail::FocusBlueprint> blueprint_;
    detail::Block memory_;
    detail::Arena arena_;
    detail::Scene scene_;
    std::vector<detail::Easel> easels_;
    std::vector<detail::Panel> panels_;
    detail::Workers workers_;

    // Counts of rows.
    Index pushed_ = 0;
    Index map_pushed_ = 0;
    Index surveyed_ = 0;
    Index pulled_ = 0;
    std::atomic<std::int64_t> non_finite_samples_{0};
    std::exception_ptr failure_;
};

FocusStream::FocusStream(const FocusPlan& plan)
    : state_(std::make_unique<State>(plan.blueprint_)) {}
FocusStream::FocusStream(FocusStream&& other) noexcept = default;
FocusStream& FocusStream::operator=(FocusStream&& other) noexcept = default;
FocusStream::~FocusStream() = default;

int FocusStream::push(ConstView rows) {
    return state_->guarded([&] { return state_->push(rows); });
}
int FocusStream::push_map(ConstView rows) {
    return state_->guarded([&] { return state_->push_map(rows); });
}
int FocusStream::pull(View rows) {
    return state_->guarded([&] { return state_->pull(rows); });
}

int FocusStream::rows_wanted() const {
    return state_->rows_wanted();
}
int FocusStream::map_rows_wanted() const {
    return state_->map_rows_wanted();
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

}  // namespace phasorblur
