#include "contents.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <random>

#include "image/image.hpp"

namespace phasorblur::bench {
namespace {

/// Noise on a chequerboard, so that every radius leaves something to compare.
void draw_noise(Content& content) {
    std::mt19937 random(1);
    Plane& light = content.light;
    for (std::size_t i = 0; i < light.samples.size(); ++i) {
        const bool white = (i % light.width / 333 + i / light.width / 333) % 2 == 0;
        light.samples[i] = std::generate_canonical<float, 24>(random) / 2 + (white ? 0.5F : 0);
    }
    for (std::uint8_t& code : content.codes) code = static_cast<std::uint8_t>(random());
}

/// A dim, noisy sky, with stars whose light is spread evenly over six orders of magnitude.
void draw_stars(Content& content) {
    constexpr int pixels_per_star = 700;
    std::mt19937 random(1);
    for (std::size_t i = 0; i < content.light.samples.size(); ++i) {
        const auto fraction = std::generate_canonical<float, 24>(random);
        const bool star = random() % pixels_per_star == 0;
        const float light = star ? std::pow(1e6F, fraction) : fraction / 100;
        content.light.samples[i] = light;
        std::fill_n(&content.codes[3 * i], 3, 255 * std::sqrt(std::min(light, 1.0F)));
    }
}

template <typename T>
std::vector<T> converted(const image::Loaded& picture, Sample sample, Transfer transfer) {
    Layout layout = picture.layout;
    layout.output_format = Format{sample, layout.format.alpha, std::move(transfer)};
    std::vector<T> samples(std::size_t{1} * layout.width * layout.height * layout.channels);
    Plan(Kernel::disc(), layout, Options{0})
        .run(picture.view(), View::interleaved(samples.data(), layout.width, layout.height,
                                               layout.channels, sample));
    return samples;
}

/// The plane of light is the picture's green.
void draw_picture(Content& content, const std::string& path) {
    constexpr int most_pixels = 16384;
    io::InputFile file(path);
    const image::Loaded picture = image::load(file, most_pixels);
    const auto light = converted<float>(picture, Sample::f32, Transfer::linear());
    const auto codes = converted<std::uint8_t>(picture, Sample::u8, Transfer::srgb());
    const Layout& from = picture.layout;
    const std::size_t colour_step = from.channels < 3 ? 0 : 1;
    for (std::size_t i = 0; i < content.light.samples.size(); ++i) {
        const std::size_t x = i % content.light.width % from.width;
        const std::size_t y = i / content.light.width % from.height;
        const std::size_t pixel = (y * from.width + x) * from.channels;
        content.light.samples[i] = light[pixel + colour_step];
        for (int c = 0; c < 3; ++c) content.codes[3 * i + c] = codes[pixel + c * colour_step];
    }
}

}  // namespace

Content content_named(const std::string& name, int width, int height) {
    Content content{std::filesystem::path(name).filename().string(), {width, height}};
    if (name == "noise") {
        draw_noise(content);
    } else if (name == "stars") {
        draw_stars(content);
    } else {
        draw_picture(content, name);
    }
    return content;
}

}  // namespace phasorblur::bench
