#include "demo/canvas.hpp"

#include <algorithm>
#include <cmath>

namespace phasorblur::demo {

/// Calls paint(pixel, its centre) within `margin` of the box that has corners `a` and `b`.
template <typename Paint>
void Canvas::for_pixels(Position a, Position b, double margin, const Paint& paint) {
    const int left = std::max(0, static_cast<int>(std::min(a.x, b.x) - margin));
    const int top = std::max(0, static_cast<int>(std::min(a.y, b.y) - margin));
    const int right = std::min(width_ - 1, static_cast<int>(std::max(a.x, b.x) + margin));
    const int bottom = std::min(height_ - 1, static_cast<int>(std::max(a.y, b.y) + margin));
    for (int y = top; y <= bottom; ++y) {
        for (int x = left; x <= right; ++x) paint(at(x, y), Position{x + 0.5, y + 0.5});
    }
}

void Canvas::box(Position top_left, Position bottom_right, Colour colour) {
    const auto overlap = [](double centre, double from, double to) {
        return std::max(0.0, std::min(centre + 0.5, to) - std::max(centre - 0.5, from));
    };
    for_pixels(top_left, bottom_right, 0, [&](Colour& pixel, Position p) {
        const double fraction =
            overlap(p.x, top_left.x, bottom_right.x) * overlap(p.y, top_left.y, bottom_right.y);
        pixel = mix(pixel, colour, fraction);
    });
}

void Canvas::line(Position from, Position to, double thickness, Colour colour) {
    const double dx = to.x - from.x;
    const double dy = to.y - from.y;
    for_pixels(from, to, thickness / 2 + 1, [&](Colour& pixel, Position p) {
        const double projection = (p.x - from.x) * dx + (p.y - from.y) * dy;
        const double along = std::clamp(projection / (dx * dx + dy * dy), 0.0, 1.0);
        const double distance = std::hypot(p.x - from.x - along * dx, p.y - from.y - along * dy);
        const double fraction = thickness / 2 + 0.5 - distance;
        pixel = mix(pixel, colour, std::clamp(fraction, 0.0, std::min(1.0, thickness)));
    });
}

void Canvas::glow(Position centre, double spread, Colour light) {
    const double width = 2 * spread * spread;
    for_pixels(centre, centre, 5 * spread, [&](Colour& pixel, Position p) {
        const double distance = std::hypot(p.x - centre.x, p.y - centre.y);
        pixel = pixel + light * (std::exp(-distance * distance / width) / (M_PI * width));
    });
}

}  // namespace phasorblur::demo
