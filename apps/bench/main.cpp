// Times phasorblur beside its peers, in turn in one run, and checks that they agree.
#include <CLI/CLI.hpp>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <thread>

#include "contents.hpp"
#include "device.hpp"
#include "peers.hpp"
#include "phasorblur/phasorblur.hpp"
#include "plot.hpp"
#include "timing.hpp"
#include "video.hpp"

namespace phasorblur::bench {
namespace {

/// The peers' vectors are no wider than AVX2's, so by default nor are ours.
std::string usual_isa() {
    const std::vector<std::string> isas = instruction_sets();
    return isas.front() == "avx512" ? isas[1] : isas.front();
}

struct Settings {
    std::vector<double> radii = {2, 4, 8, 12, 16, 24, 32, 48, 64, 128, 256};
    std::vector<std::string> contents = {"noise", "stars"};
    std::string kernel = "disc";
    std::string isa = usual_isa();
    std::pair<int, int> size = {3840, 2160};
    int rounds = 10;
    bool rgb = false;
    bool alone = false;
    bool video = false;
    std::string device;
    std::string plot_path;
};

/// The contents, and room for two results.
struct Images {
    explicit Images(const Settings& settings)
        : width(settings.size.first), height(settings.size.second), channels(settings.rgb ? 3 : 1) {
        for (const std::string& name : settings.contents)
            contents.push_back(content_named(name, width, height));
    }

    [[nodiscard]] double samples() const { return 1.0 * width * height * channels; }
    [[nodiscard]] Pixels floats(Plane& plane) const {
        return {plane.samples.data(), width, height, 1, Sample::f32};
    }
    /// What is timed: a content's float plane, or its 8-bit RGB.
    Pixels source(std::size_t content = 0) {
        return channels == 1 ? floats(contents[content].light)
                             : Pixels{contents[content].codes.data(), width, height, 3, Sample::u8};
    }
    Pixels target() { return {theirs.samples.data(), width, height, channels, source().sample}; }

    int width;
    int height;
    int channels;
    std::vector<Content> contents;
    /// Agreement with the peers is checked on this, whose range is known.
    Plane noise = content_named("noise", width, height).light;
    Plane ours{width, height};
    Plane theirs{width, height};
};

/// What is timed at each radius, on the first content. Our times on the other contents follow.
enum Entry { ours, two_halves, two_threads, planning, opencv_4, opencv_5, fftw, avx512, entries };

struct Contest {
    std::vector<Job> jobs = std::vector<Job>(entries);  ///< Some may be left out.
    int tile = 0;
    std::vector<double> nanoseconds;  ///< For a sample.

    [[nodiscard]] double lead(Entry entry = ours) const {
        const auto& t = nanoseconds;
        return std::min({t[opencv_4], t[opencv_5], t[fftw]}) / t[entry];
    }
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
            [&images, peer = fftw_tiles(taps, tile)] { peer(images.noise, images.theirs); });
    }
    if (tiles.empty()) return 2 * taps.width - 2;
    const std::vector<double> times = time_in_turn(jobs, 2);
    return tiles[std::min_element(times.begin(), times.end()) - times.begin()];
}

void check_agreement(const char* name, const Images& images) {
    constexpr float most = 1e-3F;  // a quarter of the kernel's ripple
    const auto near = [](float a, float b) { return std::abs(a - b) <= most; };
    if (!std::equal(images.ours.samples.begin(), images.ours.samples.end(),
                    images.theirs.samples.begin(), near)) {
        throw std::runtime_error(std::string("our result differs from that of ") + name);
    }
}

Job blur(const Kernel& kernel, const Options& options, const Pixels& from, const Pixels& to) {
    const Plan plan(kernel, {from.width, from.height, from.channels, {from.sample}}, options);
    return [=] {
        plan.run(ConstView::interleaved(from.data, to.width, to.height, to.channels, to.sample),
                 View::interleaved(to.data, to.width, to.height, to.channels, to.sample));
    };
}

/// An upper bound on the gain from two threads: each blurs half of the rows as a separate image.
Job blur_halves(const Kernel& kernel, const Options& options, Pixels from, Pixels to) {
    from.height = to.height = from.height / 2;
    const Job upper = blur(kernel, options, from, to);
    const std::size_t half =
        std::size_t{1} * bytes_of(to.sample) * to.channels * to.width * to.height;
    for (Pixels* pixels : {&from, &to}) pixels->data = static_cast<char*>(pixels->data) + half;
    return [upper, lower = blur(kernel, options, from, to)] {
        std::thread other(lower);
        upper();
        other.join();
    };
}

void add_peers(Contest& contest, const Kernel& kernel, const Options& options, Images& images) {
    const Plane taps = taps_of({kernel, options.radius});
    contest.tile = fastest_tile(taps, images);
    blur(kernel, options, images.floats(images.noise), images.floats(images.ours))();

    for (const auto& [entry, peer] :
         {std::pair{opencv_4, opencv_filter(taps)}, {opencv_5, opencv_wheel_filter(taps)}}) {
        peer(images.floats(images.noise), images.floats(images.theirs));
        check_agreement("OpenCV", images);
        contest.jobs[entry] = [&images, run = peer] { run(images.source(), images.target()); };
    }
    // FFTW is not charged for converting from bytes: it gets a float plane for each channel.
    const auto tiles = fftw_tiles(taps, contest.tile);
    contest.jobs[fftw] = [&images, tiles] {
        for (int i = 0; i < images.channels; ++i) tiles(images.contents[0].light, images.theirs);
    };
    tiles(images.noise, images.theirs);
    check_agreement("FFTW", images);
}

Contest prepare(double radius, const Settings& settings, Images& images) {
    const Subject subject = subject_named(settings.kernel, radius);
    const Kernel& kernel = subject.kernel;
    Options one{subject.radius};
    one.isa = settings.isa;
    Options two = one;
    two.threads = 2;
    const Options widest{subject.radius};

    Contest contest;
    contest.jobs[ours] = blur(kernel, one, images.source(), images.target());
    contest.jobs[two_threads] = blur(kernel, two, images.source(), images.target());
    contest.jobs[two_halves] = blur_halves(kernel, one, images.source(), images.target());
    contest.jobs[planning] = [&images, kernel, one] {
        blur(kernel, one, images.source(), images.target());
    };
    if (instruction_sets().front() == "avx512" && settings.isa != "avx512")
        contest.jobs[avx512] = blur(kernel, widest, images.source(), images.target());
    if (!settings.alone) add_peers(contest, kernel, one, images);
    for (std::size_t i = 1; i < images.contents.size(); ++i)
        contest.jobs.push_back(blur(kernel, one, images.source(i), images.target()));
    contest.nanoseconds.resize(contest.jobs.size(), NAN);
    return contest;
}

/// A round goes through all radii, so that each job's runs are spread over the whole benchmark. On
/// a shared machine, slow spells last longer than all the runs at one radius. The threaded jobs
/// come together, as a video's frames do: a processor that has been idle takes milliseconds to warm
/// up.
std::vector<Contest> measure(const Settings& settings, Images& images) {
    std::vector<Contest> contests(settings.radii.size());
    for (std::size_t i = 0; i < contests.size(); ++i)
        contests[i] = prepare(settings.radii[i], settings, images);
    std::vector<Job> jobs;
    std::vector<double*> results;
    for (const bool threaded : {false, true}) {
        for (Contest& contest : contests) {
            for (std::size_t entry = 0; entry < contest.jobs.size(); ++entry) {
                if (threaded != (entry == two_halves || entry == two_threads)) continue;
                if (!contest.jobs[entry]) continue;
                jobs.push_back(contest.jobs[entry]);
                results.push_back(&contest.nanoseconds[entry]);
            }
        }
    }
    const std::vector<double> seconds = time_in_turn(jobs, settings.rounds);
    for (std::size_t i = 0; i < jobs.size(); ++i) *results[i] = seconds[i] * 1e9 / images.samples();
    return contests;
}

void draw(const Settings& settings, const std::vector<Contest>& contests) {
    const auto times = [&](Entry entry) {
        std::vector<double> all(contests.size());
        std::transform(contests.begin(), contests.end(), all.begin(),
                       [&](const Contest& contest) { return contest.nanoseconds[entry]; });
        return all;
    };
    const std::vector<Series> series = {{"OpenCV 4", "#999", times(opencv_4)},
                                        {"OpenCV 5", "#555", times(opencv_5)},
                                        {"FFTW, best tile", "#1f6fb4", times(fftw)},
                                        {"phasorblur", "#d9480f", times(ours)}};
    std::ofstream file(settings.plot_path);
    if (!(file << plot(settings.radii, series) << std::flush))
        throw std::runtime_error("cannot write " + settings.plot_path);
}

void describe_machine(const Settings& settings, Images& images) {
    const int lanes = settings.isa == "avx512" ? 16 : settings.isa == "avx2" ? 8 : 4;
    const double peak = multiply_add_peak(lanes, 1);
    const Job copy = [&] { images.ours.samples = images.noise.samples; };
    std::printf("%s, %s, %d x %d %s, %s on %s.\n", processor_name().c_str(), settings.isa.c_str(),
                images.width, images.height, settings.rgb ? "8-bit RGB" : "floats",
                settings.kernel.c_str(), images.contents[0].name.c_str());
    std::printf(
        "Peak %.0f G multiply-adds a second (two threads: %.2f times that); a copy takes %.2f ns a "
        "float.\n\n",
        peak / 1e9, multiply_add_peak(lanes, 2) / peak,
        time_in_turn({copy}, 10)[0] * 1e9 / images.samples() * images.channels);
    std::fflush(stdout);
}

void run(const Settings& settings) {
    Images images(settings);
    describe_machine(settings, images);
    const std::vector<Contest> contests = measure(settings, images);
    const bool wider = contests[0].jobs[avx512] != nullptr;
    std::string heading = "| Radius | Ours, ns |";
    for (std::size_t i = 1; i < images.contents.size(); ++i)
        heading += " On " + images.contents[i].name + ", ns |";
    if (!settings.alone) heading += " OpenCV 4, ns | OpenCV 5, ns | FFTW, ns (tile) | Lead |";
    heading += " Two threads | Two halves | Threads over halves | Planning, ms |";
    if (wider) heading += settings.alone ? " With AVX-512, ns |" : " Lead with AVX-512 |";
    std::printf("%s\n|", heading.c_str());
    for (auto bars = std::count(heading.begin(), heading.end(), '|'); bars > 1; --bars)
        std::printf(" --: |");
    std::printf("\n");
    double log_lead = 0;
    for (std::size_t i = 0; i < contests.size(); ++i) {
        const Contest& contest = contests[i];
        const auto& t = contest.nanoseconds;
        std::printf("| %g | %.2f |", settings.radii[i], t[ours]);
        for (std::size_t other = entries; other < t.size(); ++other)
            std::printf(" %.2f |", t[other]);
        if (!settings.alone) {
            std::printf(" %.2f | %.2f | %.2f (%d) | %.2f |", t[opencv_4], t[opencv_5], t[fftw],
                        contest.tile, contest.lead());
        }
        std::printf(" %.2f | %.2f | %.2f | %.2f |", t[ours] / t[two_threads],
                    t[ours] / t[two_halves], t[two_halves] / t[two_threads],
                    t[planning] * images.samples() / 1e6);
        if (wider) std::printf(" %.2f |", settings.alone ? t[avx512] : contest.lead(avx512));
        std::printf("\n");
        log_lead += std::log(contest.lead());
    }
    if (settings.alone) return;

    std::printf("\nThe lead is over the fastest peer. Its geometric mean is %.2f.\n\n",
                std::exp(log_lead / static_cast<double>(contests.size())));
    if (!settings.plot_path.empty()) draw(settings, contests);
}

}  // namespace
}  // namespace phasorblur::bench

int main(int argc, char** argv) try {
    phasorblur::bench::Settings settings;
    CLI::App app("Times phasorblur beside OpenCV and tiled FFTW. Run it on an idle machine.");
    app.add_option("--radii", settings.radii, "Radii, such as 8,16,32")
        ->delimiter(',')
        ->check(CLI::Range(1.0, 1024.0));
    app.add_option(
           "--contents", settings.contents,
           "Any of noise, stars and a photograph's file. The peers and threads get the first")
        ->delimiter(',');
    app.add_option("--kernel", settings.kernel, "The default disc, an aperture, or a random PSF")
        ->check(CLI::IsMember(phasorblur::bench::subject_names));
    app.add_option("--isa", settings.isa, "Our instruction set; the peers keep their best")
        ->check(CLI::IsMember(phasorblur::instruction_sets()));
    app.add_option("--size", settings.size, "The image's width and height")
        ->check(CLI::Range(2, 16384));
    auto* rgb = app.add_flag("--rgb", settings.rgb, "Times 8-bit RGB, in place of one float plane");
    app.add_option("--rounds", settings.rounds, "Times to run each; the least counts")
        ->check(CLI::Range(1, 1000));
    auto* alone = app.add_flag("--alone", settings.alone, "Leaves the peers out, for profiling");
    app.add_option("--plot", settings.plot_path, "Draws time against radius, as SVG")
        ->excludes(alone, rgb);
    app.add_flag("--video", settings.video, "Times NV12 frames, and lists their memory and delay");
    app.add_option("--device", settings.device,
                   "Checks a GPU, and times its transfers and kernels");
    CLI11_PARSE(app, argc, argv);
    if (!settings.device.empty()) {
#if defined(PHASORBLUR_BENCH_DEVICES)
        phasorblur::bench::run_device(settings.device, settings.radii, settings.rounds);
        return 0;
#else
        throw std::invalid_argument("--device needs a static library with a GPU back end");
#endif
    }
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
