#include "planner/grid_error.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace phasorblur::detail {
namespace {

/// In one direction, for a point at one position: the contribution of each low-rate tap to the
/// effective full-rate taps, from -reach to reach.
class Influence {
public:
    Influence(const Resampler& resampler, Index point, int reach)
        : reach_(reach),
          count_(2 * resampler.taps() - 1),
          firsts_(2 * reach + 1),
          weights_(firsts_.size() * count_) {
        const Resampler::Stencil source = resampler.stencil(point);
        const int last = resampler.taps() - 1;
        for (int i = -reach; i <= reach; ++i) {
            const Resampler::Stencil output = resampler.stencil(point - i);
            firsts_[i + reach] = static_cast<int>(source.first_sample - output.first_sample) - last;
            for (int a = 0; a <= last; ++a) {
                for (int b = 0; b <= last; ++b) {
                    weights_[(i + reach) * count_ + last + a - b] +=
                        source.weights[a] * output.weights[b] / resampler.ratio().value();
                }
            }
        }
    }

    /// Calls add(tap, weight) for each low-rate tap within `half` that reaches the image's tap i.
    template <typename Add>
    void on(int i, int half, const Add& add) const {
        const int first = firsts_[i + reach_];
        const double* weights = &weights_[(i + reach_) * count_];
        for (int m = std::max(first, -half); m < std::min(first + count_, half + 1); ++m)
            add(m, weights[m - first]);
    }

private:
    int reach_;
    int count_;
    Vector<int> firsts_;
    Line weights_;
};

}  // namespace

double largest_error(const TapGrid& low, const TapGrid& exact, const Resampler& across,
                     const Resampler& down) {
    const Point half = low.half();
    const Point reach{std::max(across.reach_of(half.x), exact.half().x),
                      std::max(down.reach_of(half.y), exact.half().y)};
    const int positions = std::min(8, std::max(across.ratio().pixels, down.ratio().pixels));
    Line row(low.width());
    double worst = 0;
    for (int position = 0; position < positions; ++position) {
        const Influence columns(across, across.pixel_at(position, positions), reach.x);
        const Influence rows(down, down.pixel_at(position, positions), reach.y);
        for (int j = -reach.y; j <= reach.y; ++j) {
            std::fill(row.begin(), row.end(), 0.0);
            rows.on(j, half.y, [&](int m, double weight) {
                const float* taps = &low.at(-half.x, m);
                for (std::size_t i = 0; i < row.size(); ++i) row[i] += weight * taps[i];
            });
            for (int i = -reach.x; i <= reach.x; ++i) {
                const bool inside = std::abs(i) <= exact.half().x && std::abs(j) <= exact.half().y;
                double error = inside ? -exact.at(i, j) : 0;
                columns.on(i, half.x,
                           [&](int m, double weight) { error += weight * row[m + half.x]; });
                worst = std::max(worst, std::abs(error));
            }
        }
    }
    return worst / exact.peak();
}

}  // namespace phasorblur::detail
