// Which part of a vertical resampler's matrix is not zero.
#pragma once

#include <algorithm>
#include <array>

#include "contract/buffer.hpp"
#include "contract/pipelines.hpp"

namespace phasorblur::detail {

/// For each group of output rows, the input rows that have a weight in it.
class RowSpans {
public:
    /// Of outputs. A decimator's sums hold a band at each rate, and a window.
    static constexpr int most_rows = most_band_rows + 4 * low_band_rows;

    /// `weights` are indexed (output row, input row), and the outputs are whole groups.
    RowSpans(const float* weights, int outputs, int inputs, int group) : groups_(outputs / group) {
        for (int i = 0; i < groups_; ++i) {
            const auto is_unused = [&](int input) {
                const float* first = weights + input * outputs + i * group;
                return std::all_of(first, first + group, [](float weight) { return weight == 0; });
            };
            std::array<int, 2> span{0, inputs};
            while (span[0] < span[1] && is_unused(span[0])) ++span[0];
            while (span[0] < span[1] && is_unused(span[1] - 1)) --span[1];
            spans_[i] = span;
        }
    }

    [[nodiscard]] Buffer buffer() const { return {spans_.data(), {2, groups_}}; }

private:
    int groups_;
    std::array<std::array<int, 2>, most_rows> spans_;
};

}  // namespace phasorblur::detail
