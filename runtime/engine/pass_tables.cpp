#include "engine/pass_tables.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

namespace phasorblur::detail {
namespace {

/// Rewrites weights, times `gain`, as half-precision floats at the start of the same memory.
void narrow([[maybe_unused]] Vector<float>& weights, [[maybe_unused]] float gain) {
#if defined(__aarch64__)
    for (std::size_t i = 0; i < weights.size(); ++i) {
        const __fp16 weight = weights[i] * gain;
        std::memcpy(reinterpret_cast<char*>(weights.data()) + i * sizeof weight, &weight,
                    sizeof weight);
    }
#endif
}

Vector<PassTables::Sweep> sweeps_of(Separable taps, const Pipelines& pipelines) {
    for (Line& line : taps.across) line[0] /= 2;
    const Vector<int> own = pivot(taps);
    Vector<int> mixed;
    for (int distance = 0; distance <= taps.half_height(); ++distance) {
        if (std::find(own.begin(), own.end(), distance) == own.end()) mixed.push_back(distance);
    }

    Vector<PassTables::Sweep> sweeps;
    const auto count = static_cast<int>(ceil_divide(taps.terms(), pipelines.sweep_terms));
    for (int i = 0; i < count; ++i) {
        const int first = taps.terms() * i / count;
        const int end = taps.terms() * (i + 1) / count;
        PassTables::Sweep sweep{end - first, {}, {}, {own.begin() + first, own.begin() + end}};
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
        if (pipelines.term_bits == 16) {
            narrow(sweep.across, half_gain);
            narrow(sweep.down, 1);
        }
        sweeps.push_back(std::move(sweep));
    }
    return sweeps;
}

PassTables::Boxes boxes_of(const Separable& taps, int group) {
    const int rows = round_up(taps.half_height() + 1, group);
    PassTables::Boxes boxes;
    boxes.weights.resize(static_cast<std::size_t>(rows) * (taps.half_width() + 1));
    for (int first = 0; first < rows; first += group) {
        Range run;
        for (int j = first; j < first + group; ++j) {
            boxes.distances.push_back(std::min(j, taps.half_height()));
            if (j > taps.half_height()) continue;
            const Line steps = steps_of(taps.row(j));
            for (std::size_t i = 0; i < steps.size(); ++i)
                boxes.weights[i * rows + j] = static_cast<float>(steps[i]);
            const Range own = non_zero(steps);
            if (own.size() > 0) run = run.size() > 0 ? hull(run, own) : own;
        }
        boxes.runs.insert(boxes.runs.end(), {static_cast<int>(run.begin), run.size()});
    }
    return boxes;
}

}  // namespace

PassTables::PassTables(Separable taps, Method method, const Pipelines& pipelines)
    : half_width(taps.half_width()), half_height(taps.half_height()) {
    // The pipelines add to the rows above and below at every distance, even 0.
    for (Line& line : taps.down) line[0] /= 2;
    if (method == Method::boxes) {
        boxes = boxes_of(taps, pipelines.box_rows);
    } else {
        sweeps = sweeps_of(std::move(taps), pipelines);
    }
}

std::size_t PassTables::most_distances() const {
    // The last sweep has the most terms.
    return boxes ? boxes->distances.size() : sweeps.back().distances.size();
}

}  // namespace phasorblur::detail
