// A user's program: succeeds if a point of light spreads into a disc.
#include <cmath>
#include <phasorblur/design.hpp>
#include <phasorblur/phasorblur.hpp>
#include <vector>

int main() {
    using namespace phasorblur;
    constexpr int side = 41;
    constexpr int centre = side * side / 2;
    constexpr double radius = 10;
    std::vector<float> pixels(side * side);
    pixels[centre] = M_PI * radius * radius;

    const Kernel kernel = design::parse_kernel(design::format_kernel(Kernel::disc()));
    const View view = View::interleaved(pixels.data(), side, side, 1, Sample::f32);
    Plan(kernel, {side, side}, {radius}).run(view, view);
    return std::abs(pixels[centre + 7] - 1) < 0.02 && std::abs(pixels[centre + 13]) < 0.02 ? 0 : 1;
}
