#include "device.hpp"

#include <algorithm>
#include <cstdio>
#include <random>
#include <stdexcept>

#include "meter.hpp"
#include "timing.hpp"

namespace phasorblur::bench {
namespace {

constexpr Point frame_size{1920, 1080};
using Samples = std::vector<std::uint8_t>;

View as_nv12(Samples& frame) {
    const auto [width, height] = frame_size;
    return View::nv12(frame.data(), width, &frame[width * height], width, width, height);
}

/// A noisy chequerboard, so that a blur in the wrong place or of the wrong size shows.
Samples chequerboard() {
    Samples frame(frame_size.x * frame_size.y * 3 / 2);
    std::mt19937 random(1);
    for (std::size_t i = 0; i < frame.size(); ++i) {
        const std::size_t square = i % frame_size.x / 96 * 3 + i / frame_size.x / 72 * 5;
        frame[i] = static_cast<std::uint8_t>(96 + square % 7 * 8 + random() % 16);
    }
    return frame;
}

}  // namespace

void run_device(const std::string& device, const std::vector<double>& radii, int rounds) {
    if (detail::back_end_for(device) == nullptr)
        throw std::invalid_argument("--device must name a GPU's API");
    Layout layout{frame_size.x, frame_size.y, 3, {Sample::u8}};
    layout.format.yuv = Yuv{};
    Samples input = chequerboard();
    Samples wanted(input.size());
    Samples got(input.size());
    std::printf(
        "Milliseconds for a %d x %d NV12 frame on %s, beside one thread of %s\n\n"
        "| Radius | Upload | Kernels | Download | Whole frame | Processor | Launches | Device MiB "
        "| Codes apart |\n"
        "| --: | --: | --: | --: | --: | --: | --: | --: | --: |\n",
        frame_size.x, frame_size.y, device.c_str(), processor_name().c_str());
    for (const double radius : radii) {
        Options options{radius};
        Stream processor(Plan(Kernel::disc(), layout, options));
        options.device = device;
        Stream plain(Plan(Kernel::disc(), layout, options));
        MeteredStream metered(layout, options);

        const Tally first = metered.run(as_nv12(input), as_nv12(got));  // It compiles too.
        Tally least = first;
        for (int round = 0; round < rounds; ++round) {
            const Tally next = metered.run(as_nv12(input), as_nv12(got));
            for (const auto time :
                 {&Tally::upload_seconds, &Tally::kernel_seconds, &Tally::download_seconds})
                least.*time = std::min(least.*time, next.*time);
        }
        const std::vector<double> seconds =
            time_in_turn({[&] { plain.run(as_nv12(input), as_nv12(got)); },
                          [&] { processor.run(as_nv12(input), as_nv12(wanted)); }},
                         rounds);

        int difference = 0;
        for (std::size_t i = 0; i < got.size(); ++i)
            difference = std::max(difference, std::abs(got[i] - wanted[i]));
        std::printf("| %g | %.2f | %.2f | %.2f | %.2f | %.2f | %d | %.1f | %d |\n", radius,
                    1e3 * least.upload_seconds, 1e3 * least.kernel_seconds,
                    1e3 * least.download_seconds, 1e3 * seconds[0], 1e3 * seconds[1],
                    first.launches, static_cast<double>(first.allocated) / (1 << 20), difference);
        if (difference > 1) throw std::runtime_error("the GPU's picture is wrong");
    }
}

}  // namespace phasorblur::bench
