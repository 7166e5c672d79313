#include "design/plot/axes.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "design/text.hpp"

namespace phasorblur::plot {
namespace {

using design::rounded_text;

/// Round numbers within an interval: at most about `most`.
std::vector<double> ticks(Interval span, int most) {
    const double least_step = (span.high - span.low) / most;
    const double decade = std::pow(10, std::floor(std::log10(least_step)));
    const double step = decade * (least_step <= 2 * decade ? 2 : least_step <= 5 * decade ? 5 : 10);
    std::vector<double> values;
    for (auto i = static_cast<int>(std::ceil(span.low / step)); i * step <= span.high; ++i)
        values.push_back(i * step);
    return values;
}

}  // namespace

Interval span_of(const std::vector<Curve>& curves) {
    Interval span;
    for (const Curve& curve : curves) {
        for (const Position& point : curve)
            span = {std::min(span.low, point.y), std::max(span.high, point.y)};
    }
    const double margin = std::max(0.08 * (span.high - span.low), 1e-12);
    return {span.low - margin, span.high + margin};
}

void draw_axes(Figure& figure, const Axes& axes, const std::string& title) {
    const auto crisp = [&](Position point) {
        const Position position = axes.position_of(point);
        return Position{std::floor(position.x) + 0.5, std::floor(position.y) + 0.5};
    };
    for (const double x : ticks({axes.x_start, axes.x_end}, 10)) {
        const Position foot = crisp({x, axes.y.low});
        figure.strokes.push_back({{crisp({x, axes.y.high}), foot}, grid_grey});
        figure.labels.push_back({{foot.x, foot.y + 15}, rounded_text(x), Anchor::middle});
    }
    for (const double y : ticks(axes.y, 6)) {
        const Position start = crisp({axes.x_start, y});
        figure.strokes.push_back(
            {{start, crisp({axes.x_end, y})}, y == 0 ? wanted_grey : grid_grey});
        figure.labels.push_back({{start.x - 6, start.y + 4.5}, rounded_text(y), Anchor::end});
    }
    figure.labels.push_back({{axes.corner.x, axes.corner.y - 8}, title});
}

void draw_curve(Figure& figure, const Axes& axes, Curve curve, Colour colour, double width) {
    for (Position& point : curve) point = axes.position_of(point);
    figure.strokes.push_back({std::move(curve), colour, width});
}

Colour shade(double light) {
    const double level = std::min(std::abs(light), 1.0);
    const double encoded =
        level < 0.0031308 ? 12.92 * level : 1.055 * std::pow(level, 1 / 2.4) - 0.055;
    const auto code = static_cast<unsigned char>(std::lround(255 * encoded));
    return light < 0 ? Colour{code, 0, 0} : Colour{code, code, code};
}

}  // namespace phasorblur::plot
