// What the plots of kernels share.
#pragma once

#include <string>
#include <vector>

#include "design/plot/figure.hpp"
#include "design/target.hpp"

namespace phasorblur::plot {

using design::Interval;

inline constexpr Colour grid_grey = {228, 228, 228};
inline constexpr Colour wanted_grey = {190, 190, 190};
inline constexpr Colour kernel_blue = {20, 90, 190};
inline constexpr Colour error_red = {200, 50, 40};

using Curve = std::vector<Position>;

/// A rectangle of the figure, with the values that it spans.
struct Axes {
    Position corner;
    Position size;
    double x_end = 0;
    Interval y;
    double x_start = 0;

    [[nodiscard]] Position position_of(Position point) const {
        return {corner.x + size.x * (point.x - x_start) / (x_end - x_start),
                corner.y + size.y * (y.high - point.y) / (y.high - y.low)};
    }
};

/// The range of some curves and of 0, with a margin.
Interval span_of(const std::vector<Curve>& curves);

void draw_axes(Figure& figure, const Axes& axes, const std::string& title);
void draw_curve(Figure& figure, const Axes& axes, Curve curve, Colour colour, double width);

/// Light as a display shows it, so that faint ripples are seen. Negative values are red.
Colour shade(double light);

}  // namespace phasorblur::plot
