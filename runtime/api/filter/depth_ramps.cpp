#include "api/filter/depth_ramps.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

namespace phasorblur::detail {
namespace {

/// Along a ramp, each depth is more than this many times the one before. Few surfaces are so steep.
constexpr float ramp_growth = 1.03F;
/// The last step may be as small as this fraction, if it stands out from the surface's own slope.
constexpr float least_ramp_step = 0.002F;

/// The depths in a straight line, starting beside an empty pixel.
using DepthProfile = std::array<float, longest_ramp + 2>;

/// How many of them are a ramp. The next one is its top.
int ramp_length(const DepthProfile& profile) {
    const auto grows = [&](int i) { return profile[i + 1] > ramp_growth * profile[i]; };
    int top = 0;
    while (top < longest_ramp && grows(top)) ++top;
    if (top == longest_ramp) return grows(top) ? 0 : top;
    const float slope = std::abs(profile[top + 2] - profile[top + 1]);
    const float step = profile[top + 1] - profile[top];
    return step > least_ramp_step * profile[top] && step > 2 * slope ? top + 1 : top;
}

}  // namespace

void level_ramps(std::vector<float>& depths, Point size) {
    const auto is_empty = [](float depth) { return depth <= 0; };
    if (std::none_of(depths.begin(), depths.end(), is_empty)) return;
    const std::vector<float> stored = depths;
    const auto index = [&](int x, int y) { return static_cast<std::size_t>(y) * size.x + x; };
    const auto level_from = [&](Point start, Point step) {
        DepthProfile profile;
        for (int i = 0; i < static_cast<int>(profile.size()); ++i) {
            const int x = start.x + i * step.x;
            const int y = start.y + i * step.y;
            profile[i] = x >= 0 && x < size.x && y >= 0 && y < size.y ? stored[index(x, y)] : NAN;
        }
        const int length = ramp_length(profile);
        for (int i = 0; i < length; ++i) {
            float& depth = depths[index(start.x + i * step.x, start.y + i * step.y)];
            depth = std::max(depth, profile[length]);
        }
    };
    for (const Point step : {Point{1, 0}, Point{1, 1}, Point{0, 1}, Point{-1, 1}}) {
        for (int y = 0; y < size.y - step.y; ++y) {
            const float* row = &stored[index(0, y)];
            const float* next = &stored[index(0, y + step.y)];
            for (int x = std::max(-step.x, 0); x < size.x - std::max(step.x, 0); ++x) {
                const bool enters = row[x] <= 0;
                if (enters == (next[x + step.x] <= 0)) continue;
                enters ? level_from({x + step.x, y + step.y}, step)
                       : level_from({x, y}, {-step.x, -step.y});
            }
        }
    }
}

void PremultipliedDepth::add(const float* depths, const float* alphas, int count) {
    const auto within = [](float factor, float a, float b) {
        return a < factor * b && b < factor * a;
    };
    for (int x = 1; x < count; ++x) {
        const float left = alphas[x - 1];
        const float right = alphas[x];
        if (left <= 0 || right <= 0 || within(1.25F, left, right)) continue;
        proportional_ += within(1.05F, depths[x - 1] * right, depths[x] * left) ? 1 : 0;
        level_ += within(1.05F, depths[x - 1], depths[x]) ? 1 : 0;
    }
}

}  // namespace phasorblur::detail
