// phasorblur-demo OUT [PHOTO]: saves a picture and its blurred copy, side by side.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <exception>

#include "demo/night_scene.hpp"
#include "image/conversion.hpp"
#include "image/image.hpp"
#include "io/errors.hpp"
#include "phasorblur/phasorblur.hpp"

namespace phasorblur::demo {
namespace {

/// Copies `picture` to the left half of `pair`, and blurs it into the right half.
void compare(const Layout& layout, ConstView picture, View pair, Options options) {
    options.threads = 0;
    const Plan copy(Kernel::disc(), layout, {});
    const Plan blur(Kernel::disc(), layout, options);
    copy.run(picture, pair.crop({0, 0, layout.width, layout.height}));
    blur.run(picture, pair.crop({layout.width, 0, layout.width, layout.height}));
}

void show_night_scene(const std::string& path) {
    const Canvas scene = draw_night_scene();
    const image::Info info = {2 * scene_width, scene_height, 3, Sample::f32};
    std::vector<float> pair(std::size_t{3} * info.width * info.height);
    compare(
        {scene_width, scene_height, 3},
        ConstView::interleaved(scene.pixels().data(), scene_width, scene_height, 3, Sample::f32),
        View::interleaved(pair.data(), info.width, info.height, 3, Sample::f32), {scene_radius});
    // Like film, bright light fades towards white instead of clipping.
    for (float& light : pair) light = 1 - std::exp(-1.5F * light);
    image::save(path, info, pair.data());
}

void show_photo(const std::string& path, const std::string& photo) {
    constexpr double most_bytes = 1 << 30;
    io::InputFile file(photo);
    const std::unique_ptr<image::Reader> reader = image::open_reader(file);
    const image::Info& info = reader->info();
    if (reader->buffer_bytes() + 1.0 * info.row_bytes() * info.height > most_bytes) {
        file.fail("too large for the demo; `phasorblur blur` streams images of any height");
    }
    std::vector<std::byte> pixels(info.row_bytes() * info.height);
    for (int y = 0; y < info.height; ++y) reader->read_row(&pixels[y * info.row_bytes()]);

    const image::Conversion conversion = image::plan_conversion(info, image::format_of_path(path));
    image::Info both = conversion.output;
    both.width *= 2;
    std::vector<std::byte> pair(both.row_bytes() * both.height);
    Options options;
    options.radius = std::min(info.width, info.height) / 48.0;
    options.highlights = info.is_float() ? 0 : 20;  // Float files keep their lights' true strength.
    compare(
        conversion.layout,
        ConstView::interleaved(pixels.data(), info.width, info.height, info.channels, info.sample),
        View::interleaved(pair.data(), both.width, both.height, both.channels, both.sample),
        options);
    image::save(path, both, pair.data());
}

}  // namespace
}  // namespace phasorblur::demo

int main(int argc, char** argv) {
    using namespace phasorblur;
    if (argc != 2 && argc != 3) {
        std::fputs("usage: phasorblur-demo OUT [PHOTO]\n", stderr);
        return 2;
    }
    try {
        io::guard_outputs_against_signals();
        argc == 2 ? demo::show_night_scene(argv[1]) : demo::show_photo(argv[1], argv[2]);
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "phasorblur-demo: %s\n", io::printable(error.what()).c_str());
        return 1;
    }
}
