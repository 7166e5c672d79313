// phasorblur-focus-demo OUT: saves a sharp render and the same with depth of field, side by side.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <exception>
#include <vector>

#include "demo/still_life.hpp"
#include "image/image.hpp"
#include "io/errors.hpp"
#include "io/output_file.hpp"
#include "phasorblur/phasorblur.hpp"

namespace phasorblur::demo {
namespace {

void show_depth_of_field(const std::string& path) {
    constexpr int width = StillLife::width;
    constexpr int height = StillLife::height;
    const StillLife scene = render_still_life();
    const auto sharp = ConstView::interleaved(scene.light.data(), width, height, 3, Sample::f32);
    const auto depths = ConstView::planar(scene.metres.data(), width, height, Sample::f32);

    FocusMap map{MapKind::depth, width, height};
    map.include(depths);
    map.focus = StillLife::subject_metres;
    map.lens = Lens{StillLife::focal_length, 2};
    Options options;
    options.threads = 0;

    std::vector<float> pair(std::size_t{2} * 3 * width * height);
    const View both = View::interleaved(pair.data(), 2 * width, height, 3, Sample::f32);
    const Layout layout{width, height, 3};
    Plan(Kernel::disc(), layout, {}).run(sharp, both.crop({0, 0, width, height}));
    FocusPlan(Kernel::disc(), layout, map, options)
        .run(sharp, depths, both.crop({width, 0, width, height}));
    // Like film, bright light fades towards white instead of clipping.
    for (float& light : pair) light = 1 - std::exp(-1.5F * light);
    image::save(path, {2 * width, height, 3, Sample::f32}, pair.data());
}

}  // namespace
}  // namespace phasorblur::demo

int main(int argc, char** argv) {
    using namespace phasorblur;
    if (argc != 2) {
        std::fputs("usage: phasorblur-focus-demo OUT\n", stderr);
        return 2;
    }
    try {
        io::guard_outputs_against_signals();
        demo::show_depth_of_field(argv[1]);
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "phasorblur-focus-demo: %s\n", io::printable(error.what()).c_str());
        return 1;
    }
}
