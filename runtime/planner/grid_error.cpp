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
        const double gain = 1 / resampler.ratio().value();
        for (int i = -reach; i <= reach; ++i) {
            const Resampler::Stencil output = resampler.stencil(point - i);
            firsts_[i + reach] = static_cast<int>(source.first_sample - output.first_sample) - last;
            for (int a = 0; a <= last; ++a) {
                for (int b = 0; b <= last; ++b) {
                    weights_[(i + reach) * count_ + last + a - b] +=
                        static_cast<float>(source.weights[a] * output.weights[b] * gain);
                }
            }
        }
    }

    /// Calls add(tap, weight) for each low-rate tap within `half` that reaches the image's tap i.
    template <typename Add>
    void on(int i, int half, const Add& add) const {
        const int first = firsts_[i + reach_];
        const float* weights = &weights_[(i + reach_) * count_];
        for (int m = std::max(first, -half); m < std::min(first + count_, half + 1); ++m)
            add(m, weights[m - first]);
    }

private:
    int reach_;
    int count_;
    Vector<int> firsts_;
    Vector<float> weights_;
};

}  // namespace

double largest_error(const TapGrid& low, const TapGrid& exact, const Resampler& across,
                     const Resampler& down) {
    const Point half = low.half();
    const Point reach{std::max(across.reach_of(half.x), exact.half().x),
                      std::max(down.reach_of(half.y), exact.half().y)};
    const int positions = std::min(8, std::max(across.ratio().pixels, down.ratio().pixels));
    // The work at the image's rate is all in loops along whole rows of floats, which vectorise.
    const int width = 2 * reach.x + 1;
    TapGrid widened({reach.x, half.y});
    Vector<float> errors(width);
    Vector<float> worst(width);
    for (int position = 0; position < positions; ++position) {
        const Influence columns(across, across.pixel_at(position, positions), reach.x);
        const Influence rows(down, down.pixel_at(position, positions), reach.y);
        for (int j = -half.y; j <= half.y; ++j) {
            const float* taps = &low.at(0, j);
            for (int i = -reach.x; i <= reach.x; ++i) {
                float sum = 0;
                columns.on(i, half.x, [&](int m, float weight) { sum += weight * taps[m]; });
                widened.at(i, j) = sum;
            }
        }
        for (int j = -reach.y; j <= reach.y; ++j) {
            std::fill(errors.begin(), errors.end(), 0.0F);
            if (std::abs(j) <= exact.half().y) {
                std::copy_n(&exact.at(-exact.half().x, j), exact.width(),
                            &errors[reach.x - exact.half().x]);
            }
            rows.on(j, half.y, [&](int m, float weight) {
                const float* taps = &widened.at(-reach.x, m);
                for (int i = 0; i < width; ++i) errors[i] -= weight * taps[i];
            });
            for (int i = 0; i < width; ++i) worst[i] = std::max(worst[i], std::abs(errors[i]));
        }
    }
    return *std::max_element(worst.begin(), worst.end()) / exact.peak();
}

}  // namespace phasorblur::detail
