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

Plan nv12_plan(Point size, Mode mode, double radius, const std::string& isa, double largest = 0) {
    Format format{Sample::u8, Alpha::none,
                  mode == Mode::fast ? Transfer::linear() : Transfer::srgb()};
    format.yuv = Yuv{};
    Options options{radius};
    options.isa = isa;
    options.max_radius = largest;
    return {Kernel::disc(), {size.x, size.y, 3, format}, options};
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
    Plane taps = taps_of(Kernel::disc(), radius);
    return cv::Mat(taps.height, taps.width, CV_32F, taps.samples.data()).clone();
}

void time_radius(double radius, const std::string& isa, int rounds) {
    const Nv12 input = striped_noise();
    const Nv12 ours;
    const Nv12 theirs;
    Stream light(nv12_plan(full_hd, Mode::light, radius, isa));
    Stream fast(nv12_plan(full_hd, Mode::fast, radius, isa));
    Stream pulled(nv12_plan(full_hd, Mode::light, 0, isa, radius));
    const cv::Mat luma_taps = disc_taps(radius);
    const cv::Mat chroma_taps = disc_taps(radius / 2);
    const auto filter = [](const cv::Mat& from, const cv::Mat& to, const cv::Mat& taps) {
        cv::filter2D(from, to, -1, taps, {-1, -1}, 0, cv::BORDER_REPLICATE);
    };
    const std::vector<Job> jobs = {
        [&] { light.run(input.view(), ours.view()); },
        [&] { fast.run(input.view(), ours.view()); },
        [&] {
            filter(input.luma, theirs.luma, luma_taps);
            filter(input.chroma, theirs.chroma, chroma_taps);
        },
        [&] { pulled.set_radius(pulled.radius() == radius ? 0.999 * radius : radius); },
    };
    const std::vector<double> seconds = time_in_turn(jobs, rounds);
    if (cv::norm(ours.luma, theirs.luma, cv::NORM_INF) > 1 ||
        cv::norm(ours.chroma, theirs.chroma, cv::NORM_INF) > 1) {
        throw std::runtime_error("the fast mode differs from OpenCV by more than one code");
    }
    std::printf("| %g | %.1f | %.1f | %.1f | %.1f | %.1f |\n", radius, seconds[0] * 1e3,
                seconds[1] * 1e3, seconds[2] * 1e3, seconds[2] / seconds[1], seconds[3] * 1e3);
}

void list_memory(const std::string& isa) {
    std::printf(
        "| Radius | KiB | KiB for any radius up to it | Delay in rows | KiB in the fast mode |\n"
        "| --: | --: | --: | --: | --: |\n");
    const auto kib = [](const Plan& plan) { return (plan.bytes() + 1023) / 1024; };
    for (const int radius : {4, 16, 32, 64}) {
        const Plan fixed = nv12_plan(full_hd, Mode::light, radius, isa);
        std::printf("| %d | %zu | %zu | %d | %zu |\n", radius, kib(fixed),
                    kib(nv12_plan(full_hd, Mode::light, radius, isa, radius)), fixed.delay_rows(),
                    kib(nv12_plan(full_hd, Mode::fast, radius, isa)));
    }
}

}  // namespace

void run_video(const std::string& isa, int rounds) {
    cv::setNumThreads(1);
    std::printf(
        "%s, %s, NV12, one thread, 5 components. Milliseconds for 1920 x 1080:\n\n"
        "| Radius | Default | Fast | OpenCV | OpenCV over fast | A new radius |\n"
        "| --: | --: | --: | --: | --: | --: |\n",
        processor_name().c_str(), isa.c_str());
    for (const double radius : {8, 16, 32, 64}) time_radius(radius, isa, rounds);
    std::printf("\n");
    list_memory(isa);
}

}  // namespace phasorblur::bench
