// Tries builds of the library, as shared objects, in one process on the target:
//
//     phasorblur-trial describe LIBRARY
//     phasorblur-trial check ISA REFERENCE CANDIDATE
//     phasorblur-trial time ISA PIXELS WIDTH HEIGHT STAGE ROUNDS RADIUS,... LIBRARY...
//
// `describe` prints the processor. `check` prints "agree", or fails. `time` prints a line for each
// round at each radius whose plan has STAGE: the radius, and each library's nanoseconds a sample.
#include <dlfcn.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstring>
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

    phb_layout layout{};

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

#define PHB(name) find<decltype(name)>(#name)

class Library {
public:
    using Plan = std::shared_ptr<phb_plan>;

    explicit Library(const std::string& path)
        : handle_(dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL)) {
        if (handle_ == nullptr) throw std::runtime_error(dlerror());
    }

    [[nodiscard]] Plan plan(const std::string& isa, const Frames& frames, double radius,
                            int components = 0, bool exact = false) const {
        phb_options options{};
        options.size = sizeof options;
        options.radius = radius;
        options.exact = exact ? 1 : 0;
        options.isa = isa.c_str();
        phb_kernel* kernel = nullptr;
        phb_plan* plan = nullptr;
        check(PHB(phb_kernel_named)("disc", components, &kernel));
        const phb_status status =
            PHB(phb_plan_create)(kernel, &frames.layout, nullptr, &options, &plan);
        PHB(phb_kernel_destroy)(kernel);
        check(status);
        return {plan, PHB(phb_plan_destroy)};
    }

    [[nodiscard]] std::string explain(const Plan& plan) const {
        phb_plan_info info{};
        info.size = sizeof info;
        check(PHB(phb_plan_describe)(plan.get(), &info));
        return info.json;
    }

    /// Returns the nanoseconds a sample.
    double run(const Plan& plan, Frames& frames) const {
        const phb_view input = frames.input();
        const phb_view output = frames.output();
        const auto start = std::chrono::steady_clock::now();
        check(PHB(phb_plan_run)(plan.get(), &input, &output, nullptr));
        const std::chrono::duration<double, std::nano> taken =
            std::chrono::steady_clock::now() - start;
        return taken.count() / frames.samples();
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

/// Every sample and number of channels, every number of terms, and each kind of plan, on an image
/// whose sides are no multiple of any block.
void check(const std::string& isa, const Library& reference, const Library& candidate) {
    const std::vector<double> radii = {0.6, 1.4, 2.3, 3.2, 5, 6.5, 11, 17, 23, 41, 90};
    const std::vector<int> packed = {PHB_GREY, PHB_GREY_ALPHA, PHB_RGB, PHB_RGBA};
    for (int trial = 0; trial < 36; ++trial) {
        const bool yuv = trial >= 32;
        const int sample = yuv ? PHB_U8 : trial % 4;
        Frames frames(yuv ? PHB_NV12 : packed[trial / 4 % 4], sample, 331, 45);
        const double radius = radii[trial % radii.size()];
        const bool exact = trial % 3 == 2 && radius < 20;
        const int components = trial < 22 && !exact ? 5 : 1 + trial % 7;
        const auto result = [&](const Library& library) {
            library.run(library.plan(isa, frames, radius, components, exact), frames);
            return frames.take_output();
        };
        const std::vector<std::int64_t> wanted = result(reference);
        const std::vector<std::int64_t> got = result(candidate);
        // 64 steps of a float from a half to 1 are 4e-6.
        const int most = sample == PHB_F32 ? 64 : 1;
        const auto near = [&](std::int64_t a, std::int64_t b) { return std::abs(a - b) <= most; };
        if (!std::equal(wanted.begin(), wanted.end(), got.begin(), near))
            throw std::runtime_error("the picture is wrong at radius " + std::to_string(radius));
    }
}

Frames frames_named(const std::string& name, int width, int height) {
    const std::map<std::string, std::pair<int, int>> formats = {
        {"grey-f32", {PHB_GREY, PHB_F32}}, {"grey-u8", {PHB_GREY, PHB_U8}},
        {"rgb-u8", {PHB_RGB, PHB_U8}},     {"rgba-u8", {PHB_RGBA, PHB_U8}},
        {"rgba-f16", {PHB_RGBA, PHB_F16}}, {"nv12", {PHB_NV12, PHB_U8}}};
    const auto [pixels, sample] = formats.at(name);
    return {pixels, sample, width, height};
}

/// The order of the libraries turns from one round to the next, so that none is always first.
void time_in_turn(const Words& words) {
    const std::string& isa = words.at(1);
    Frames frames = frames_named(words.at(2), std::stoi(words.at(3)), std::stoi(words.at(4)));
    const std::string& stage = words.at(5);
    const int rounds = std::stoi(words.at(6));
    std::istringstream radii(words.at(7));
    const std::vector<Library> libraries(words.begin() + 8, words.end());

    for (std::string radius; std::getline(radii, radius, ',');) {
        std::vector<Library::Plan> plans;
        plans.reserve(libraries.size());
        // A default plan seldom takes the phasor passes.
        const bool exact = stage == "phasors" && std::stod(radius) <= 32;
        for (const Library& library : libraries)
            plans.push_back(library.plan(isa, frames, std::stod(radius), 0, exact));
        if (libraries.at(0).explain(plans[0]).find(stage) == std::string::npos) continue;
        for (int round = 0; round < rounds; ++round) {
            std::vector<double> times(libraries.size());
            for (std::size_t turn = 0; turn < times.size(); ++turn) {
                const std::size_t i = (turn + round) % times.size();
                times[i] = libraries[i].run(plans[i], frames);
            }
            std::printf("%s", radius.c_str());
            for (const double time : times) std::printf(" %.5g", time);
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
    } else if (words.size() > 8 && words[0] == "time") {
        time_in_turn(words);
    } else {
        throw std::runtime_error("this program is for ./dev tune to run");
    }
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
