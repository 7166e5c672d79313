// Runs the direct passes. generators/cpu/direct_passes.cpp has the algorithm and the table's
// layout.
#include <algorithm>
#include <array>
#include <utility>

#include "engine/passes.hpp"
#include "engine/recent_rows.hpp"

namespace phasorblur::detail {
namespace {

struct DirectPasses final : Passes {
    DirectPasses(const TapGrid& grid, const Pipelines& table)
        : Passes(grid.half(), granule),
          pipelines(&table),
          reach(std::max(half_width, half_height)),
          taps(static_cast<std::size_t>(reach + 1) * (reach + 1)) {
        for (int j = 0; j <= half_height; ++j)
            std::copy_n(&grid.at(0, j), half_width + 1, &taps[j * (reach + 1)]);
    }

    /// The columns' sums are made in whole blocks too.
    [[nodiscard]] Range reads(Range columns) const override {
        const Range made = in_granules(columns);
        return {made.begin - reach, made.end + reach + granule};
    }
    [[nodiscard]] int revisited_rows() const override { return 2 * half_height; }
    PassStage* lay_out(Arena& arena, const PassArea& area) const override;
    void describe(Json& stage) const override { stage.text("stage", "direct passes"); }

    const Pipelines* pipelines;
    int reach;
    Vector<float> taps;
};

class DirectStage final : public PassStage {
public:
    DirectStage(Arena& arena, const DirectPasses& passes, const PassArea& area)
        : PassStage(arena, area, passes.half_height, Style::writes),
          passes_(&passes),
          recent_(arena, 2 * passes.half_height + area.band_rows) {}

private:
    void convolve(const Ring& input, const Slot* slots, Range rows,
                  const Upcoming& upcoming) override {
        recent_.add(rows, slots);
        const Range made = made_by(rows);
        if (made.size() == 0) return;
        std::array<Slot, most_band_rows> to{};
        ring().list_slots(made, made, to.data());
        const int half = passes_->half_height;
        passes_->pipelines->direct_passes[passes_->reach](
            input.input(columns().begin),
            Buffer(recent_.from(made.begin - half), {made.size() + 2 * half}), half,
            Buffer(passes_->taps.data(), {passes_->reach + 1, passes_->reach + 1}),
            Buffer(to.data(), {made.size()}),
            Prefetch(upcoming.input, input.channels(), slots).buffer(),
            Prefetch(upcoming.output, input.channels(), slots).buffer(),
            ring().output(in_granules(columns())));
    }

    const DirectPasses* passes_;
    RecentRows recent_;
};

PassStage* DirectPasses::lay_out(Arena& arena, const PassArea& area) const {
    return arena.make<DirectStage>(arena, *this, area);
}

}  // namespace

Boxed<Passes> make_direct_passes(Taps taps, const PassSetting& setting) {
    return Boxed<Passes>::make<DirectPasses>(grid_of(std::move(taps)), setting.pipelines);
}

}  // namespace phasorblur::detail
