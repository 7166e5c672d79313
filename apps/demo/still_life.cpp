#include "demo/still_life.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <random>

namespace phasorblur::demo {
namespace {

/// In metres from the camera: to the right, up and away.
struct Vector {
    double x;
    double y;
    double z;

    Vector operator+(Vector b) const { return {x + b.x, y + b.y, z + b.z}; }
    Vector operator-(Vector b) const { return {x - b.x, y - b.y, z - b.z}; }
    Vector operator*(double factor) const { return {x * factor, y * factor, z * factor}; }
    [[nodiscard]] double dot(Vector b) const { return x * b.x + y * b.y + z * b.z; }
    [[nodiscard]] Vector unit() const { return *this * (1 / std::sqrt(dot(*this))); }
};

constexpr double table_level = -0.085;
constexpr double wall_distance = 3;
constexpr double horizon = 235;  // the row at the camera's own level
constexpr double pixels_per_slope = StillLife::width * StillLife::focal_length / 36;
constexpr Vector to_lamp = {-0.55, 0.75, -0.367};

struct Marble {
    Marble(double x, double z, double size, Colour paint)
        : centre{x, table_level + size, z}, radius(size), colour(paint) {}

    /// How far along `ray`, from `origin`, it is hit; negative if it is not.
    [[nodiscard]] double hit(Vector origin, Vector ray) const {
        const Vector offset = centre - origin;
        const double middle = offset.dot(ray) / ray.dot(ray);
        const double inside =
            middle * middle - (offset.dot(offset) - radius * radius) / ray.dot(ray);
        return inside < 0 ? -1 : middle - std::sqrt(inside);
    }

    Vector centre;
    double radius;
    Colour colour;
};

const std::array<Marble, 7>& marbles() {
    static const std::array<Marble, 7> all = {{{0.012, 0.51, 0.042, {0.75F, 0.04F, 0.03F}},
                                               {-0.088, 0.285, 0.029, {0.02F, 0.35F, 0.38F}},
                                               {0.128, 0.43, 0.018, {0.8F, 0.42F, 0.03F}},
                                               {-0.1, 0.72, 0.036, {0.8F, 0.42F, 0.03F}},
                                               {0.115, 0.88, 0.046, {0.04F, 0.16F, 0.7F}},
                                               {-0.36, 1.25, 0.05, {0.45F, 0.05F, 0.4F}},
                                               {0.44, 1.5, 0.05, {0.1F, 0.45F, 0.08F}}}};
    return all;
}

/// The lamp's pool of light fades with distance.
double lamplight(Vector point) {
    return 1 / (1 + std::pow(point.z / 0.85, 3));
}

Colour table_at(Vector point) {
    constexpr double square = 0.034;
    const double u = (0.87 * point.x + 0.5 * point.z) / square;
    const double v = (0.87 * point.z - 0.5 * point.x) / square;
    const bool dark = std::lround(std::floor(u) + std::floor(v)) % 2 == 0;
    const double grain = 1 + 0.12 * std::sin(70 * u + 5 * std::sin(4 * v + 9 * std::floor(u)));
    double light = lamplight(point) * grain;
    for (const Marble& marble : marbles()) {
        const Vector offset = marble.centre - point;
        const Vector miss = offset - to_lamp * offset.dot(to_lamp);
        const double clear = std::sqrt(miss.dot(miss)) / marble.radius;
        light *= std::clamp(2.2 * clear - 1.6, 0.25, 1.0);
        light *= 1 - 0.8 * std::pow(marble.radius * marble.radius / offset.dot(offset), 1.5);
    }
    return (dark ? Colour{0.05F, 0.018F, 0.009F} : Colour{0.56F, 0.33F, 0.14F}) * light;
}

Colour marble_at(const Marble& marble, Vector point, Vector ray) {
    const Vector normal = (point - marble.centre).unit();
    const double swirl =
        std::sin(26 * (normal.y + 0.5 * normal.x) + 4 * std::sin(5 * normal.x + 3 * normal.z));
    const Colour paint =
        mix(marble.colour, {0.9F, 0.8F, 0.65F}, std::clamp(6 * swirl - 4.4, 0.0, 1.0));
    const Vector mirrored = ray.unit() - normal * (2 * ray.unit().dot(normal));
    const double glint = 9 * std::pow(std::max(mirrored.dot(to_lamp), 0.0), 500);
    Colour light =
        paint * (0.07 + std::max(normal.dot(to_lamp), 0.0)) + Colour{1, 0.9F, 0.8F} * glint;
    light = light * lamplight(point);
    if (mirrored.y > -0.02) return light;
    return light + table_at(point + mirrored * ((table_level - point.y) / mirrored.y)) * 0.14;
}

struct Sight {
    Colour light;
    double metres;
};

Sight trace(double x, double y) {
    const Vector ray{(x - StillLife::width / 2.0) / pixels_per_slope,
                     (horizon - y) / pixels_per_slope, 1};
    double metres = ray.y < 0 ? std::min(table_level / ray.y, wall_distance) : wall_distance;
    const Marble* nearest = nullptr;
    for (const Marble& marble : marbles()) {
        if (const double hit = marble.hit({}, ray); hit > 0 && hit < metres) {
            metres = hit;
            nearest = &marble;
        }
    }
    if (nearest != nullptr) return {marble_at(*nearest, ray * metres, ray), metres};
    if (metres < wall_distance) return {table_at(ray * metres), metres};
    return {mix({0.002F, 0.003F, 0.012F}, {0.012F, 0.009F, 0.022F}, y / horizon), metres};
}

/// Bulbs are far smaller than their discs, and far brighter than white.
void add_bulb(StillLife& scene, Vector position, Colour colour) {
    const auto x =
        static_cast<int>(StillLife::width / 2.0 + pixels_per_slope * position.x / position.z);
    const auto y = static_cast<int>(horizon - pixels_per_slope * position.y / position.z);
    for (int j = std::max(y - 1, 0); j <= std::min(y + 1, StillLife::height - 1); ++j) {
        for (int i = std::max(x - 1, 0); i <= std::min(x + 1, StillLife::width - 1); ++i) {
            const int pixel = j * StillLife::width + i;
            if (scene.metres[pixel] < position.z) continue;
            scene.light[pixel] = colour * (i == x || j == y ? 1 : 0.01);
            scene.metres[pixel] = static_cast<float>(position.z);
        }
    }
}

void add_fairy_lights(StillLife& scene) {
    constexpr std::array<Colour, 5> palette = {{{1, 0.42F, 0.07F},
                                                {1, 0.66F, 0.28F},
                                                {1, 0.5F, 0.12F},
                                                {0.06F, 0.7F, 0.66F},
                                                {1, 0.14F, 0.3F}}};
    std::mt19937 engine(5);
    const auto random = [&](double from, double to) {
        return from + (to - from) * (engine() / 0x1p32);
    };
    const auto colour = [&] {
        const Colour hue = palette[engine() % palette.size()];
        return hue * random(25, 110);
    };
    // Two strings run away from the camera, and two hang across the back.
    for (int bulb = 0; bulb < 15; ++bulb) {
        const double z = 0.5 * std::pow(1.12, bulb);
        for (const double side : {-1, 1}) {
            const double height =
                table_level + 0.075 + 0.16 * (z - 0.5) + random(-0.008, 0.008) * z;
            add_bulb(scene,
                     {side * (0.165 + 0.012 * std::sin(bulb + side)), height - 0.04 * side * z, z},
                     colour());
        }
    }
    for (int bulb = 0; bulb < 34; ++bulb) {
        const double x = -1 + (bulb + random(0, 0.8)) / 17;
        const double y = (bulb % 2 == 0 ? 0.24 : 0.02) + 0.17 * x * x + random(-0.03, 0.03);
        add_bulb(scene, {x, y, 2.8}, colour() * 0.5);
    }
}

}  // namespace

StillLife render_still_life() {
    StillLife scene;
    for (int y = 0; y < StillLife::height; ++y) {
        for (int x = 0; x < StillLife::width; ++x) {
            // Colour is antialiased, but depth takes the nearest ray: the mean of two depths would
            // lie on neither surface.
            Sight pixel{{}, wall_distance};
            for (const Position ray :
                 {Position{0.375, 0.125}, {0.875, 0.375}, {0.625, 0.875}, {0.125, 0.625}}) {
                const Sight sight = trace(x + ray.x, y + ray.y);
                pixel = {pixel.light + sight.light * 0.25, std::min(pixel.metres, sight.metres)};
            }
            scene.light.push_back(pixel.light);
            scene.metres.push_back(static_cast<float>(pixel.metres));
        }
    }
    add_fairy_lights(scene);
    return scene;
}

}  // namespace phasorblur::demo
