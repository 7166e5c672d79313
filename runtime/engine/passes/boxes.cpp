// Runs the box passes. generators/cpu/box_passes.cpp has the algorithm and the tables' layout.
#include <algorithm>
#include <utility>

#include "engine/passes.hpp"
#include "engine/targets.hpp"

namespace phasorblur::detail {
namespace {

struct BoxPasses final : Passes {
    BoxPasses(Separable taps, const Pipelines& table) : Passes(taps), pipelines(&table) {
        // The pipeline adds to the rows above and below at every distance, even 0.
        for (Line& line : taps.down) line[0] /= 2;
        const int group = table.box_rows;
        const int rows = round_up(half_height + 1, group);
        weights.resize(static_cast<std::size_t>(rows) * (half_width + 1));
        for (int first = 0; first < rows; first += group) {
            Range run;
            for (int j = first; j < first + group; ++j) {
                distances.push_back(std::min(j, half_height));
                if (j > half_height) continue;
                const Line steps = steps_of(taps.row(j));
                for (std::size_t i = 0; i < steps.size(); ++i)
                    weights[i * rows + j] = static_cast<float>(steps[i]);
                const Range own = non_zero(steps);
                if (own.size() > 0) run = run.size() > 0 ? hull(run, own) : own;
            }
            runs.insert(runs.end(), {static_cast<int>(run.begin), run.size()});
        }
    }

    PassStage* lay_out(Arena& arena, const PassArea& area) const override;
    void describe(Json& stage) const override { stage.text("stage", "box passes"); }

    const Pipelines* pipelines;
    Vector<std::int32_t> runs;
    Vector<float> weights;
    Vector<int> distances;
};

class BoxStage final : public PassStage {
public:
    BoxStage(Arena& arena, const BoxPasses& passes, const PassArea& area)
        : PassStage(arena, area, passes.half_height),
          passes_(&passes),
          targets_(arena, passes.half_height, area.band_rows, passes.distances.size()) {}

private:
    void convolve(const Ring& input, const Slot* slots, Range rows,
                  const Upcoming& upcoming) override {
        const BoxPasses& boxes = *passes_;
        boxes.pipelines->box_passes(
            input.input(columns().begin), Buffer(slots, {rows.size()}),
            Buffer(boxes.runs.data(), {2, static_cast<int>(boxes.runs.size()) / 2}),
            Buffer(boxes.weights.data(),
                   {static_cast<int>(boxes.distances.size()), boxes.half_width + 1}),
            targets_.of(rows, boxes.distances, ring(), unreleased()),
            to_prefetch(upcoming.input, input.channels(), slots),
            to_prefetch(upcoming.output, input.channels(), slots), ring().output(columns()));
    }

    const BoxPasses* passes_;
    Targets targets_;
};

PassStage* BoxPasses::lay_out(Arena& arena, const PassArea& area) const {
    return arena.make<BoxStage>(arena, *this, area);
}

}  // namespace

Boxed<Passes> make_box_passes(Separable taps, const Pipelines& pipelines) {
    return Boxed<Passes>::make<BoxPasses>(std::move(taps), pipelines);
}

}  // namespace phasorblur::detail
