#include "planner/cost.hpp"

#include <algorithm>

#include "pipelines.hpp"

namespace phasorblur::detail {
namespace {

constexpr int pair = 2;     // loading and adding the pair of samples at one distance
constexpr int scatter = 6;  // adding to the pair of rows at one distance

}  // namespace

double phasor_cost(int terms, int half_width, int half_height) {
    const int columns = half_width + 1;
    const int rows = half_height + 1;
    const int own = std::min({terms, columns, rows});
    const int mixed = rows - own;
    const auto sweeps = static_cast<int>(ceil_divide(own, most_terms));
    return own * (columns + mixed) + pair * sweeps * columns + scatter * (own + sweeps * mixed);
}

double box_cost(const Separable& taps) {
    constexpr int box = 7;  // with no multiplications to hide its unaligned loads behind
    double cost = box * taps.half_width();
    for (int j = 0; j <= taps.half_height(); ++j) {
        // Neighbouring rows share a run, which is a step longer than either needs.
        cost += non_zero(steps_of(taps.row(j))).size() + 1 + scatter;
    }
    return cost;
}

double resampling_cost(double across, double down, int taps) {
    constexpr int block = 16;    // outputs that share their inputs in a horizontal resampler
    constexpr int traffic = 24;  // the extra trips through the cache
    const double vertical = 2 * (taps + low_band_rows / down);
    const double horizontal = (block + taps) + (block / across + taps);
    return vertical + (horizontal + traffic) / down;
}

}  // namespace phasorblur::detail
