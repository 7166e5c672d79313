#pragma once

#include <cstddef>
#include <vector>

namespace phasorblur::demo {

/// Linear light, with 1 for the white of a screen.
struct Colour {
    float red = 0;
    float green = 0;
    float blue = 0;
};

inline Colour operator+(Colour a, Colour b) {
    return {a.red + b.red, a.green + b.green, a.blue + b.blue};
}

inline Colour operator*(Colour c, double factor) {
    const auto f = static_cast<float>(factor);
    return {c.red * f, c.green * f, c.blue * f};
}

inline Colour mix(Colour from, Colour to, double fraction) {
    return from * (1 - fraction) + to * fraction;
}

struct Position {
    double x = 0;
    double y = 0;
};

/// A picture to draw smooth-edged shapes on. What falls outside it is ignored.
class Canvas {
public:
    Canvas(int width, int height)
        : width_(width), height_(height), pixels_(std::size_t{1} * width * height) {}

    [[nodiscard]] Colour& at(int x, int y) { return pixels_[std::size_t{1} * y * width_ + x]; }
    [[nodiscard]] const std::vector<Colour>& pixels() const { return pixels_; }

    void box(Position top_left, Position bottom_right, Colour colour);
    void line(Position from, Position to, double thickness, Colour colour);
    /// Adds a round spot whose pixels sum to `light`. `spread` is its standard deviation.
    void glow(Position centre, double spread, Colour light);

private:
    template <typename Paint>
    void for_pixels(Position a, Position b, double margin, const Paint& paint);

    int width_;
    int height_;
    std::vector<Colour> pixels_;
};

}  // namespace phasorblur::demo
