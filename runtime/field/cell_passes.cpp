// Runs a field's own taps in a strip.
#include <utility>

#include "engine/recent_rows.hpp"
#include "field/passes.hpp"

namespace phasorblur::detail {
namespace {

struct CellPasses final : Passes {
    CellPasses(Boxed<FieldTaps> own_taps, Point half)
        : Passes(half, tile_columns), taps(std::move(own_taps)) {}

    [[nodiscard]] Range reads(Range columns) const override {
        const Range read = Passes::reads(columns);
        return {read.begin, read.end + tile_columns};
    }
    [[nodiscard]] int revisited_rows() const override { return 2 * half_height; }
    PassStage* lay_out(Arena& arena, const PassArea& area) const override;
    void describe(Json& stage) const override { stage.text("stage", "cell passes"); }

    Boxed<FieldTaps> taps;
};

class CellStage final : public PassStage {
public:
    CellStage(Arena& arena, const CellPasses& passes, const PassArea& area)
        : PassStage(arena, area, passes.half_height, Style::writes),
          passes_(&passes),
          recent_(arena, 2 * passes.half_height + area.band_rows) {}

private:
    void convolve(const Ring& input, const Slot* slots, Range rows,
                  const Upcoming& /*upcoming*/) override {
        recent_.add(rows, slots);
        const Point half{passes_->half_width, passes_->half_height};
        const Index left = columns().begin;
        // Rows go together as far as their slots follow one another.
        for (Range rest = made_by(rows); rest.size() > 0;) {
            const int capacity = ring().capacity();
            const int count =
                std::min(rest.size(), capacity - static_cast<int>(modulo(rest.begin, capacity)));
            const SlottedRows window{input.at(left - half.x, 0), input.channel_stride(),
                                     input.channels(), recent_.from(rest.begin - half.y),
                                     count + 2 * half.y};
            const Region output{ring().at(left, ring().slot(rest.begin)),
                                {in_tiles(columns().size()), count},
                                input.channels(),
                                ring().spare() / capacity,
                                ring().channel_stride()};
            passes_->taps->convolve(window, half, output,
                                    {static_cast<int>(left), static_cast<int>(rest.begin)}, false);
            rest.begin += count;
        }
    }

    const CellPasses* passes_;
    RecentRows recent_;
};

PassStage* CellPasses::lay_out(Arena& arena, const PassArea& area) const {
    return arena.make<CellStage>(arena, *this, area);
}

double cost_of_cells(Footprint taps) {
    return (2.0 * taps.half_width + 1) * (2.0 * taps.half_height + 1);
}

}  // namespace

const Method cell_method = {"cells", Prices::sums, false, true, 1, nullptr, cost_of_cells};

Boxed<Passes> make_cell_passes(Boxed<FieldTaps> taps, Point half) {
    return Boxed<Passes>::make<CellPasses>(std::move(taps), half);
}

}  // namespace phasorblur::detail
