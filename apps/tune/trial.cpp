// Tries builds of the library, as shared objects, in one process on the target:
//
//     phasorblur-trial describe LIBRARY
//     phasorblur-trial check ISA REFERENCE CANDIDATE
//     phasorblur-trial explain ISA JOB,... LIBRARY
//     phasorblur-trial time ISA ROUNDS JOB,... LIBRARY...
//
// A job is MODE:PIXELS:WIDTHxHEIGHT:RADIUS, as workloads.py names them. `describe` prints the
// processor. `check` prints "agree", or fails. `explain` prints each job's plan on a line. `time`
// prints a line for each round of each job: the job, and each library's nanoseconds a sample.
#include <dlfcn.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <functional>
#include <map>
#include <memory>
#include <random>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include "phasorblur/phasorblur.h"

namespace {

using Words = std::vector<std::string>;

/// An input of noise, and room for an output.
class Frames {
public:
    Frames(int pixels, int sample, int width, int height)
        : bytes_(sample == PHB_U8    ? 1
                 : sample == PHB_F32 ? 4
                                     : 2) {
        layout.size = sizeof layout;
        layout.width = width;
        layout.height = height;
        layout.pixels = pixels;
        layout.sample = sample;
        // A 16-bit curve would magnify rounding in the shadows.
        layout.transfer = sample == PHB_U8 ? PHB_TRANSFER_SRGB : PHB_TRANSFER_LINEAR;
        const int channels = pixels == PHB_RGBA         ? 4
                             : pixels == PHB_RGB        ? 3
                             : pixels == PHB_GREY_ALPHA ? 2
                                                        : 1;
        row_bytes_ = std::ptrdiff_t{width + width % 2} * channels * bytes_;
        input_.resize(row_bytes_ * (pixels == PHB_NV12 ? height + (height + 1) / 2 : height));
        output_ = input_;

        std::minstd_rand random(1);
        for (std::size_t i = 0; i < input_.size(); i += bytes_) {
            // From a half to 1, so that floats count like integers, and alpha magnifies little.
            const std::uint32_t bits = random();
            const std::uint32_t word = sample == PHB_F32   ? 0x3F000000 | (bits & 0x7FFFFF)
                                       : sample == PHB_F16 ? 0x3800 | (bits & 0x3FF)
                                                           : bits | 1U << (8 * bytes_ - 1);
            std::memcpy(&input_[i], &word, bytes_);
        }
    }

    phb_view input() { return view_of(input_); }
    phb_view output() { return view_of(output_); }
    [[nodiscard]] double samples() const { return static_cast<double>(input_.size()) / bytes_; }

    /// The output's samples as whole numbers. It is left cleared.
    std::vector<std::int64_t> take_output() {
        std::vector<std::int64_t> codes(output_.size() / bytes_);
        for (std::size_t i = 0; i < codes.size(); ++i)
            std::memcpy(&codes[i], &output_[i * bytes_], bytes_);
        std::fill(output_.begin(), output_.end(), 0);
        return codes;
    }

    void make_room(std::size_t bytes) { room.resize(std::max(room.size(), bytes)); }

    phb_layout layout{};
    /// Every library's stream lives here in turn, since where memory lies can be worth 2%.
    std::vector<std::byte> room;

private:
    phb_view view_of(std::vector<std::uint8_t>& bytes) const {
        phb_view view{};
        view.size = sizeof view;
        view.part = {0, 0, layout.width, layout.height};
        view.planes[0] = bytes.data();
        view.planes[1] = bytes.data() + row_bytes_ * layout.height;
        view.strides[0] = view.strides[1] = row_bytes_;
        return view;
    }

    int bytes_;
    std::ptrdiff_t row_bytes_;
    std::vector<std::uint8_t> input_;
    std::vector<std::uint8_t> output_;
};

/// A small, soft map of a figure: its mask, or its disparity in front of a receding floor.
class SmallMap {
public:
    explicit SmallMap(bool is_mask) {
        map.size = sizeof map;
        map.kind = is_mask ? PHB_MAP_MASK : PHB_MAP_DISPARITY;
        map.width = width;
        map.height = height;
        map.sample = PHB_U8;
        const double figure = is_mask ? 255 : 180;
        if (!is_mask) {
            map.has_range = 1;
            map.greatest = 255;
            map.focus = figure;
        }
        for (int y = 0; y < height; ++y) {
            for (int x = 0; x < width; ++x) {
                const double inside = 56 - std::hypot(x - width / 2, (y - height * 0.8) / 1.7);
                const double behind = is_mask ? 0 : 220.0 * y / height;
                const double share = std::clamp(inside / 2, 0.0, 1.0);
                values_.push_back(static_cast<std::uint8_t>(behind + share * (figure - behind)));
            }
        }
    }

    phb_view view() {
        phb_view view{};
        view.size = sizeof view;
        view.part = {0, 0, width, height};
        view.planes[0] = values_.data();
        view.strides[0] = width;
        return view;
    }

    phb_map map{};

private:
    static constexpr int width = 256;
    static constexpr int height = 144;
    std::vector<std::uint8_t> values_;
};

struct Job {
    std::string mode;
    double radius;
    int components = 0;
};

/// A job that one library has planned, on frames that outlive it.
struct Planned {
    std::function<void()> run;
    std::string json;
};

#define PHB(name) find<decltype(name)>(#name)

class Library {
public:
    explicit Library(const std::string& path)
        : handle_(dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL)) {
        if (handle_ == nullptr) throw std::runtime_error(dlerror());
    }

    [[nodiscard]] Planned plan(const std::string& isa, const Job& job, Frames& frames) const {
        phb_options options{};
        options.size = sizeof options;
        options.radius = job.radius;
        options.exact = job.mode == "exact" ? 1 : 0;
        options.live = job.mode == "live" || job.mode == "live-portrait" ? 1 : 0;
        options.isa = isa.c_str();
        const std::shared_ptr<phb_kernel> kernel = kernel_for(job);
        if (job.mode == "portrait" || job.mode == "live-portrait" || job.mode == "scene")
            return plan_focus(kernel.get(), options, SmallMap(job.mode != "scene"), frames);
        return plan_blur(kernel.get(), options, frames);
    }

    /// A tuning file with nothing measured, which names the processor.
    [[nodiscard]] std::string describe() const {
        phb_tuning* tuning = nullptr;
        check(PHB(phb_tuning_measure)(0, &tuning));
        std::string text = PHB(phb_tuning_text)(tuning);
        PHB(phb_tuning_destroy)(tuning);
        return text;
    }

private:
    /// Calls create(arguments..., &object).
    template <typename Object, typename Create, typename... Arguments>
    std::shared_ptr<Object> make(void (*destroy)(Object*), Create create,
                                 Arguments... arguments) const {
        Object* object = nullptr;
        check(create(arguments..., &object));
        return {object, destroy};
    }

    [[nodiscard]] std::shared_ptr<phb_kernel> kernel_for(const Job& job) const {
        if (job.mode != "hexagon" && job.mode != "pentagon")
            return make(PHB(phb_kernel_destroy), PHB(phb_kernel_named), "disc", job.components);
        phb_aperture aperture{};
        aperture.size = sizeof aperture;
        aperture.blades = job.mode == "hexagon" ? 6 : 5;
        aperture.rotation = job.mode == "hexagon" ? 0 : 17;  // Tilted, it has no symmetry.
        return make(PHB(phb_kernel_destroy), PHB(phb_kernel_aperture), &aperture, nullptr, nullptr);
    }

    /// Video runs in a stream, and anything else in tiles.
    Planned plan_blur(const phb_kernel* kernel, const phb_options& options, Frames& frames) const {
        const auto plan = make(PHB(phb_plan_destroy), PHB(phb_plan_create), kernel, &frames.layout,
                               nullptr, &options);
        phb_plan_info info{};
        info.size = sizeof info;
        check(PHB(phb_plan_describe)(plan.get(), &info));
        const bool video = options.live != 0 || frames.layout.pixels == PHB_NV12;
        if (video) frames.make_room(PHB(phb_plan_bytes)(plan.get()));
        const auto run = [this, plan, video, &frames] {
            const phb_view input = frames.input();
            const phb_view output = frames.output();
            if (!video) return check(PHB(phb_plan_run)(plan.get(), &input, &output, nullptr));
            const auto stream = make(PHB(phb_stream_destroy), PHB(phb_stream_create), plan.get(),
                                     frames.room.data(), frames.room.size(), nullptr);
            check(PHB(phb_stream_run)(stream.get(), &input, &output));
        };
        return {run, info.json};
    }

    Planned plan_focus(const phb_kernel* kernel, const phb_options& options, SmallMap map,
                       Frames& frames) const {
        const auto plan = make(PHB(phb_focus_plan_destroy), PHB(phb_focus_plan_create), kernel,
                               &frames.layout, nullptr, &map.map, &options);
        phb_focus_plan_info info{};
        info.size = sizeof info;
        check(PHB(phb_focus_plan_describe)(plan.get(), &info));
        frames.make_room(info.bytes);
        auto run = [this, plan, map, &frames]() mutable {
            const phb_view input = frames.input();
            const phb_view values = map.view();
            const phb_view output = frames.output();
            const auto stream = make(PHB(phb_focus_stream_destroy), PHB(phb_focus_stream_create_in),
                                     plan.get(), frames.room.data(), frames.room.size(), nullptr);
            check(PHB(phb_focus_stream_run)(stream.get(), &input, &values, &output));
        };
        return {run, info.json};
    }

    template <typename Function>
    Function* find(const char* name) const {
        void* function = dlsym(handle_, name);
        if (function == nullptr) throw std::runtime_error(dlerror());
        return reinterpret_cast<Function*>(function);
    }

    void check(phb_status status) const {
        if (status != PHB_OK) throw std::runtime_error(PHB(phb_last_error)());
    }

    void* handle_;
};

void compare(const std::string& isa, const Job& job, Frames frames, const Library& reference,
             const Library& candidate) {
    const auto result = [&](const Library& library) {
        library.plan(isa, job, frames).run();
        return frames.take_output();
    };
    const std::vector<std::int64_t> wanted = result(reference);
    const std::vector<std::int64_t> got = result(candidate);
    // 64 steps of a float from a half to 1 are 4e-6.
    const int most = frames.layout.sample == PHB_F32 ? 64 : 1;
    const auto near = [&](std::int64_t a, std::int64_t b) { return std::abs(a - b) <= most; };
    if (!std::equal(wanted.begin(), wanted.end(), got.begin(), near))
        throw std::runtime_error("the picture is wrong for " + job.mode + " at radius " +
                                 std::to_string(job.radius));
}

/// Every sample and number of channels, every number of terms, and each kind of plan, on an image
/// whose sides are no multiple of any block.
void check(const std::string& isa, const Library& reference, const Library& candidate) {
    const std::vector<double> radii = {0.6, 1.4, 2.3, 3.2, 5, 6.5, 11, 17, 23, 41, 90};
    const std::vector<int> packed = {PHB_GREY, PHB_GREY_ALPHA, PHB_RGB, PHB_RGBA};
    for (int trial = 0; trial < 36; ++trial) {
        const bool yuv = trial >= 32;
        const double radius = radii[trial % radii.size()];
        const bool exact = trial % 3 == 2 && radius < 20;
        const Job job{exact ? "exact" : "blur", radius, trial < 22 && !exact ? 5 : 1 + trial % 7};
        compare(isa, job,
                {yuv ? PHB_NV12 : packed[trial / 4 % 4], yuv ? PHB_U8 : trial % 4, 331, 45},
                reference, candidate);
    }
    for (const char* mode : {"hexagon", "pentagon", "live", "live-portrait", "portrait", "scene"}) {
        for (const auto& [pixels, radius] :
             {std::pair{PHB_NV12, 7.0}, {PHB_RGB, 31}, {PHB_RGBA, 16}})
            compare(isa, {mode, radius}, {pixels, PHB_U8, 331, 77}, reference, candidate);
    }
}

Words split(const std::string& text, char separator) {
    std::istringstream stream(text);
    Words words;
    for (std::string word; std::getline(stream, word, separator);) words.push_back(word);
    return words;
}

std::pair<Job, Frames> job_named(const std::string& name) {
    const std::map<std::string, std::pair<int, int>> formats = {
        {"grey-f32", {PHB_GREY, PHB_F32}}, {"grey-u8", {PHB_GREY, PHB_U8}},
        {"rgb-u8", {PHB_RGB, PHB_U8}},     {"rgba-u8", {PHB_RGBA, PHB_U8}},
        {"rgba-f16", {PHB_RGBA, PHB_F16}}, {"nv12", {PHB_NV12, PHB_U8}}};
    const Words fields = split(name, ':');
    const auto [pixels, sample] = formats.at(fields.at(1));
    const Words size = split(fields.at(2), 'x');
    return {Job{fields.at(0), std::stod(fields.at(3))},
            Frames(pixels, sample, std::stoi(size.at(0)), std::stoi(size.at(1)))};
}

void explain(const std::string& isa, const Words& names, const Library& library) {
    for (const std::string& name : names) {
        auto [job, frames] = job_named(name);
        std::string json = library.plan(isa, job, frames).json;
        std::replace(json.begin(), json.end(), '\n', ' ');
        std::puts(json.c_str());
    }
}

/// The order of the libraries turns from one round to the next, so that none is always first.
void time_in_turn(const std::string& isa, int rounds, const Words& names,
                  const std::vector<Library>& libraries) {
    for (const std::string& name : names) {
        auto [job, frames] = job_named(name);
        std::vector<Planned> plans;
        plans.reserve(libraries.size());
        // The first run touches the memory and the code.
        for (const Library& library : libraries)
            plans.emplace_back(library.plan(isa, job, frames)).run();
        for (int round = 0; round < rounds; ++round) {
            std::vector<std::chrono::duration<double, std::nano>> times(libraries.size());
            for (std::size_t turn = 0; turn < times.size(); ++turn) {
                const std::size_t i = (turn + round) % times.size();
                const auto start = std::chrono::steady_clock::now();
                plans[i].run();
                times[i] = std::chrono::steady_clock::now() - start;
            }
            std::printf("%s", name.c_str());
            for (const auto time : times) std::printf(" %.5g", time.count() / frames.samples());
            std::printf("\n");
        }
    }
}

}  // namespace

int main(int argc, char** argv) try {
    const Words words(argv + 1, argv + argc);
    if (words.size() == 2 && words[0] == "describe") {
        std::fputs(Library(words[1]).describe().c_str(), stdout);
    } else if (words.size() == 4 && words[0] == "check") {
        check(words[1], Library(words[2]), Library(words[3]));
        std::puts("agree");
    } else if (words.size() == 4 && words[0] == "explain") {
        explain(words[1], split(words[2], ','), Library(words[3]));
    } else if (words.size() > 4 && words[0] == "time") {
        time_in_turn(words[1], std::stoi(words[2]), split(words[3], ','),
                     std::vector<Library>(words.begin() + 4, words.end()));
    } else {
        throw std::runtime_error("this program is for ./dev tune to run");
    }
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
