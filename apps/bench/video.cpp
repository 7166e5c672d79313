#include "video.hpp"

#include <cstdio>
#include <opencv2/core.hpp>
#include <opencv2/imgproc.hpp>

#include "peers.hpp"
#include "phasorblur/phasorblur.hpp"
#include "timing.hpp"

namespace phasorblur::bench {
namespace {

constexpr Point full_hd{1920, 1080};

enum class Mode { light, fast };

constexpr Point mask_size{256, 144};

Layout nv12_layout(Mode mode) {
    Format format{Sample::u8, Alpha::none,
                  mode == Mode::fast ? Transfer::linear() : Transfer::srgb()};
    format.yuv = Yuv{};
    return {full_hd.x, full_hd.y, 3, format};
}

Options video_options(double radius, const std::string& isa, double largest) {
    Options options{radius};
    options.isa = isa;
    options.max_radius = largest;
    return options;
}

Plan nv12_plan(Mode mode, double radius, const std::string& isa, double largest = 0) {
    return {Kernel::disc(), nv12_layout(mode), video_options(radius, isa, largest)};
}

FocusPlan portrait_plan(double radius, const std::string& isa, double largest = 0) {
    return {Kernel::disc(),
            nv12_layout(Mode::light),
            {MapKind::mask, mask_size.x, mask_size.y, Sample::u8},
            video_options(radius, isa, largest)};
}

/// Head and shoulders on a quarter of the frame, with an edge as soft as a segmenter's.
cv::Mat caller_mask() {
    cv::Mat mask = cv::Mat::zeros(mask_size.y, mask_size.x, CV_8UC1);
    cv::ellipse(mask, {128, 58}, {28, 37}, 0, 0, 360, 255, cv::FILLED);
    cv::ellipse(mask, {128, 144}, {72, 54}, 0, 0, 360, 255, cv::FILLED);
    cv::GaussianBlur(mask, mask, {3, 3}, 0);
    return mask;
}

struct Nv12 {
    cv::Mat luma = cv::Mat(full_hd.y, full_hd.x, CV_8UC1);
    cv::Mat chroma = cv::Mat(full_hd.y / 2, full_hd.x / 2, CV_8UC2);

    [[nodiscard]] View view() const {
        return View::nv12(luma.data, full_hd.x, chroma.data, full_hd.x, full_hd.x, full_hd.y);
    }
};

/// Noise on stripes, so that every radius leaves something to compare.
Nv12 striped_noise() {
    Nv12 frame;
    for (cv::Mat plane : {frame.luma, frame.chroma}) {
        cv::randu(plane, cv::Scalar::all(16), cv::Scalar::all(128));
        for (int x = 0; x + 100 <= plane.cols; x += 200)
            plane.colRange(x, x + 100) += cv::Scalar::all(100);
    }
    return frame;
}

cv::Mat disc_taps(double radius) {
    Plane taps = taps_of({Kernel::disc(), radius});
    return cv::Mat(taps.height, taps.width, CV_32F, taps.samples.data()).clone();
}

/// The fast mode must agree with OpenCV's filter2D on the same planes.
void check_fast_mode(const Nv12& input, const Nv12& ours, double radius) {
    const auto differs = [](const cv::Mat& from, const cv::Mat& result, double own_radius) {
        cv::Mat theirs;
        cv::filter2D(from, theirs, -1, disc_taps(own_radius), {-1, -1}, 0, cv::BORDER_REPLICATE);
        return cv::norm(result, theirs, cv::NORM_INF) > 1;
    };
    if (differs(input.luma, ours.luma, radius) || differs(input.chroma, ours.chroma, radius / 2))
        throw std::runtime_error("the fast mode differs from OpenCV by more than one code");
}

void time_radius(double radius, const std::string& isa, int rounds) {
    const Nv12 input = striped_noise();
    const Nv12 ours;
    const cv::Mat mask = caller_mask();
    const auto map = ConstView::planar(mask.data, mask_size.x, mask_size.y, Sample::u8);
    Stream light(nv12_plan(Mode::light, radius, isa));
    Stream fast(nv12_plan(Mode::fast, radius, isa));
    Stream pulled(nv12_plan(Mode::light, 0, isa, radius));
    FocusStream portrait(portrait_plan(radius, isa));
    const std::vector<Job> jobs = {
        ffmpeg_gaussian(full_hd, Recipe::alone),
        ffmpeg_gaussian(full_hd, Recipe::merged),
        [&] { portrait.run(input.view(), map, ours.view()); },
        [&] { light.run(input.view(), ours.view()); },
        [&] { fast.run(input.view(), ours.view()); },
        [&] { pulled.set_radius(pulled.radius() == radius ? 0.999 * radius : radius); },
    };
    std::vector<double> ms = time_in_turn(jobs, 4 * rounds);
    for (double& time : ms) time *= 1e3;
    check_fast_mode(input, ours, radius);
    std::printf("| %g | %.1f | %.1f (%.2f) | %.1f (%.2f) | %.1f | %.1f (%.2f) | %.1f |\n", radius,
                ms[0], ms[3], ms[3] / ms[0], ms[4], ms[4] / ms[0], ms[1], ms[2], ms[2] / ms[1],
                ms[5]);
}

/// A person on a video call, in focus, in front of a receding floor.
cv::Mat caller_disparity() {
    cv::Mat disparity = caller_mask();
    for (int y = 0; y < disparity.rows; ++y) {
        const double floor = 0.75 * y / disparity.rows;
        disparity.row(y).convertTo(disparity.row(y), CV_8U, 1 - floor, 255 * floor);
    }
    return disparity;
}

Options live_options(double radius, const std::string& isa, double largest = 0) {
    Options options = video_options(radius, isa, largest);
    options.live = true;
    return options;
}

FocusPlan live_plan(MapKind kind, const Options& options) {
    return {Kernel::disc(),
            nv12_layout(Mode::light),
            {kind, mask_size.x, mask_size.y, Sample::u8, {0, 255}, 255},
            options};
}

void time_live(double radius, const std::string& isa, int rounds) {
    // Far outside the RGB cube, a live plan's transfer curve differs from the default's.
    Nv12 input = striped_noise();
    input.chroma.convertTo(input.chroma, CV_8U, 0.125, 112);
    const Nv12 ours;
    const cv::Mat mask = caller_mask();
    const cv::Mat disparity = caller_disparity();
    const auto with_map = [&](FocusStream& stream, const cv::Mat& map) -> Job {
        return [&] {
            stream.run(input.view(), ConstView::planar(map.data, map.cols, map.rows, Sample::u8),
                       ours.view());
        };
    };
    const Options options = live_options(radius, isa);
    Stream blur(Plan(Kernel::disc(), nv12_layout(Mode::light), options));
    FocusStream portrait(live_plan(MapKind::mask, options));
    FocusStream scene(live_plan(MapKind::disparity, options));
    std::vector<double> ms = time_in_turn(
        {ffmpeg_gaussian(full_hd, Recipe::alone), ffmpeg_gaussian(full_hd, Recipe::merged),
         ffmpeg_gaussian(full_hd, Recipe::merged_from_a_quarter), with_map(portrait, mask),
         with_map(scene, disparity), [&] { blur.run(input.view(), ours.view()); }},
        4 * rounds);
    for (double& time : ms) time *= 1e3;

    const Nv12 usual;
    nv12_plan(Mode::light, radius, isa).run(input.view(), usual.view());
    if (cv::PSNR(ours.luma, usual.luma) < 42)
        throw std::runtime_error("the live blur is less than 42 dB from the default");
    std::printf("| %g | %.1f | %.1f (%.2f) | %.1f | %.1f | %.1f (%.2f, %.2f) | %.1f (%.2f) |\n",
                radius, ms[0], ms[5], ms[5] / ms[0], ms[1], ms[2], ms[3], ms[3] / ms[1],
                ms[3] / ms[2], ms[4], ms[4] / ms[1]);
}

void list_memory(const std::string& isa) {
    std::printf(
        "KiB at the radius, KiB for any radius up to it, and the delay in rows at the radius:\n\n"
        "| Radius | Default | Fast | Portrait | Live portrait |\n| --: | --: | --: | --: | --: "
        "|\n");
    const auto list = [](const auto& fixed, const auto& any) {
        std::printf(" %zu, %zu, %d |", (fixed.bytes() + 1023) / 1024, (any.bytes() + 1023) / 1024,
                    fixed.delay_rows());
    };
    for (const int radius : {4, 16, 32, 64}) {
        std::printf("| %d |", radius);
        for (const Mode mode : {Mode::light, Mode::fast})
            list(nv12_plan(mode, radius, isa), nv12_plan(mode, radius, isa, radius));
        list(portrait_plan(radius, isa), portrait_plan(radius, isa, radius));
        list(live_plan(MapKind::mask, live_options(radius, isa)),
             live_plan(MapKind::mask, live_options(radius, isa, radius)));
        std::printf("\n");
    }
}

}  // namespace

void run_video(const std::string& isa, int rounds) {
    cv::setNumThreads(1);
    std::printf(
        "%s, %s, NV12, one thread, 5 components. Milliseconds for 1920 x 1080, and times "
        "ffmpeg's:\n\n"
        "| Radius | gblur | Default | Fast | gblur and merge | Portrait | A new radius |\n"
        "| --: | --: | --: | --: | --: | --: | --: |\n",
        processor_name().c_str(), isa.c_str());
    for (const double radius : {8, 12, 16, 21, 24, 28, 32, 48, 64})
        time_radius(radius, isa, rounds);
    std::printf(
        "\nThe same when live. The portrait is beside both of ffmpeg's merges:\n\n"
        "| Radius | gblur | Blur | gblur and merge | At a quarter | Portrait | Depth |\n"
        "| --: | --: | --: | --: | --: | --: | --: |\n");
    for (const double radius : {8, 13, 16, 24, 45, 64}) time_live(radius, isa, rounds);
    std::printf("\n");
    list_memory(isa);
}

}  // namespace phasorblur::bench
