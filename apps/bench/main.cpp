// Times phasorblur beside its peers, in turn in one run, and checks that they agree.
#include <CLI/CLI.hpp>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <optional>
#include <random>

#include "peers.hpp"
#include "phasorblur/phasorblur.hpp"
#include "plot.hpp"
#include "timing.hpp"
#include "video.hpp"

namespace phasorblur::bench {
namespace {

constexpr int width = 3840;
constexpr int height = 2160;
constexpr double pixels = double{width} * height;

struct Settings {
    std::vector<double> radii = {2, 4, 8, 12, 16, 24, 32, 48, 64, 128, 256};
    std::string isa = instruction_sets().front();
    int rounds = 10;
    bool alone = false;
    bool video = false;
    std::string plot_path;
};

/// Noise on a chequerboard, so that every radius leaves something to compare.
struct Images {
    Images() {
        std::mt19937 random(1);
        for (std::size_t i = 0; i < input.samples.size(); ++i) {
            const bool white = (i % width / 333 + i / width / 333) % 2 == 0;
            input.samples[i] = std::generate_canonical<float, 24>(random) / 2 + (white ? 0.5F : 0);
        }
        for (std::uint8_t& code : rgb.first) code = static_cast<std::uint8_t>(random());
    }

    Plane input{width, height};
    Plane ours{width, height};
    Plane theirs{width, height};
    using Codes = std::vector<std::uint8_t>;
    std::pair<Codes, Codes> rgb{Codes(3 * input.samples.size()), Codes(3 * input.samples.size())};
};

/// Nanoseconds a sample.
struct Row {
    double ours;
    double rgb;
    double three_planes;
    double two_threads;
    double planning_ms;
    double opencv = NAN;
    double fftw = NAN;
    int tile = 0;
    double exact = NAN;

    [[nodiscard]] double lead() const { return std::min(opencv, fftw) / ours; }
};

/// Tries every size that could win.
int fastest_tile(const Plane& taps, Images& images) {
    std::vector<int> tiles;
    std::vector<Job> jobs;
    for (const int tile :
         {32, 64, 128, 192, 256, 320, 384, 512, 640, 768, 1024, 1280, 1536, 2048}) {
        if (tile < 1.5 * taps.width || tile > std::max(256, 10 * taps.width)) continue;
        tiles.push_back(tile);
        jobs.emplace_back(
            [&images, peer = fftw_tiles(taps, tile)] { peer(images.input, images.theirs); });
    }
    if (tiles.empty()) return 2 * taps.width - 2;
    const std::vector<double> times = time_in_turn(jobs, 2);
    return tiles[std::min_element(times.begin(), times.end()) - times.begin()];
}

void check_agreement(const char* name, const Convolution& peer, Images& images) {
    constexpr float most = 1e-3F;  // a quarter of the kernel's ripple
    peer(images.input, images.theirs);
    const auto near = [](float a, float b) { return std::abs(a - b) <= most; };
    if (!std::equal(images.ours.samples.begin(), images.ours.samples.end(),
                    images.theirs.samples.begin(), near)) {
        throw std::runtime_error(std::string("our result differs from that of ") + name);
    }
}

Job blur(const Options& options, int channels, Sample sample, const void* input, void* output) {
    return [=, plan = Plan(Kernel::disc(), {width, height, channels, {sample}}, options)] {
        plan.run(ConstView::interleaved(input, width, height, channels, sample),
                 View::interleaved(output, width, height, channels, sample));
    };
}

/// What is timed at one radius, in the order of Row's members.
struct Contest {
    std::vector<Job> jobs;
    int tile = 0;
};

Contest prepare(double radius, const Settings& settings, Images& images) {
    const Kernel kernel = Kernel::disc();
    Options one{radius};
    one.isa = settings.isa;
    Options two = one;
    two.threads = 2;
    const Job plane =
        blur(one, 1, Sample::f32, images.input.samples.data(), images.ours.samples.data());
    std::vector<Job> jobs = {
        plane,
        blur(one, 3, Sample::u8, images.rgb.first.data(), images.rgb.second.data()),
        // A longer run is less likely to be undisturbed, so RGB is set against one as long.
        [=] {
            for (int i = 0; i < 3; ++i) plane();
        },
        blur(two, 1, Sample::f32, images.input.samples.data(), images.ours.samples.data()),
        [=] {
            const Plan plan(kernel, {width, height}, one);
        },
    };
    int tile = 0;
    if (!settings.alone) {
        const Plane taps = taps_of(kernel, radius);
        tile = fastest_tile(taps, images);
        jobs[0]();
        for (const auto& [name, peer] :
             {std::pair{"OpenCV", opencv_filter(taps)}, {"FFTW", fftw_tiles(taps, tile)}}) {
            check_agreement(name, peer, images);
            jobs.emplace_back([&images, run = peer] { run(images.input, images.theirs); });
        }
    }
    if (radius == 16 && !settings.alone) {
        Options exact = one;
        exact.exact = true;
        jobs.push_back(
            blur(exact, 1, Sample::f32, images.input.samples.data(), images.ours.samples.data()));
    }
    return {jobs, tile};
}

/// A round goes through all radii, so that each job's runs are spread over the whole benchmark. On
/// a shared machine, slow spells last longer than all the runs at one radius.
std::vector<Row> measure(const Settings& settings, Images& images) {
    std::vector<Contest> contests;
    std::vector<Job> jobs;
    for (const double radius : settings.radii) {
        const Contest& contest = contests.emplace_back(prepare(radius, settings, images));
        jobs.insert(jobs.end(), contest.jobs.begin(), contest.jobs.end());
    }
    const std::vector<double> seconds = time_in_turn(jobs, settings.rounds);

    std::vector<Row> rows;
    const double* own = seconds.data();
    for (const Contest& contest : contests) {
        const auto nanoseconds = [&](std::size_t job) {
            return job < contest.jobs.size() ? own[job] * 1e9 / pixels : NAN;
        };
        rows.push_back({nanoseconds(0), nanoseconds(1) / 3, nanoseconds(2) / 3, nanoseconds(3),
                        own[4] * 1e3, nanoseconds(5), nanoseconds(6), contest.tile,
                        nanoseconds(7)});
        own += contest.jobs.size();
    }
    return rows;
}

void draw(const Settings& settings, const std::vector<Row>& rows) {
    std::vector<Series> series = {{"OpenCV filter2D", "#777", {}},
                                  {"FFTW, best tile", "#1f6fb4", {}},
                                  {"phasorblur", "#d9480f", {}}};
    for (const Row& row : rows) {
        series[0].nanoseconds.push_back(row.opencv);
        series[1].nanoseconds.push_back(row.fftw);
        series[2].nanoseconds.push_back(row.ours);
    }
    std::ofstream file(settings.plot_path);
    if (!(file << plot(settings.radii, series) << std::flush))
        throw std::runtime_error("cannot write " + settings.plot_path);
}

void run(const Settings& settings) {
    Images images;
    const int lanes = settings.isa == "avx512" ? 16 : settings.isa == "avx2" ? 8 : 4;
    const double peak = multiply_add_peak(lanes, 1);
    const Job copy = [&] { images.ours.samples = images.input.samples; };
    std::printf("%s, %s, %d x %d, 5 components.\n", processor_name().c_str(), settings.isa.c_str(),
                width, height);
    std::printf(
        "Peak %.0f G multiply-adds a second (two threads: %.2f times that); a copy takes %.2f ns a "
        "sample.\n\n",
        peak / 1e9, multiply_add_peak(lanes, 2) / peak, time_in_turn({copy}, 10)[0] * 1e9 / pixels);
    std::printf(
        "| Radius | Ours, ns | OpenCV, ns | FFTW, ns (tile) | Lead | 8-bit RGB, ns (over float) | "
        "Two threads | "
        "Planning, ms |\n"
        "| --: | --: | --: | --: | --: | --: | --: | --: |\n");

    std::fflush(stdout);

    const std::vector<Row> rows = measure(settings, images);
    std::optional<Row> at_16;
    double log_lead = 0;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const double radius = settings.radii[i];
        const Row& row = rows[i];
        std::printf("| %g | %.2f | %.1f | %.1f (%d) | %.2f | %.2f (%+.2f) | %.2f | %.2f |\n",
                    radius, row.ours, row.opencv, row.fftw, row.tile, row.lead(), row.rgb,
                    row.rgb - row.three_planes, row.ours / row.two_threads, row.planning_ms);
        log_lead += std::log(row.lead());
        if (radius == 16) at_16 = row;
    }
    if (settings.alone) return;

    std::printf("\nThe lead is over the faster peer. Its geometric mean is %.2f.\n",
                std::exp(log_lead / static_cast<double>(rows.size())));
    if (at_16) {
        constexpr double published_work = 360;  // 10 terms, 18 distinct taps, two passes
        for (const auto& [plan, time] :
             {std::pair{"default", at_16->ours}, {"exact", at_16->exact}}) {
            std::printf(
                "At radius 16 the %s plan reaches %.0f%% of the peak, counting %.0f multiply-adds "
                "a sample, and %.1f times OpenCV's speed.\n",
                plan, 100 * published_work / (time * 1e-9) / peak, published_work,
                at_16->opencv / time);
        }
    }
    if (!settings.plot_path.empty()) draw(settings, rows);
}

}  // namespace
}  // namespace phasorblur::bench

int main(int argc, char** argv) try {
    phasorblur::bench::Settings settings;
    CLI::App app("Times phasorblur beside OpenCV and tiled FFTW. Run it on an idle machine.");
    app.add_option("--radii", settings.radii, "Radii, such as 8,16,32")
        ->delimiter(',')
        ->check(CLI::Range(1.0, 1024.0));
    app.add_option("--isa", settings.isa, "Our instruction set; the peers keep their best")
        ->check(CLI::IsMember(phasorblur::instruction_sets()));
    app.add_option("--rounds", settings.rounds, "Times to run each; the least counts")
        ->check(CLI::Range(1, 1000));
    auto* alone = app.add_flag("--alone", settings.alone, "Leaves the peers out, for profiling");
    app.add_option("--plot", settings.plot_path, "Draws time against radius, as SVG")
        ->excludes(alone);
    app.add_flag("--video", settings.video, "Times NV12 frames, and lists their memory and delay");
    CLI11_PARSE(app, argc, argv);
    if (settings.video) {
        phasorblur::bench::run_video(settings.isa, settings.rounds);
        return 0;
    }
    phasorblur::bench::run(settings);
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "phasorblur-bench: %s\n", error.what());
    return 1;
}
