// Runs the phasor passes. generators/cpu/phasor_passes.cpp has the algorithm and the tables'
// layout.
#include <algorithm>
#include <utility>

#include "engine/passes.hpp"
#include "engine/targets.hpp"

namespace phasorblur::detail {
namespace {

/// One call of the pipeline: as many terms as the registers hold.
struct Sweep {
    int terms;
    Vector<float> across;
    Vector<float> down;
    Vector<int> distances;  ///< The pivot row of each term, and then the mixed rows.
};

Vector<Sweep> sweeps_of(Separable taps, const Pipelines& pipelines) {
    // The pipelines apply each distance on both sides, even 0, so the centre tap is halved.
    for (Line& line : taps.across) line[0] /= 2;
    for (Line& line : taps.down) line[0] /= 2;
    const Vector<int> pivots = pivot(taps);
    Vector<int> mixed;
    for (int distance = 0; distance <= taps.half_height(); ++distance) {
        if (std::find(pivots.begin(), pivots.end(), distance) == pivots.end())
            mixed.push_back(distance);
    }

    Vector<Sweep> sweeps;
    const auto count = static_cast<int>(ceil_divide(taps.terms(), pipelines.sweep_terms));
    for (int i = 0; i < count; ++i) {
        const int first = taps.terms() * i / count;
        const int end = taps.terms() * (i + 1) / count;
        Sweep sweep{end - first, {}, {}, {pivots.begin() + first, pivots.begin() + end}};
        const auto append = [&](Vector<float>& table, const Vector<Line>& lines, int distance) {
            for (int k = first; k < end; ++k)
                table.push_back(static_cast<float>(lines[k][distance]));
        };
        for (int distance = 0; distance <= taps.half_width(); ++distance)
            append(sweep.across, taps.across, distance);
        for (const int distance : mixed) append(sweep.down, taps.down, distance);
        sweep.distances.insert(sweep.distances.end(), mixed.begin(), mixed.end());

        // Rows of zeros fill the last group.
        const std::size_t rows = round_up(static_cast<int>(mixed.size()), pipelines.mixed_rows);
        sweep.down.resize(std::max<std::size_t>(rows, pipelines.mixed_rows) * sweep.terms);
        sweep.distances.resize(rows + sweep.terms, taps.half_height());
        sweeps.push_back(std::move(sweep));
    }
    return sweeps;
}

struct PhasorPasses final : Passes {
    PhasorPasses(Separable taps, const Pipelines& table)
        : Passes({taps.half_width(), taps.half_height()}, granule),
          pipelines(&table),
          sweeps(sweeps_of(std::move(taps), table)) {}

    PassStage* lay_out(Arena& arena, const PassArea& area) const override;

    void describe(Json& stage) const override {
        int terms = 0;
        for (const Sweep& sweep : sweeps) terms += sweep.terms;
        stage.text("stage", "phasor passes").number("terms", terms);
    }

    const Pipelines* pipelines;
    Vector<Sweep> sweeps;  ///< The last has the most terms.
};

class PhasorStage final : public PassStage {
public:
    PhasorStage(Arena& arena, const PhasorPasses& passes, const PassArea& area)
        : PassStage(arena, area, passes.half_height, Style::adds),
          passes_(&passes),
          targets_(arena, passes.half_height, area.band_rows,
                   passes.sweeps.back().distances.size()) {}

private:
    void convolve(const Ring& input, const Slot* slots, Range rows,
                  const Upcoming& upcoming) override {
        for (const Sweep& sweep : passes_->sweeps) {
            const int mixed = static_cast<int>(sweep.distances.size()) - sweep.terms;
            const Upcoming fetched = &sweep == &passes_->sweeps.back() ? upcoming : Upcoming{};
            passes_->pipelines->phasor_passes[sweep.terms - 1](
                input.input(columns().begin), Buffer(slots, {rows.size()}),
                Buffer(sweep.across.data(), {sweep.terms, passes_->half_width + 1}),
                Buffer(sweep.down.data(), {sweep.terms, mixed}),
                targets_.of(rows, sweep.distances, ring(), unreleased()),
                Prefetch(fetched.input, input.channels(), slots).buffer(),
                Prefetch(fetched.output, input.channels(), slots).buffer(),
                ring().output(in_granules(columns())));
        }
    }

    const PhasorPasses* passes_;
    Targets targets_;
};

PassStage* PhasorPasses::lay_out(Arena& arena, const PassArea& area) const {
    return arena.make<PhasorStage>(arena, *this, area);
}

}  // namespace

Boxed<Passes> make_phasor_passes(Taps taps, const PassSetting& setting) {
    return Boxed<Passes>::make<PhasorPasses>(std::get<Separable>(std::move(taps)),
                                             setting.pipelines);
}

}  // namespace phasorblur::detail
