#include "kernel/blades.hpp"

#include <cmath>

namespace phasorblur::detail {

Vector<Offset> rim_of(const Aperture& aperture, double slack) {
    const bool circle = aperture.blades == 0 || aperture.roundness == 1;
    const int blades = circle ? 4 : aperture.blades;
    const double rotation = circle ? 0 : std::remainder(aperture.rotation, 360) * pi / 180;

    // A blade is an arc between two corners on the unit circle. Its curvature is the roundness.
    const double curvature = circle ? 1 : aperture.roundness;
    const double half_chord = std::sin(pi / blades);
    const double half_arc = std::asin(curvature * half_chord);
    const int pieces = 1 + static_cast<int>(half_chord * std::sqrt(curvature / slack));

    Vector<Offset> rim;
    rim.reserve(static_cast<std::size_t>(blades) * pieces);
    for (int blade = 0; blade < blades; ++blade) {
        const double normal = pi / 2 + rotation + pi * (2 * blade + 1) / blades;
        for (int piece = 0; piece < pieces; ++piece) {
            const double angle = half_arc * (2.0 * piece / pieces - 1);
            const double along = piece == 0 ? -half_chord : std::sin(angle) / curvature;
            const double bulge =
                piece == 0 ? 0 : (std::cos(angle) - std::cos(half_arc)) / curvature;
            const double out = std::cos(pi / blades) + bulge;
            rim.push_back({out * std::cos(normal) - along * std::sin(normal),
                           -out * std::sin(normal) - along * std::cos(normal)});
        }
    }

    double area = 0;
    Offset last = rim.back();
    for (const Offset corner : rim) {
        area += (corner.x * last.y - corner.y * last.x) / 2;
        last = corner;
    }
    const double scale = std::sqrt(pi / area);
    for (Offset& corner : rim) corner = {corner.x * scale, corner.y * scale};
    return rim;
}

}  // namespace phasorblur::detail
