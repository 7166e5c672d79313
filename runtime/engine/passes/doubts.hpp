// Which results of a transform cannot be trusted.
//
// A transform spreads its rounding error, about 1e-7 of its largest result, over all the others.
// That shows where black or faint light lies near bright light. Most such lights are small, and
// spikes.hpp keeps them out of the transforms. Each method mends what is then still in doubt.
#pragma once

#include <array>
#include <cstdint>

#include "engine/passes.hpp"
#include "engine/recent_rows.hpp"

namespace phasorblur::detail {

/// The most floats past a row's end that mending may read in the input, or overwrite in the
/// results.
inline constexpr int mending_overrun = 16;

/// Some rows of one segment's valid results.
struct Results {
    [[nodiscard]] float* at(Index column, Index row) const {
        return first + (column - columns.begin) + (row - rows.begin) * stride;
    }
    /// Those that lie in these columns and rows.
    [[nodiscard]] Results within(Range some_columns, Range some_rows) const {
        const Range across = some_columns.within(columns);
        const Range down = some_rows.within(rows);
        return {across, down, channel, at(across.begin, down.begin), stride};
    }

    Range columns;
    Range rows;
    int channel;
    float* first;
    int stride;  ///< In floats.
};

/// The least and the greatest magnitude in `count` rows.
inline std::array<float, 2> extremes_of(const Pipelines& pipelines, const float* first, int length,
                                        int count, int stride) {
    std::array<float, 2> magnitudes{};
    pipelines.extremes(Buffer(first, {0, length, 1}, {0, count, stride}),
                       Buffer(magnitudes.data(), {2}));
    return magnitudes;
}

/// For each tile of some results, 1 if it is in doubt and otherwise 0.
class Doubts {
public:
    /// There are at most mended_rows. Results under `noise_floor` are in doubt, unless they are
    /// zero crossings of signed data.
    Doubts(const Pipelines& pipelines, const Ring& input, const RecentRows& recent, Point half,
           const Results& results, float noise_floor)
        : count_(static_cast<int>(
              ceil_divide(results.columns.size(), mended_columns(pipelines.lanes)))) {
        const int width = count_ * mended_columns(pipelines.lanes);
        pipelines.find_doubtful(
            Buffer(input.at(results.columns.begin - half.x, 0, results.channel),
                   {0, width + 2 * half.x, 1}, {0, input.spare() + 1, 1}),
            Buffer(recent.from(results.rows.begin - half.y), {results.rows.size() + 2 * half.y}),
            half.x, noise_floor,
            Buffer(results.first, {0, width, 1}, {0, results.rows.size(), results.stride}),
            Buffer(tiles_.data(), {count_}));
    }

    [[nodiscard]] const std::uint8_t* begin() const { return tiles_.data(); }
    [[nodiscard]] const std::uint8_t* end() const { return tiles_.data() + count_; }

private:
    int count_;
    std::array<std::uint8_t, transform_lengths.back() / mended_columns(1)> tiles_;
};

}  // namespace phasorblur::detail
