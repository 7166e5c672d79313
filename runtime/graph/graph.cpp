#include "graph/graph.hpp"

#include <algorithm>
#include <cstdlib>
#include <limits>

#include "graph/region.hpp"

namespace phasorblur::detail {

Graph::Graph(Point image, Border border, int band_rows, int span_columns)
    : image_(image), border_(border), band_rows_(band_rows), span_columns_(span_columns) {}

Range Graph::band_of(const Stage& stage, Index time) const {
    const Index step = step_at(stage.level);
    return {floor_divide(time - band_rows_, step) - stage.lag,
            floor_divide(time, step) - stage.lag};
}

Range Graph::rows_due(StageId id, Index time) const {
    return band_of(stages_[id], time).within({0, size_at(stages_[id].level, image_.y)});
}

Range Graph::rows_read(const Stage& reader, Link link, Index time) const {
    const Stage& input = stages_[link.from];
    Range rows = sources_of(band_of(reader, time), reader.level, input.level).widened(link.reach.y);
    // If the reader's first row reads only rows above the image, it must still wait for the row
    // that the border repeats there.
    rows.end += std::max<Index>(1 - sources_of({0, 1}, reader.level, input.level).end, 0);
    // The first row can read the last, so the reader waits for all of them, and all are kept.
    if (border_ == Border::wrap &&
        (link.reach.y > 0 || reader.level != input.level || input.ends_clamped))
        return rows.widened(size_at(input.level, image_.y));
    if (!input.bordered || border_ != Border::mirror || reader.level == 0) return rows;
    return {rows.begin - mirror_slack_at_end(input.level),
            rows.end + mirror_slack_at_start(input.level)};
}

Range Graph::lead_of(const Stage& reader, Link link) const {
    const Stage& input = stages_[link.from];
    // The pattern repeats with the coarser stage's step, and the reader runs at least once a
    // period.
    const Index period = std::max<Index>(step_at(std::max(reader.level, input.level)), band_rows_);
    const Index stride = std::max<Index>(step_at(reader.level), band_rows_);
    Range lead{std::numeric_limits<Index>::max(), std::numeric_limits<Index>::min()};
    for (Index time = 0; time < period; time += stride) {
        const Range read = rows_read(reader, link, time);
        const Index made = band_of(input, time).end;
        lead = hull(lead, {made - read.end, made - read.begin});
    }
    return lead;
}

template <typename Visit>
void Graph::each_reader(StageId id, const Visit& visit) const {
    for (const Stage& reader : stages_) {
        for (const Link link : reader.inputs) {
            if (link.from == id) visit(reader, link);
        }
    }
}

StageId Graph::add(Stage stage) {
    for (const Link link : stage.inputs) {
        if (link.from == no_stage) continue;
        // Raise the lag until the input is never behind. Steps are rounded down, to find the least
        // lag.
        for (Index lead = 0; (lead = lead_of(stage, link).begin) < 0;) {
            const Index pixels = (-lead - 1) * step_at(stages_[link.from].level);
            stage.lag += std::max<Index>(1, pixels / step_at(stage.level));
        }
    }
    stage.lag = ceil_divide(stage.lag, stage.lag_step) * stage.lag_step;
    stages_.push_back(stage);
    return size() - 1;
}

void Graph::size_rings() {
    for (StageId id = result(); id >= 0; --id) {
        Stage& stage = stages_[id];
        if (stage.lazy) {
            Index spare = std::numeric_limits<Index>::max();
            each_reader(id, [&](const Stage& reader, Link link) {
                spare = std::min(spare, lead_of(reader, link).begin);
            });
            stage.lag += spare;
        }

        const int band = band_rows_at(stage.level);
        const Index width = size_at(stage.level, image_.x);
        stage.ring_rows = band;
        each_reader(id, [&](const Stage& reader, Link link) {
            stage.ring_rows = std::max(stage.ring_rows, lead_of(reader, link).end);
            const Range read =
                sources_of({0, size_at(reader.level, image_.x)}, reader.level, stage.level)
                    .widened(link.reach.x);
            stage.margin =
                static_cast<int>(std::max<Index>({stage.margin, -read.begin, read.end - width}));
        });
        // The black row below the image is written along with the last one.
        if (stage.bordered && border_ == Border::zero) ++stage.ring_rows;
        // A band never wraps round its ring.
        stage.ring_rows = ceil_divide(stage.ring_rows, band) * band;
    }
}

Index Graph::first_time() const {
    Index time = std::numeric_limits<Index>::max();
    for (const Stage& stage : stages_) time = std::min(time, stage.lag * step_at(stage.level));
    return floor_divide(time, band_rows_) * band_rows_;
}

Point Graph::halo() const {
    std::vector<Point> halos;
    for (const Stage& stage : stages_) {
        Point halo;
        for (const Link link : stage.inputs) {
            if (link.from == no_stage) continue;
            const int level = stages_[link.from].level;
            // Downsampling and upsampling each reach less than 1.5 steps of the coarser level.
            const Index resampling = 3 * std::abs(step_at(level) - step_at(stage.level)) / 2;
            const auto through = [&](int Point::*axis) {
                const Index reach = halos[link.from].*axis + link.reach.*axis * step_at(level);
                return std::max(halo.*axis, static_cast<int>(reach + resampling + 1));
            };
            halo = {through(&Point::x), through(&Point::y)};
        }
        halos.push_back(halo);
    }
    return halos.back();
}

std::size_t Graph::scratch_floats() const {
    std::size_t most = 0;
    for (const Stage& stage : stages_) {
        const Range columns{0, std::min<Index>(span_columns_, size_at(stage.level, image_.x))};
        const Range span{0, in_tiles(columns.size())};
        const Range band{0, band_rows_at(stage.level)};
        std::size_t floats = Scratch::floats_for({span.size(), band.size()}, stage.band_scratch);
        for (const Link link : stage.inputs) {
            if (link.from == no_stage) continue;
            // Upsampling needs scratch for each level in between. An odd start can add a sample to
            // each.
            Point size{span.size(), band.size()};
            for (int level = stage.level + 1; level < stages_[link.from].level; ++level) {
                size = {in_tiles(size.x / 2 + 3), size.y / 2 + 2};
                floats += Scratch::floats_for(size, stages_[link.from].planes);
            }
        }
        if (const Link link = stage.inputs[0]; stage.window_scratch > 0) {
            const int level = stages_[link.from].level;
            floats += Scratch::floats_for(
                {in_tiles(sources_of(span, stage.level, level).widened(link.reach.x).size()),
                 sources_of(band, stage.level, level).widened(link.reach.y).size()},
                stage.window_scratch);
        }
        most = std::max(most, floats);
    }
    return most;
}

}  // namespace phasorblur::detail
