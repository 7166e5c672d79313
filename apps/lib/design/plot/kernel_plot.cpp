#include "design/plot/kernel_plot.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "design/plot/axes.hpp"
#include "design/profiles.hpp"
#include "design/target.hpp"
#include "design/text.hpp"

namespace phasorblur::plot {
namespace {

using design::rounded_text;

class KernelPlot {
public:
    KernelPlot(const Kernel& kernel, const std::optional<design::Profile>& wanted)
        : kernel_(kernel),
          edge_(kernel.definition().edge),
          support_(kernel.definition().support),
          end_(1.6 * support_) {
        if (wanted) target_.emplace(*wanted);
        // Show more if the tail is loud.
        for (int i = 0; i < 256; ++i) {
            const double x = support_ * (1.6 + 1.4 * i / 256);
            if (std::abs(kernel.profile(x)) > 0.05 * kernel.peak()) end_ = x;
        }
    }

    Figure draw() {
        figure_.width = 920;
        figure_.height = 480;
        const Kernel::Definition& definition = kernel_.definition();
        const std::size_t count = definition.components.size();
        const double ripple = target_
                                  ? target_->ripple(definition.components, design::Scan::thorough)
                                  : *definition.ripple;
        const std::string name = definition.name.empty() ? "kernel" : definition.name.substr(0, 48);
        figure_.labels.push_back({{20, 28},
                                  name + ": " + std::to_string(count) +
                                      (count == 1 ? " component" : " components") + ", ripple " +
                                      rounded_text(ripple),
                                  Anchor::start,
                                  17});
        draw_profile({70, 64}, {440, 170});
        draw_error({70, 284}, {440, 150});
        figure_.labels.push_back({{290, 468}, "distance in radii", Anchor::middle});
        draw_picture({715, 249}, 185);
        return std::move(figure_);
    }

private:
    [[nodiscard]] Curve trace(Interval band, const std::function<double(double)>& value) const {
        const int steps = 1 + static_cast<int>(900 * (band.high - band.low) / end_);
        Curve curve;
        for (int i = 0; i <= steps; ++i) {
            const double x = i == steps ? band.high : band.low + (band.high - band.low) * i / steps;
            curve.push_back({x / edge_, value(x)});
        }
        return curve;
    }

    void draw_profile(Position corner, Position size) {
        std::vector<Curve> curves = {
            trace({0, end_}, [&](double x) { return kernel_.profile(x); })};
        if (target_)
            curves.push_back(trace({0, end_}, [&](double x) { return target_->value(x); }));
        const Axes axes = {corner, size, end_ / edge_, span_of(curves)};
        draw_axes(figure_, axes,
                  target_ ? "profile, over " + target_->profile().name.substr(0, 32) + " in grey"
                          : "profile");
        if (target_) draw_curve(figure_, axes, curves[1], wanted_grey, 3);
        draw_curve(figure_, axes, curves[0], kernel_blue, 1.5);
    }

    /// A curve for each band between the transitions.
    [[nodiscard]] std::vector<Curve> error_curves() const {
        if (!target_)
            return {trace({support_, end_},
                          [&](double x) { return kernel_.profile(x) / kernel_.peak(); })};
        std::vector<double> corners = target_->corners();
        corners.push_back(end_);
        std::vector<Curve> curves;
        for (std::size_t i = 0; i + 1 < corners.size() && corners[i] < end_; ++i) {
            const Interval band = {corners[i], std::min(corners[i + 1], end_)};
            const Interval allowed = target_->allowed((band.low + band.high) / 2);
            if (allowed.low < allowed.high) continue;
            curves.push_back(
                trace(band, [&](double x) { return target_->error(x, kernel_.profile(x)); }));
        }
        return curves;
    }

    void draw_error(Position corner, Position size) {
        const std::vector<Curve> curves = error_curves();
        const Axes axes = {corner, size, end_ / edge_, span_of(curves)};
        draw_axes(figure_, axes, target_ ? "error" : "error beyond the support");
        for (const Curve& curve : curves) draw_curve(figure_, axes, curve, error_red, 1.3);
    }

    void draw_picture(Position centre, double half_width) {
        constexpr int stops = 400;
        figure_.patch = {centre, half_width, {}};
        for (int i = 0; i <= stops; ++i) {
            const double x = std::sqrt(2.0) * end_ * i / stops;
            figure_.patch.colours.push_back(shade(kernel_.profile(x) / kernel_.peak()));
        }
        const double half = std::round(half_width * support_ / end_) + 0.5;
        Stroke square = {{}, kernel_blue};
        for (const auto [x, y] : {Position{-1, -1}, {1, -1}, {1, 1}, {-1, 1}, {-1, -1}}) {
            square.path.push_back({centre.x + x * half, centre.y + y * half});
        }
        figure_.strokes.push_back(square);
        figure_.labels.push_back({{centre.x - half_width, centre.y - half_width - 8},
                                  "kernel, with negative values in red"});
        figure_.labels.push_back(
            {{centre.x, centre.y + half_width + 15}, "taps end at the square", Anchor::middle});
    }

    const Kernel& kernel_;
    double edge_;
    double support_;
    double end_;  ///< The last x shown.
    std::optional<design::Target> target_;
    Figure figure_;
};

}  // namespace

std::optional<design::Profile> recognise(const Kernel& kernel) {
    const Kernel::Definition& definition = kernel.definition();
    const double transition =
        std::clamp(definition.support - 1, design::min_transition, design::max_transition);
    const auto follows = [&](const design::Profile& profile) {
        return std::abs(profile.edge - definition.edge) +
                       std::abs(profile.support - definition.support) <
                   1e-6 &&
               design::Target(profile).ripple(definition.components, design::Scan::quick) <=
                   1.02 * *definition.ripple;
    };
    for (const std::string& name : design::profile_names()) {
        if (name == "ring") continue;
        if (design::Profile profile = design::named_profile(name, transition); follows(profile))
            return profile;
    }
    const Interval inner = design::inner_radii(transition);
    for (int percent = 1; percent < 100; ++percent) {
        if (percent / 100.0 < inner.low || percent / 100.0 > inner.high) continue;
        if (design::Profile ring = design::named_profile("ring", transition, percent / 100.0);
            follows(ring))
            return ring;
    }
    return std::nullopt;
}

Figure plot_kernel(const Kernel& kernel, const std::optional<design::Profile>& wanted) {
    return KernelPlot(kernel, wanted).draw();
}

}  // namespace phasorblur::plot
