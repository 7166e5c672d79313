#include "demo/night_scene.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <random>

namespace phasorblur::demo {
namespace {

constexpr int shore = 520;  // The first row of water.

constexpr Colour amber = {1.0F, 0.42F, 0.07F};
constexpr Colour warm_white = {1.0F, 0.68F, 0.30F};
constexpr Colour cool_white = {0.55F, 0.78F, 1.0F};
constexpr Colour ruby = {1.0F, 0.06F, 0.05F};
constexpr Colour pink = {1.0F, 0.12F, 0.42F};
constexpr Colour teal = {0.04F, 0.78F, 0.70F};
constexpr Colour azure = {0.08F, 0.36F, 1.0F};
constexpr Colour silhouette = {0.002F, 0.002F, 0.005F};

/// Smooth noise from -1 to 1, with features about 1 apart.
double noise(double x, double y) {
    const auto corner = [](double i, double j) {
        std::uint32_t hash = static_cast<int>(i) * 0x9e3779b1U + static_cast<int>(j) * 0x85ebca6bU;
        hash = (hash ^ hash >> 15) * 0x2c1b3c6dU;
        hash = (hash ^ hash >> 13) * 0x297a2d39U;
        return hash / 0x1p31 - 1;
    };
    const auto blend = [](double a, double b, double t) {
        return a + (b - a) * t * t * (3 - 2 * t);
    };
    const double i = std::floor(x);
    const double j = std::floor(y);
    return blend(blend(corner(i, j), corner(i + 1, j), x - i),
                 blend(corner(i, j + 1), corner(i + 1, j + 1), x - i), y - j);
}

double layered_noise(double x, double y) {
    double sum = 0;
    for (const double scale : {1, 2, 4, 8, 16}) sum += noise(x * scale + scale, y * scale) / scale;
    return sum / 2;
}

/// Draws from the back to the front.
class Painter {
public:
    Canvas paint() {
        sky();
        skyline({0.020F, 0.014F, 0.042F}, 190, 0.62);
        skyline({0.008F, 0.007F, 0.022F}, 250, 0.85);
        skyline({0.003F, 0.003F, 0.009F}, 105, 1.0);
        big_wheel({790, 372}, 118);
        quay();
        water();
        boat({205, 640}, 1.25);
        boat({560, 585}, 0.75);
        boat({860, 690}, 1.0);
        festoon({-30, 30}, {760, -20}, 150, 17, 0.85);
        festoon({380, -25}, {1030, 95}, 105, 13, 0.55);
        return canvas_;
    }

private:
    /// The standard's distributions differ between libraries; its engines do not.
    double random(double from, double to) { return from + (to - from) * (engine_() / 0x1p32); }
    bool chance(double probability) { return random(0, 1) < probability; }

    Colour city_colour() {
        constexpr std::array<Colour, 10> palette = {
            amber, amber, amber, warm_white, warm_white, cool_white, teal, teal, pink, azure};
        return palette[engine_() % palette.size()];
    }

    /// A tiny light that blurs into a disc of the given brightness, and the haze around it.
    void lamp(Position position, Colour colour, double brightness, double size = 0.55) {
        const Colour light = colour * (brightness * M_PI * scene_radius * scene_radius);
        canvas_.glow(position, size, light);
        canvas_.glow(position, 5 * size, light * 0.02);
        canvas_.glow(position, 18 * size, light * 0.03);
    }

    void sky() {
        constexpr Colour zenith = {0.002F, 0.005F, 0.022F};
        constexpr Colour dusk = {0.014F, 0.028F, 0.105F};
        constexpr Colour afterglow = {0.30F, 0.065F, 0.045F};
        for (int y = 0; y < shore; ++y) {
            for (int x = 0; x < scene_width; ++x) {
                const double low = 1.0 * y / shore;
                const double west = 0.25 + 0.75 * std::exp(-std::pow((x - 420) / 400.0, 2));
                const Colour clear =
                    mix(zenith, dusk, low * low) + afterglow * (west * std::pow(low, 5.5));
                const Colour cloud = clear * 0.55 + afterglow * (0.16 * west * low * low);
                const double cover = 2.5 * layered_noise(x / 330.0, (y + 0.06 * x) / 52.0);
                canvas_.at(x, y) = mix(clear, cloud, std::clamp(cover, 0.0, 1.0) * low);
            }
        }
        for (int star = 0; star < 220; ++star) {
            const Position position = {random(0, scene_width), 330 * random(0, 1) * random(0.3, 1)};
            canvas_.glow(position, 0.5, cool_white * (0.04 + 0.9 * std::pow(random(0, 1), 6)));
        }
    }

    void skyline(Colour wall, double tallest, double nearness) {
        for (double left = -10; left < scene_width;) {
            const double width = nearness * random(26, 58);
            const double downtown = 0.28 + 0.72 * std::exp(-std::pow((left - 300) / 250, 2));
            building(left, width, tallest * downtown * random(0.35, 1.1), wall, nearness);
            left += width + random(-4, 9);
        }
    }

    void building(double left, double width, double height, Colour wall, double nearness) {
        const double top = shore - height;
        const double middle = left + width / 2;
        canvas_.box({left, top}, {left + width, shore}, wall);
        canvas_.box({left, top}, {left + 0.22 * width, shore}, wall * 1.45);
        const double crown = top - random(2, 6 + height / 18);
        canvas_.box({middle - 0.28 * width, crown}, {middle + 0.28 * width, top}, wall);
        if (height > 165) {
            const Position tip = {middle, crown - random(12, 38)};
            canvas_.line({middle, crown}, tip, 1.3, wall);
            lamp(tip, ruby, random(0.12, 0.3) * nearness);
        }

        const Colour tint = chance(0.7) ? warm_white : cool_white;
        const double pitch = 5.5 * nearness;
        const int columns = static_cast<int>(width / pitch) - 1;
        for (int floor = 1; floor < height / (1.35 * pitch) - 1; ++floor) {
            const double busy = chance(0.2) ? 0.75 : 0.16;
            for (int column = 0; column < columns; ++column) {
                if (!chance(busy)) continue;
                const Position corner = {middle + (column - columns / 2.0 + 0.2) * pitch,
                                         top + floor * 1.35 * pitch};
                const Colour shade = mix(tint, amber, random(0, 0.6));
                canvas_.box(corner, {corner.x + 0.58 * pitch, corner.y + 0.55 * pitch},
                            shade * (nearness * random(0.04, 0.55)));
            }
        }
        for (int floodlight = 0; floodlight < height / 70; ++floodlight) {
            if (!chance(0.55)) continue;
            const Position position = {left + random(0, width), top + random(0, 0.8 * height)};
            const double strength = std::pow(random(0, 1), 2.5);
            lamp(position, city_colour(), 0.04 + 0.36 * strength);
        }
    }

    void big_wheel(Position hub, double radius) {
        constexpr int cars = 18;
        constexpr Colour steel = {0.085F, 0.050F, 0.15F};
        const auto at = [&](double car, double fraction) {
            const double angle = 2 * M_PI * (car + 0.3) / cars;
            return Position{hub.x + fraction * radius * std::cos(angle),
                            hub.y + fraction * radius * std::sin(angle)};
        };
        for (int car = 0; car < cars; ++car) {
            canvas_.line(hub, at(car, 1), 0.8, steel);
            for (const double start : {0.0, 0.5}) {
                canvas_.line(at(car + start, 1), at(car + start + 0.5, 1), 1.6, steel * 1.6);
                canvas_.line(at(car + start, 0.9), at(car + start + 0.5, 0.9), 0.9, steel);
                canvas_.line(at(car + start, 1 - start / 5), at(car + start + 0.5, 0.9 + start / 5),
                             0.6, steel);
            }
            const Position pin = at(car, 1);
            canvas_.line({pin.x - 1.5, pin.y + 8}, {pin.x + 1.5, pin.y + 8}, 9, silhouette);
            canvas_.box({pin.x - 3.5, pin.y + 6}, {pin.x + 3.5, pin.y + 8.5}, warm_white * 0.3);
        }
        for (const double foot : {-48, 48})
            canvas_.line(hub, {hub.x + foot, shore}, 3.2, steel * 0.7);
        for (int car = 0; car < cars; ++car) {
            const double hue = std::sin(2 * M_PI * car / cars + 1);
            const Colour colour = hue > 0 ? mix(azure, pink, hue) : mix(azure, teal, -hue);
            lamp(at(car, 1), colour, random(0.24, 0.4));
        }
        lamp(hub, warm_white, 0.5);
    }

    void quay() {
        canvas_.box({0, shore - 5}, {scene_width, shore}, silhouette);
        for (int post = 0; post < 19; ++post) {
            const Position top = {22 + 53 * post + random(-12, 12), shore - random(17, 24)};
            canvas_.line(top, {top.x, shore}, 1, silhouette);
            lamp(top, chance(0.75) ? amber : city_colour(), random(0.08, 0.42));
        }
    }

    /// Each ripple mirrors a different height, which draws lights out into broken streaks.
    void water() {
        constexpr Colour deep_water = {0.001F, 0.003F, 0.009F};
        constexpr int rays = 24;
        for (int y = shore; y < scene_height; ++y) {
            const double near = y - shore + 1;
            const double wave = 26 * std::log(near + 22);  // Nearer waves look larger.
            for (int x = 0; x < scene_width; ++x) {
                const double across = (x - scene_width / 2.0) / (14 + 0.13 * near);
                const double tilt = layered_noise(across / 2, wave);
                const double sway = noise(across + 40, 1.7 * wave) * (1.5 + 0.045 * near);
                Colour mirrored;
                for (int ray = 0; ray < rays; ++ray) {
                    const double reach = near * (0.85 + 1.1 * tilt) + ray - rays / 2.0;
                    const int from_x = static_cast<int>(x + sway) + ray % 3 - 1;
                    const int from_y = shore - 1 - static_cast<int>(std::abs(reach));
                    mirrored = mirrored + canvas_.at(std::clamp(from_x, 0, scene_width - 1),
                                                     std::max(from_y, 0));
                }
                canvas_.at(x, y) = deep_water + mirrored * (0.3 * std::exp(-near / 260) / rays);
            }
        }
        for (int glint = 0; glint < 44; ++glint) {
            const Position position = {random(0, scene_width), random(shore + 25, scene_height)};
            const double strength = std::pow(random(0, 1), 3);
            lamp(position, city_colour(), 0.012 + 0.09 * strength, 0.4);
        }
    }

    void boat(Position keel, double size) {
        const auto at = [&](double x, double y) {
            return Position{keel.x + size * x, keel.y + size * y};
        };
        for (int plank = 0; plank < 12; ++plank) {
            canvas_.line(at(-42 + 0.4 * plank, plank - 10), at(52 - 1.3 * plank, 1.2 * plank - 13),
                         2 * size, silhouette);
        }
        canvas_.box(at(-26, -20), at(8, -9), silhouette);
        for (const double x : {-21, -12, -3}) canvas_.box(at(x, -17), at(x + 5, -14), amber * 0.9);
        const Position masthead = at(12, -84);
        canvas_.line(at(12, -10), masthead, 1.7 * size, silhouette);
        canvas_.line(at(51, -13), masthead, 0.6, silhouette);
        canvas_.line(at(-41, -10), masthead, 0.6, silhouette);
        lamp(masthead, warm_white, 0.26 * size);
        lamp(at(46, -16), teal, 0.2 * size);
        lamp(at(-38, -14), ruby, 0.26 * size);
    }

    void festoon(Position from, Position to, double sag, int bulbs, double brightness) {
        const auto at = [&](double t) {
            return Position{from.x + (to.x - from.x) * t,
                            from.y + (to.y - from.y) * t + 4 * sag * t * (1 - t)};
        };
        constexpr double step = 1.0 / 64;
        for (int i = 0; i < 64; ++i)
            canvas_.line(at(i * step), at((i + 1) * step), 1.8, silhouette);
        for (int bulb = 0; bulb < bulbs; ++bulb) {
            const Position hook = at((bulb + random(0.25, 0.75)) / bulbs);
            const Position socket = {hook.x + random(-2, 2), hook.y + random(5, 16)};
            canvas_.line(hook, socket, 1.2, amber * 0.03);
            const Colour colour = mix(amber, warm_white, random(0, 1));
            lamp({socket.x, socket.y + 3}, colour, brightness * random(0.35, 1.3), 0.75);
        }
    }

    Canvas canvas_{scene_width, scene_height};
    std::mt19937 engine_{7};
};

}  // namespace

Canvas draw_night_scene() {
    return Painter().paint();
}

}  // namespace phasorblur::demo
