#include "refine.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include "newton.hpp"

namespace phasorblur::design {
namespace {

// Envelopes and phasors, times the target's area.
constexpr Interval envelope_limits = {0.25, 2000};
constexpr double fastest_phasor = 400;
/// Of the lifting Gaussian, in the same units. With 0 the ripple would be 40% less, but very bright
/// lights would have a square glow.
constexpr double lifting_envelope = 4;

/// Weights stay under about this, which leaves doubles ten digits after they cancel.
constexpr double largest_weight = 1e5;

Limits limits_of(const Goal& goal, std::size_t component) {
    const double unit = 1 / goal.target.area();
    const double lifting = lifting_envelope * unit;
    if (goal.non_negative && component == 0) return {{lifting, lifting}, {0, 0}};
    const double slowest = goal.non_negative ? 1.1 * lifting : envelope_limits.low * unit;
    return {{slowest, envelope_limits.high * unit},
            {-fastest_phasor * unit, fastest_phasor * unit}};
}

/// The factor by which the lifting Gaussian has decayed between the support and x. It stops growing
/// once x² is `most` areas beyond the support.
double fading(const Target& target, double x, double most) {
    return std::exp(lifting_envelope * std::clamp(x * x / target.area() - 1, 0.0, most));
}

/// A non-negative kernel's ripples make a glow round very bright lights, which the square of taps
/// cuts off. Errors count more towards that square's corners, so that the glow stays round.
double error_weight(const Goal& goal, double x) {
    return goal.non_negative ? fading(goal.target, x, 1) : 1;
}

/// The constraint profile ≥ 0 enters the norm as the error level - floor_weight · profile. That
/// equals the largest other error, `level`, just where the profile touches 0.
double floor_weight(const Goal& goal, double x) {
    return 4 * fading(goal.target, x, 10);
}

/// A few points for each ripple that a design of this size can have.
std::vector<double> grid(const Target& target, std::size_t components) {
    const double support = target.profile().support;
    const int count = 12 * static_cast<int>(components) + 24;
    std::vector<double> points;
    for (int i = 1; i < count; ++i) {
        // Ripples are about even in x², but some shapes have their detail near the centre. Beyond
        // the support they last for a while, so the points thin out and reach far.
        const double fraction = static_cast<double>(i) / count;
        points.push_back(support * std::sqrt(fraction * (0.3 + 0.7 * fraction)));
        points.push_back(support * std::sqrt(1 + 1.5 * fraction + 8 * std::pow(fraction, 8)));
    }
    for (const double corner : target.corners()) {
        for (const double offset : {-0.4, -0.15, 0.0, 0.15, 0.4}) {
            const double x = corner + offset * support / count;
            if (x >= 0) points.push_back(x);
        }
    }
    return points;
}

/// Adds points round the highest peaks. To the power p, a ripple cos θ is a narrow bell with a
/// deviation of θ = 1 / √p. Resolving that lets Newton's method see the peaks move.
void surround(std::vector<double>& points, const std::vector<Peak>& peaks, std::size_t most,
              int p) {
    if (peaks.empty()) return;
    std::vector<double> heights(peaks.size());
    std::transform(peaks.begin(), peaks.end(), heights.begin(),
                   [](Peak peak) { return peak.height; });
    std::sort(heights.rbegin(), heights.rend());
    const double least = std::max(heights[0] / 2, heights[std::min(most, heights.size()) - 1]);
    for (std::size_t i = 0; i < peaks.size(); ++i) {
        if (peaks[i].height < least) continue;
        const double x = peaks[i].x;
        points.push_back(x);
        if (p < 32) continue;  // The grid resolves the bell.
        const double before = i > 0 ? x - peaks[i - 1].x : 0;
        const double after = i + 1 < peaks.size() ? peaks[i + 1].x - x : 0;
        const double deviation = std::max(before, after) / (pi * std::sqrt(p));
        for (const double offset : {-3, -1, 1, 3})
            points.push_back(std::abs(x + offset * deviation));
    }
}

/// A design on its way through the stages of growing p.
class Refinement {
public:
    Refinement(const Goal& goal, Components components, double level)
        : goal_(goal), components_(std::move(components)), level_(level) {}

    /// Finds where the error peaks, between the samples and beyond them, for the next stage to
    /// sample.
    void find_peaks() {
        const Target& target = goal_.target;
        double end = reach(components_, level_ / 2);
        if (goal_.non_negative) end = std::max(end, 3 * target.profile().support);
        peaks_ = target.peaks(components_, end, Scan::quick, [&](double x, double value) {
            const double error = weighted_error(x, value);
            if (!goal_.non_negative) return error;
            return std::max(error, level_ - floor_weight(goal_, x) * value);
        });
    }

    void run_stage(int p, int steps, double tolerance) {
        const Problem problem = problem_for(p);
        minimise(problem, components_, steps, tolerance);
        level_ = min_ripple / 10;
        for (const Sample& sample : problem.samples) {
            level_ = std::max(level_, weighted_error(sample.x, evaluate(components_, sample.x)));
        }
        find_peaks();
    }

    [[nodiscard]] Candidate candidate() const {
        Components components = components_;
        if (!goal_.non_negative) return {components, highest(peaks_)};
        lift_clear_of_zero(goal_.target, components);
        const auto height = [this](double x, double value) { return weighted_error(x, value); };
        const double end =
            reach(components, level_ / error_weight(goal_, 2 * goal_.target.profile().support));
        return {components, highest(goal_.target.peaks(components, end, Scan::quick, height))};
    }

private:
    [[nodiscard]] double weighted_error(double x, double value) const {
        return error_weight(goal_, x) * std::abs(goal_.target.error(x, value));
    }

    [[nodiscard]] Problem problem_for(int p) const {
        constexpr double unlimited = std::numeric_limits<double>::infinity();
        const std::size_t count = components_.size();
        Problem problem;
        problem.p = p;
        problem.weight_cost = level_ / largest_weight;
        for (std::size_t k = 0; k < count; ++k) problem.limits.push_back(limits_of(goal_, k));

        std::vector<double> points = grid(goal_.target, count);
        surround(points, peaks_, 8 * count + 8, p);
        for (const double x : points) {
            const Interval allowed = goal_.target.allowed(x);
            problem.samples.push_back({x, allowed, error_weight(goal_, x)});
            // Least squares comes first, when the level is only a guess.
            if (goal_.non_negative && p > 2 && allowed.low < 2 * level_) {
                const double weight = floor_weight(goal_, x);
                problem.samples.push_back({x, {level_ / weight, unlimited}, weight});
            }
        }
        return problem;
    }

    const Goal& goal_;
    Components components_;
    double level_;  ///< The largest error at the last stage's samples.
    std::vector<Peak> peaks_;
};

}  // namespace

Candidate draft(const Goal& goal, Components guess) {
    for (std::size_t k = 0; k < guess.size(); ++k) {
        const auto [envelopes, phasors] = limits_of(goal, k);
        guess[k] = {std::clamp(guess[k].envelope, envelopes.low, envelopes.high),
                    std::clamp(guess[k].phasor, phasors.low, phasors.high), 0, 0};
    }
    Refinement refinement(goal, std::move(guess), 1e-4);
    for (const int p : {2, 4, 16, 64}) {
        refinement.run_stage(p, 24, 1e-4);
        if (!goal.keep_going()) break;
    }
    return refinement.candidate();
}

Candidate polish(const Goal& goal, const Candidate& draft) {
    // The ripple of the least p-norm is about (1 + 1 / p) times the least ripple.
    constexpr int last_p = 1 << 20;
    Candidate best = draft;
    Refinement refinement(goal, draft.components, draft.ripple);
    refinement.find_peaks();
    for (int p = 16; p <= last_p && goal.keep_going(); p *= 4) {
        refinement.run_stage(p, 300, 1e-4 / p);
        if (Candidate next = refinement.candidate(); next.ripple < best.ripple)
            best = std::move(next);
    }
    return best;
}

void lift_clear_of_zero(const Target& target, Components& components) {
    // Divided by the lifting Gaussian, the others still decay, so their deepest trough can be
    // found.
    Component& lifting = components.front();
    Components others(components.begin() + 1, components.end());
    for (Component& other : others) other.envelope -= lifting.envelope;
    const double weight = std::max(lifting.cos, min_ripple);
    const double deepest = highest(target.peaks(others, reach(others, weight), Scan::quick,
                                                [](double, double value) { return -value; }));
    constexpr double margin = 1.001;  // Far more than the scan or rounding can be off.
    lifting.cos = std::max(weight, margin * deepest);
    lifting.sin = 0;
}

}  // namespace phasorblur::design
