// A strip that starts when its layer comes into reach, keeps running while it stays there, and
// costs nothing otherwise.
#pragma once

#include <algorithm>
#include <optional>

#include "engine/strip.hpp"

namespace phasorblur::detail {

/// Its input comes from fill(columns, y, row), under the terms of Strip::take_row().
class LazyStrip {
public:
    LazyStrip(Arena& arena, const StripPlan& plan, Range columns)
        : strip_(arena, plan, columns), height_(plan.height.size) {}

    void stop() { next_row_.reset(); }

    /// Takes what it can of the rows before `end`, on its way to giving row 0.
    template <typename Fill>
    void prime(Index end, const Fill& fill) {
        seek(0);
        while (strip_.next_input() < end && strip_.rows_wanted() > 0) take(fill);
    }

    /// Gives use(i, row) each of `rows`, as Strip::give_rows() does.
    template <typename Fill, typename Use>
    void give(Range rows, const Fill& fill, const Use& use) {
        seek(rows.begin);
        for (int given = 0; given < rows.size();) {
            const int count = std::min(strip_.ready().size(), rows.size() - given);
            if (count == 0) {
                take(fill);
                continue;
            }
            strip_.give_rows(count, {}, [&](int /*i*/, FloatRow row) { use(given++, row); });
            advance();
        }
        next_row_ = rows.end;
    }

private:
    void seek(Index row) {
        if (next_row_ != row) strip_.start({row, height_});
        next_row_ = row;
    }
    template <typename Fill>
    void take(const Fill& fill) {
        const Index y = strip_.next_input();
        strip_.take_row([&](Range columns, FloatRow row) { fill(columns, y, row); });
        advance();
    }
    void advance() {
        Upcoming nothing;
        strip_.advance(nothing);
    }

    Strip strip_;
    Index height_;
    std::optional<Index> next_row_;
};

}  // namespace phasorblur::detail
