// What a design aims at, and how far a set of components is from it.
#pragma once

#include <functional>
#include <limits>
#include <vector>

#include "phasorblur/design.hpp"

namespace phasorblur::design {

inline constexpr double pi = 3.141592653589793;

using Components = std::vector<Component>;

/// The radial profile at x.
double evaluate(const Components& components, double x);

/// An x from which the profile's magnitude is sure to stay under `level`.
double reach(const Components& components, double level);

struct Candidate {
    Components components;
    double ripple = std::numeric_limits<double>::infinity();
};

/// A local maximum of some error.
struct Peak {
    double x = 0;
    double height = 0;
};

/// The greatest height, or 0.
double highest(const std::vector<Peak>& peaks);

/// How closely to look for peaks, in points for each ripple.
enum class Scan { quick = 6, thorough = 200 };

/// A checked Profile, scaled so that its peak is 1.
class Target {
public:
    explicit Target(Profile profile);

    [[nodiscard]] const Profile& profile() const { return profile_; }
    /// support², the scale of x² and so the inverse scale of envelopes and phasors.
    [[nodiscard]] double area() const { return profile_.support * profile_.support; }
    /// 0, the ends of the transitions and the support, in order. Errors peak at these.
    [[nodiscard]] const std::vector<double>& corners() const { return corners_; }

    [[nodiscard]] double value(double x) const;
    /// The values that count as no error: only value(x), except in a transition.
    [[nodiscard]] Interval allowed(double x) const;
    /// How far `value` lies above what is allowed at x, or, if negative, below.
    [[nodiscard]] double error(double x, double value) const;

    /// The peaks of height(x, the components' profile at x) from 0 to `end`, in order.
    [[nodiscard]] std::vector<Peak> peaks(
        const Components& components, double end, Scan scan,
        const std::function<double(double, double)>& height) const;
    /// The largest error at any x.
    [[nodiscard]] double ripple(const Components& components, Scan scan) const;

private:
    Profile profile_;
    double scale_ = 1;
    std::vector<Interval> transition_values_;
    std::vector<double> corners_;
};

}  // namespace phasorblur::design
