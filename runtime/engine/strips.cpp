#include "engine/strips.hpp"

#include <algorithm>
#include <type_traits>

namespace phasorblur::detail {

static_assert(std::is_trivially_destructible_v<Strip>);

Strips::Strips(Arena& arena, const Scheme& scheme)
    : height_(scheme.main.height.size),
      first_chroma_(static_cast<int>(scheme.main.strips.size())),
      count_(first_chroma_ + static_cast<int>(scheme.chroma ? scheme.chroma->strips.size() : 0)),
      strips_(arena.take<Strip>(count_)) {
    for (int i = 0; i < count_; ++i) {
        const Blueprint& blueprint = i < first_chroma_ ? scheme.main : *scheme.chroma;
        const Strip strip(arena, blueprint,
                          blueprint.strips[i < first_chroma_ ? i : i - first_chroma_]);
        if (strips_ != nullptr) new (strips_ + i) Strip(strip);
    }
}

std::size_t Strips::bytes(const Scheme& scheme) {
    Arena counter;
    const Strips strips(counter, scheme);
    return counter.used();
}

/// Calls job(strip, is_chroma). A strip stays with one worker, and so in one core's cache.
template <typename Job>
void Strips::each(Workers& workers, bool threaded, const Job& job) {
    const int team = threaded ? workers.count() : 1;
    const auto share = [&](int worker) {
        for (int i = worker; i < count_; i += team) job(strips_[i], i >= first_chroma_);
    };
    team > 1 ? workers.run(share) : share(0);
}

void Strips::start() {
    for (int i = 0; i < count_; ++i)
        strips_[i].start({0, i < first_chroma_ ? height_ : (height_ + 1) / 2});
}

void Strips::cut_short(Workers& workers) {
    each(workers, true, [](Strip& strip, bool) { strip.cut_short(); });
}

int Strips::rows_wanted() const {
    if (chroma() == nullptr) return main().rows_wanted();
    const Index end = 2 * (chroma()->next_input() + chroma()->rows_wanted());
    return static_cast<int>(std::min<Index>(main().rows_wanted(), end - rows_taken()));
}

void Strips::push(ConstView rows, int count, Workers& workers) {
    // A row of chroma comes with the first of its two rows.
    const auto odd = static_cast<int>(rows_taken() % 2);
    rows.chroma.phase = {0, odd};
    const int chroma_count = (count + odd + 1) / 2 - odd;
    // Rows that do not fill the ring are only decoded, which is not worth waking threads for.
    each(workers, count == rows_wanted(), [&](Strip& strip, bool is_chroma) {
        is_chroma ? strip.push(chroma_of(rows).rows_from(odd), chroma_count, 0)
                  : strip.push(rows, count, 0);
    });
}

int Strips::rows_ready() const {
    const Range ready = main().ready();
    return chroma() == nullptr ? ready.size() : ready.within({0, 2 * chroma()->ready().end}).size();
}

void Strips::pull(View rows, int count, Workers& workers) {
    // A row of chroma goes with the last of its two rows.
    const Index first = main().ready().begin;
    const Index end = first + count;
    rows.chroma.phase = {0, static_cast<int>(first % 2)};
    const auto chroma_count = static_cast<int>((end == height_ ? end + 1 : end) / 2 - first / 2);

    const bool much = count == rows_ready() || count >= low_band_rows;
    each(workers, much, [&](Strip& strip, bool is_chroma) {
        is_chroma ? strip.pull(chroma_of(rows), chroma_count, 0) : strip.pull(rows, count, 0);
    });
}

std::int64_t Strips::non_finite_samples() const {
    std::int64_t total = 0;
    for (int i = 0; i < count_; ++i) total += strips_[i].non_finite_samples();
    return total;
}

}  // namespace phasorblur::detail
