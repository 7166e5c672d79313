// Times depth of field beside uniform blurs, in turn in one run.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <random>
#include <vector>

#include "phasorblur/phasorblur.hpp"
#include "timing.hpp"

namespace phasorblur::bench {
namespace {

constexpr int width = 4000;
constexpr int height = 3000;

/// How far inside a lumpy outline a pixel is, in pixels. It is rough far from the outline.
double inside_figure(double x, double y, double centre_x, double centre_y, double size) {
    const double distance =
        std::sqrt((x - centre_x) * (x - centre_x) + (y - centre_y) * (y - centre_y));
    if (std::abs(size - distance) > size / 3) return size - distance;
    const double angle = std::atan2(y - centre_y, x - centre_x);
    const double outline = size * (1 + 0.15 * std::sin(3 * angle + 1) + 0.08 * std::sin(7 * angle));
    return outline - distance;
}

/// A floor that recedes through every radius from -16 to 32, and three figures with poles: behind
/// the focus, at it and in front.
float scene_radius(double x, double y) {
    double radius = 32 - 48 * y / (height - 1);
    const auto figure = [&](double centre_x, double centre_y, double size, double own_radius) {
        const bool on_pole = std::abs(x - centre_x - 0.2 * (y - centre_y)) < 20;
        if (on_pole || inside_figure(x, y, centre_x, centre_y, size) > 0)
            radius = std::min(radius, own_radius);
    };
    figure(600, 800, 400, 12);
    figure(1800, 1300, 650, 0);
    figure(3200, 1900, 500, -12);
    return static_cast<float>(radius);
}

/// Head and shoulders with a soft outline, covering a quarter of the image.
std::uint8_t portrait_mask(double x, double y) {
    const double inside =
        std::max(inside_figure(x, y, 2000, 1400, 560), inside_figure(x, y, 2000, 2950, 1100));
    return static_cast<std::uint8_t>(255 * std::clamp(0.5 + inside / 12, 0.0, 1.0));
}

/// Imitates a map from a phone or a network: draw() is averaged over about two of the map's pixels,
/// and gets noise and outliers. `noise` is a fraction of the range from `least` to `greatest`, and
/// `specks` the fraction of pixels that are outliers.
template <typename Draw>
auto as_real(Draw draw, int shrink, double least, double greatest, double noise, double specks) {
    return [=, random = std::mt19937(2), normal = std::normal_distribution<double>(),
            uniform = std::uniform_real_distribution<double>()](double x, double y) mutable {
        double sum = 0;
        for (const double down : {-0.75, 0.0, 0.75}) {
            for (const double across : {-0.75, 0.0, 0.75})
                sum += draw(x + across * shrink, y + down * shrink);
        }
        const double value = uniform(random) < specks
                                 ? least + uniform(random) * (greatest - least)
                                 : sum / 9 + noise * (greatest - least) * normal(random);
        return static_cast<decltype(draw(x, y))>(std::clamp(value, least, greatest));
    };
}

template <typename Value>
struct Map {
    template <typename Draw>
    Map(MapKind kind, int shrink, Draw draw)
        : about{kind, width / shrink, height / shrink,
                sizeof(Value) == 1 ? Sample::u8 : Sample::f32} {
        for (int y = 0; y < about.height; ++y) {
            for (int x = 0; x < about.width; ++x) values.push_back(draw(x * shrink, y * shrink));
        }
        about.include(view());
    }
    [[nodiscard]] ConstView view() const {
        return ConstView::planar(values.data(), about.width, about.height, about.sample);
    }

    FocusMap about;
    std::vector<Value> values;
};

void run(int rounds) {
    std::vector<std::uint8_t> sharp(std::size_t{3} * width * height);
    std::vector<std::uint8_t> blurred(sharp.size());
    std::mt19937 random(1);
    for (std::uint8_t& code : sharp) code = static_cast<std::uint8_t>(random());
    const Layout layout{width, height, 3, {Sample::u8}};
    const auto input = ConstView::interleaved(sharp.data(), width, height, 3, Sample::u8);
    const auto output = View::interleaved(blurred.data(), width, height, 3, Sample::u8);

    const Map<float> scene(MapKind::radius, 1, scene_radius);
    const Map<float> soft_scene(MapKind::radius, 5, as_real(scene_radius, 5, -16, 32, 0, 0));
    const Map<float> noisy_scene(MapKind::radius, 5,
                                 as_real(scene_radius, 5, -16, 32, 0.02, 0.001));
    const Map<std::uint8_t> mask(MapKind::mask, 1, portrait_mask);
    const Map<std::uint8_t> noisy_mask(MapKind::mask, 5,
                                       as_real(portrait_mask, 5, 0, 255, 0.02, 0.001));
    const Map<std::uint8_t> constant(MapKind::radius, 1, [](int, int) { return 16; });

    struct Case {
        const char* name;
        std::size_t uniform;  // the case to compare it with
        std::size_t bytes;
    };
    std::vector<Case> cases;
    std::vector<Job> jobs;
    const auto blur = [&](const char* name, double radius) {
        const Plan plan(Kernel::disc(), layout, {radius});
        cases.push_back({name, cases.size(), plan.bytes()});
        jobs.emplace_back([=] { plan.run(input, output); });
    };
    const auto focus = [&](const char* name, const auto& map, double radius, std::size_t uniform) {
        const FocusPlan plan(Kernel::disc(), layout, map.about, {radius});
        cases.push_back({name, uniform, plan.bytes()});
        jobs.emplace_back([=, values = map.view()] { plan.run(input, values, output); });
    };
    blur("Uniform blur, radius 16", 16);
    blur("Uniform blur, radius 32", 32);
    focus("Scene, radii -16 to 32", scene, 0, 0);
    focus("The same from a soft map of a fifth the size", soft_scene, 0, 0);
    focus("The same with 2% noise and 0.1% specks", noisy_scene, 0, 0);
    focus("Constant map, radius 16", constant, 0, 0);
    focus("Portrait mask, radius 32", mask, 32, 1);
    focus("The same from a small, soft mask with noise and specks", noisy_mask, 32, 1);

    const std::vector<double> seconds = time_in_turn(jobs, rounds);
    std::printf("%s, %s, %d x %d, 8-bit RGB, one thread.\n\n", processor_name().c_str(),
                instruction_sets().front().c_str(), width, height);
    std::printf(
        "| Case | Milliseconds | Times the uniform blur | MiB |\n| --- | --: | --: | --: |\n");
    for (std::size_t i = 0; i < cases.size(); ++i) {
        std::printf("| %s | %.0f | %.2f | %.0f |\n", cases[i].name, seconds[i] * 1e3,
                    seconds[i] / seconds[cases[i].uniform],
                    static_cast<double>(cases[i].bytes) / 0x1p20);
    }
}

}  // namespace
}  // namespace phasorblur::bench

int main(int argc, char** argv) try {
    const long rounds = argc == 1 ? 5 : argc == 2 ? std::strtol(argv[1], nullptr, 10) : 0;
    if (rounds < 1 || rounds > 1000) {
        std::fputs("usage: phasorblur-focus-bench [ROUNDS, from 1 to 1000]\n", stderr);
        return 2;
    }
    phasorblur::bench::run(static_cast<int>(rounds));
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "phasorblur-focus-bench: %s\n", error.what());
    return 1;
}
