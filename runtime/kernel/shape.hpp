// The description of a kernel that is not made of phasors.
#pragma once

#include <vector>

#include "phasorblur/kernel.hpp"

namespace phasorblur::detail {

class TapGrid;
struct Drawing;
struct Recipe;
struct Request;

inline constexpr double pi = 3.14159265358979323846;

/// Planes of light, one after another.
struct Picture {
    Picture() = default;
    Picture(int columns, int rows, int planes)
        : width(columns),
          height(rows),
          channels(planes),
          values(static_cast<std::size_t>(columns) * rows * planes) {}

    float& at(int x, int y, int c = 0) { return values[(c * height + y) * width + x]; }
    [[nodiscard]] const float& at(int x, int y, int c = 0) const {
        return values[(c * height + y) * width + x];
    }

    int width = 0;
    int height = 0;
    int channels = 0;
    std::vector<float> values;
};

/// From a shape's centre, rightwards and downwards.
struct Offset {
    double x = 0;
    double y = 0;
};

/// Lengths are in radii.
struct Shape {
    /// Null for phasors.
    static const Shape* of(const Kernel& kernel) { return kernel.shape_.get(); }

    /// Each throws Error if its arguments cannot work. A picture's `pixel` is its width and height.
    static Shape with_blades(const Aperture& aperture);
    static Shape with_picture(Picture picture, double pixel, const Aperture& aperture);
    static Shape with_taps(Picture taps);

    /// Once choose_recipe is set.
    [[nodiscard]] Kernel into_kernel() &&;

    /// The sigma of the Gaussian that softens the aperture.
    [[nodiscard]] double sigma() const { return aperture.softness / 5; }

    Kernel::Kind kind;
    Aperture aperture = {};
    /// An aperture's, already rotated and centred; or the taps, each plane of which sums to 1.
    Picture picture = {};
    double pixel = 0;
    Offset reach = {};  ///< Of an aperture, before it is softened.

    /// The code for shapes is reached only through these, so that a program which makes none links
    /// none of it. An aperture alone can be drawn.
    TapGrid (*draw)(const Drawing& drawing) = nullptr;
    Recipe (*choose_recipe)(const Shape& shape, const Request& request) = nullptr;
};

/// Throws Error, which names what is `wanted`, unless the kernel is made of phasors.
void check_phasors(const Kernel& kernel, const char* wanted);

}  // namespace phasorblur::detail
