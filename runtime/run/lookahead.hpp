// Lamps and grain depend on the image round a pixel, so a stream that has them looks at its rows
// before its executor does:
//
//   rows ▶ measure ▶ wait, for lamps ▶ executor
#pragma once

#include <optional>

#include "run/executor.hpp"

namespace phasorblur::detail {

inline bool looks_ahead(const Options& options) {
    return options.lamps > 0 || options.grain != 0;
}

/// What that adds to a plan's delay.
inline int lookahead_rows(const Executable& plan) {
    return plan.options.lamps > 0 ? LampGains::lookahead_at(plan.largest_radius()) : 0;
}

/// The caller's rows as they are stored, while they wait.
class RowQueue {
public:
    RowQueue(Arena& arena, const Layout& layout, int capacity);

    /// How many rows after `end` it has room for, if those before `begin` have gone.
    [[nodiscard]] int room(Index begin, Index end) const;
    /// The first row of `rows` is the image's row y.
    void put(ConstView rows, Index y);
    /// Those rows, or as many of them as lie together.
    [[nodiscard]] ConstView rows(Range some) const;

private:
    /// Takes after the caller's rows, so that they can be copied whole.
    void arrange_like(ConstView rows);

    const Layout* layout_;
    int capacity_;
    View all_;
};

class Lookahead final : public RowFilter {
public:
    /// The executor outlives it, and is null only while the arena counts.
    Lookahead(Arena& arena, const Executable& plan, Executor* executor);

    void start() override;
    void cut_short(Workers& workers) override;

    [[nodiscard]] Index rows_taken(Input input) const override;
    [[nodiscard]] int rows_wanted(Input input) const override;
    void push(Input input, ConstView rows, int count, Workers& workers) override;

    [[nodiscard]] int rows_ready() const override { return executor_->rows_ready(); }
    void pull(View rows, int count, Workers& workers) override;
    [[nodiscard]] bool done() const override { return executor_->done(); }

private:
    /// Hands on the rows that have waited long enough.
    void drain(Workers& workers);

    const Executable* plan_;
    Executor* executor_;
    int most_held_ = 0;  // from the last row given to the last row taken
    FloatRow scratch_;
    std::optional<LampGains> lamps_;
    std::optional<RowQueue> queue_;
    std::optional<GrainMeter> grain_;

    Index taken_ = 0;
    Index given_ = 0;
    bool ended_ = false;       // no more rows will come
    bool cuts_short_ = false;  // and the executor is yet to be told so
};

}  // namespace phasorblur::detail
