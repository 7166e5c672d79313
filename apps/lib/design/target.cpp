#include "target.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include "checks.hpp"

namespace phasorblur::design {
namespace {

using Curve = std::function<double(double)>;

Interval range_of(const Curve& curve, Interval over) {
    constexpr int steps = 4096;
    Interval range = {curve(over.high), curve(over.high)};
    for (int i = 0; i < steps; ++i) {
        const double x = over.low + (over.high - over.low) * i / steps;
        const double value = curve(x);
        if (!std::isfinite(value)) {
            throw Error(Error::Code::invalid_argument,
                        "the profile is not finite at x = " + rounded_text(x));
        }
        range = {std::min(range.low, value), std::max(range.high, value)};
    }
    return range;
}

/// Golden-section search for the top of a peak that lies between `left` and `right`.
Peak climb(const Curve& height, double left, Peak top, double right, int steps) {
    constexpr double golden_cut = 0.381966;
    for (int i = 0; i < steps; ++i) {
        const bool leftwards = top.x - left > right - top.x;
        const double x = top.x + golden_cut * ((leftwards ? left : right) - top.x);
        const Peak probe = {x, height(x)};
        if (probe.height > top.height) {
            (leftwards ? right : left) = top.x;
            top = probe;
        } else {
            (leftwards ? left : right) = x;
        }
    }
    return top;
}

/// Appends the peaks of `height` among `points`, counting those at either end.
void add_peaks(std::vector<Peak>& peaks, const Curve& height, const std::vector<double>& points,
               int climbing_steps) {
    std::vector<double> heights(points.size());
    std::transform(points.begin(), points.end(), heights.begin(), height);
    const std::size_t last = points.size() - 1;
    for (std::size_t i = 0; i <= last; ++i) {
        const std::size_t left = i == 0 ? i : i - 1;
        const std::size_t right = i == last ? i : i + 1;
        if ((i == 0 || heights[i] > heights[left]) && heights[i] >= heights[right]) {
            peaks.push_back(climb(height, points[left], {points[i], heights[i]}, points[right],
                                  climbing_steps));
        }
    }
}

}  // namespace

double evaluate(const Components& components, double x) {
    double sum = 0;
    for (const Component& c : components) {
        const double phase = c.phasor * x * x;
        sum += std::exp(-c.envelope * x * x) * (c.cos * std::cos(phase) + c.sin * std::sin(phase));
    }
    return sum;
}

double reach(const Components& components, double level) {
    const double each = level / static_cast<double>(components.size());
    double square = 0;
    for (const Component& c : components) {
        square = std::max(square, std::log(std::hypot(c.cos, c.sin) / each) / c.envelope);
    }
    return std::sqrt(square);
}

double highest(const std::vector<Peak>& peaks) {
    double height = 0;
    for (const Peak& peak : peaks) height = std::max(height, peak.height);
    return height;
}

Target::Target(Profile profile) : profile_(std::move(profile)) {
    if (!profile_.value) throw Error(Error::Code::invalid_argument, "the profile has no values");
    check_range("the profile's edge", profile_.edge, 1e-3, 1e3);
    check_range("the profile's support", profile_.support, profile_.edge / 2, profile_.edge * 16);

    const Curve shape = [this](double x) { return value(x); };
    const Interval range = range_of(shape, {0, profile_.support});
    scale_ = std::max(range.high, -range.low);
    if (scale_ == 0) throw Error(Error::Code::invalid_argument, "the profile is 0 everywhere");

    corners_ = {0, profile_.support};
    for (const Interval& transition : profile_.transitions) {
        check_range("the start of a transition", transition.low, 0, profile_.support);
        check_range("the end of a transition", transition.high, transition.low, profile_.support);
        transition_values_.push_back(range_of(shape, transition));
        corners_.insert(corners_.end(), {transition.low, transition.high});
    }
    std::sort(corners_.begin(), corners_.end());
    corners_.erase(std::unique(corners_.begin(), corners_.end()), corners_.end());
}

double Target::value(double x) const {
    return x < profile_.support ? profile_.value(x) / scale_ : 0;
}

Interval Target::allowed(double x) const {
    for (std::size_t i = 0; i < transition_values_.size(); ++i) {
        const Interval& transition = profile_.transitions[i];
        if (x > transition.low && x < transition.high) return transition_values_[i];
    }
    const double wanted = value(x);
    return {wanted, wanted};
}

double Target::error(double x, double value) const {
    const Interval limits = allowed(x);
    return value - std::clamp(value, limits.low, limits.high);
}

std::vector<Peak> Target::peaks(const Components& components, double end, Scan scan,
                                const std::function<double(double, double)>& height) const {
    const double density = static_cast<int>(scan);
    const int climbing_steps = scan == Scan::quick ? 9 : 24;
    const Curve curve = [&](double x) { return height(x, evaluate(components, x)); };

    // A ripple is half a period of the fastest phasor, but cancelling weights can crowd all the
    // ripples of a design, about four for each component, into its support.
    double fastest = 1 / area();
    for (const Component& c : components) fastest = std::max(fastest, std::abs(c.phasor));
    const double crowded = profile_.support / (8 + 4 * static_cast<double>(components.size()));
    const auto step_at = [&](double x) {
        const double ripple =
            std::min(crowded * std::max(1.0, x * x / area()), pi / (2 * fastest * x));
        // Only an envelope that hardly decays has a tail long enough for the second term to count.
        return std::max(ripple, x * 1e-3) / density;
    };

    std::vector<Peak> found;
    for (std::size_t band = 0; band < corners_.size(); ++band) {
        const double last =
            band + 1 < corners_.size() ? corners_[band + 1] : std::max(end, corners_[band]);
        std::vector<double> points = {corners_[band]};
        while (points.back() < last) {
            const double x = points.back();
            const double to_corner = std::min(x - points.front(), last - x);
            const double crowding = std::min(1.0, 0.1 + to_corner / (2 * crowded));
            points.push_back(std::min(last, x + crowding * step_at(x)));
        }
        add_peaks(found, curve, points, climbing_steps);
    }
    return found;
}

double Target::ripple(const Components& components, Scan scan) const {
    double at_corners = min_ripple / 10;
    for (const double x : corners_) {
        at_corners = std::max(at_corners, std::abs(error(x, evaluate(components, x))));
    }
    return highest(peaks(components, reach(components, at_corners), scan,
                         [this](double x, double value) { return std::abs(error(x, value)); }));
}

}  // namespace phasorblur::design
