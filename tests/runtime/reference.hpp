// What the library must compute, in double precision and sharing no code with it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <random>
#include <vector>

#include "phasorblur/phasorblur.hpp"

namespace phasorblur::test {

/// Packed, interleaved pixels.
template <typename T>
struct Image {
    Image(int columns, int rows, int depth = 1, T value = 0)
        : width(columns),
          height(rows),
          channels(depth),
          samples(static_cast<std::size_t>(columns) * rows * depth, value) {}

    T& operator()(int x, int y, int c = 0) { return samples[(y * width + x) * channels + c]; }
    T operator()(int x, int y, int c = 0) const { return samples[(y * width + x) * channels + c]; }

    static constexpr Sample sample = sizeof(T) == 1   ? Sample::u8
                                     : sizeof(T) == 2 ? Sample::u16
                                                      : Sample::f32;
    [[nodiscard]] Layout layout() const { return {width, height, channels, {sample}}; }
    View view() { return View::interleaved(samples.data(), width, height, channels, sample); }
    [[nodiscard]] ConstView view() const {
        return ConstView::interleaved(samples.data(), width, height, channels, sample);
    }

    int width;
    int height;
    int channels;
    std::vector<T> samples;
};

/// Long loops run one case in this many: PHASORBLUR_TEST_THINNING, or 1.
int thinning();
/// The numbers below `count` that are left, in order. They are a seeded choice, so no kind of case
/// that is chosen by remainder is lost.
std::vector<int> some_of(int count);
/// Some of the built-in kernels, likewise.
std::vector<Kernel> kernels_to_test();

/// On PHASORBLUR_TEST_DEVICE, or else on the processor. Tests that use it are tagged [any device].
Options on_test_device(Options options);

/// The lines with which a tuning file for this processor starts.
const std::string& tuning_header();

class Random {
public:
    explicit Random(unsigned seed) : engine_(seed) {}
    /// Both ends included.
    int integer(int least, int most) {
        return least + static_cast<int>(engine_() % (most - least + 1));
    }
    double real(double least, double most) {
        return least + (most - least) * (engine_() / 4294967296.0);
    }
    Border border() { return static_cast<Border>(integer(0, 3)); }
    /// Any legal rows, for this processor.
    Tuning tuning();
    /// Any polygon or the circle, with any rim.
    Aperture aperture();
    /// Samples from 0 to 1.
    Image<float> image(int width, int height, int channels = 1);

private:
    std::mt19937 engine_;
};

/// The mean of the profile over each pixel, in the profile's own units.
Image<double> exact_taps(const Kernel& kernel, double radius, double aspect = 1);
double sum_of(const Image<double>& taps);

/// A direct 2-D convolution, with the taps scaled to sum to 1.
Image<float> convolve(const Image<float>& image, const Image<double>& taps, Border border);
/// The image inside a frame of its border.
Image<float> padded(const Image<float>& image, Point margin, Border border);

double srgb_to_light(double value);
double light_to_srgb(double light);

template <typename T>
Image<T> blurred(const Image<T>& image, const Layout& layout, const Options& options,
                 const Kernel& kernel = Kernel::disc()) {
    Image<T> result(image.width, image.height, image.channels);
    Plan(kernel, layout, options).run(image.view(), result.view());
    return result;
}

template <typename T>
Image<T> blurred(const Image<T>& image, const Options& options,
                 const Kernel& kernel = Kernel::disc()) {
    return blurred(image, image.layout(), options, kernel);
}

/// Between `part` and the same area of `whole`. NaN if either has one.
template <typename T>
double largest_difference(const Image<T>& part, const Image<T>& whole, Point origin = {}) {
    double largest = 0;
    for (int y = 0; y < part.height; ++y) {
        for (int i = 0; i < part.width * part.channels; ++i) {
            const double difference =
                static_cast<double>(part(0, y, i)) - whole(origin.x, origin.y + y, i);
            if (std::isnan(difference)) return difference;
            largest = std::max(largest, std::abs(difference));
        }
    }
    return largest;
}

}  // namespace phasorblur::test
