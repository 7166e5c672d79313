#include "reference.hpp"

#include <complex>
#include <cstdlib>
#include <numeric>

namespace phasorblur::test {
namespace {

/// One component's mean over each pixel of a line, by Simpson's rule.
std::vector<std::complex<double>> line_of(const Kernel& kernel, const Component& component,
                                          double radius) {
    const double scale = radius / kernel.definition().edge;
    const int half = static_cast<int>(std::ceil(kernel.definition().support * scale - 0.5));
    const int intervals = 2 * static_cast<int>(2 + 200 / radius);
    std::vector<std::complex<double>> line;
    for (int pixel = -half; pixel <= half; ++pixel) {
        std::complex<double> sum;
        for (int i = 0; i <= intervals; ++i) {
            const double x = (pixel - 0.5 + static_cast<double>(i) / intervals) / scale;
            const double weight = i == 0 || i == intervals ? 1 : 2 + 2 * (i % 2);
            sum += weight * std::exp(std::complex(-component.envelope, component.phasor) * x * x);
        }
        line.push_back(sum / (3.0 * intervals));
    }
    return line;
}

/// -1 where there is no pixel.
int source_of(int position, int size, Border border) {
    while (position < 0 || position >= size) {
        if (border == Border::zero) return -1;
        if (border == Border::clamp || size == 1) return position < 0 ? 0 : size - 1;
        if (border == Border::mirror) {
            position = position < 0 ? -position : 2 * (size - 1) - position;
        } else {
            position += position < 0 ? size : -size;
        }
    }
    return position;
}

}  // namespace

Options on_test_device(Options options) {
    if (const char* device = std::getenv("PHASORBLUR_TEST_DEVICE")) options.device = device;
    return options;
}

int thinning() {
    const char* text = std::getenv("PHASORBLUR_TEST_THINNING");
    return text != nullptr ? std::max(1, std::atoi(text)) : 1;
}

std::vector<int> some_of(int count) {
    Random random(count);
    std::vector<int> chosen;
    for (int i = 0, wanted = (count + thinning() - 1) / thinning(); wanted > 0; ++i) {
        if (random.integer(0, count - i - 1) >= wanted) continue;
        chosen.push_back(i);
        --wanted;
    }
    return chosen;
}

const std::string& tuning_header() {
    static const std::string file = Tuning::measure(0).text();
    static const std::size_t start = file.find("version");
    static const std::string header = file.substr(start, file.find("\n\n") + 1 - start);
    return header;
}

Tuning Random::tuning() {
    const std::vector<std::string> isas = instruction_sets();
    std::string text = tuning_header();
    for (int radius = integer(1, 3); radius < 200; radius *= 2) {
        text += std::to_string(radius) + " " + isas[integer(0, static_cast<int>(isas.size()) - 1)];
        text += " " + std::to_string(integer(1, 32));
        text += " " + std::to_string(16 << integer(0, 12));
        for (int i = 0; i < 3; ++i) text += " 10" + std::string(integer(0, 2), '0');
        text += "\n";
    }
    return Tuning::parse(text);
}

std::vector<Kernel> kernels_to_test() {
    const std::vector<Kernel> all = Kernel::built_in();
    std::vector<Kernel> some;
    for (const int i : some_of(static_cast<int>(all.size()))) some.push_back(all[i]);
    return some;
}

Aperture Random::aperture() {
    const int blades = integer(2, 9);
    return {blades == 2 ? 0 : blades, integer(0, 1) * real(-180, 180),
            blades == 2 ? 0 : integer(0, 1) * real(0, 1),
            integer(0, 3) == 0 ? 0 : std::pow(real(0, 1), 2)};
}

Image<float> Random::image(int width, int height, int channels) {
    Image<float> image(width, height, channels);
    for (float& sample : image.samples) sample = static_cast<float>(real(0, 1));
    return image;
}

Image<double> exact_taps(const Kernel& kernel, double radius, double aspect) {
    Image<double> taps(0, 0);
    for (const Component& component : kernel.definition().components) {
        const auto across = line_of(kernel, component, radius * aspect);
        const auto down = line_of(kernel, component, radius);
        if (taps.width == 0)
            taps = {static_cast<int>(across.size()), static_cast<int>(down.size())};
        for (int y = 0; y < taps.height; ++y) {
            const std::complex<double> row = std::complex(component.cos, -component.sin) * down[y];
            for (int x = 0; x < taps.width; ++x) {
                taps(x, y) += row.real() * across[x].real() - row.imag() * across[x].imag();
            }
        }
    }
    return taps;
}

double sum_of(const Image<double>& taps) {
    return std::accumulate(taps.samples.begin(), taps.samples.end(), 0.0);
}

Image<float> padded(const Image<float>& image, Point margin, Border border) {
    Image<float> result(image.width + 2 * margin.x, image.height + 2 * margin.y, image.channels);
    for (int y = 0; y < result.height; ++y) {
        const int row = source_of(y - margin.y, image.height,
                                  border == Border::wrap_x ? Border::clamp : border);
        for (int x = 0; x < result.width && row >= 0; ++x) {
            const int column = source_of(x - margin.x, image.width, border);
            for (int c = 0; c < image.channels && column >= 0; ++c)
                result(x, y, c) = image(column, row, c);
        }
    }
    return result;
}

Image<float> convolve(const Image<float>& image, const Image<double>& taps, Border border) {
    const Image<float> source = padded(image, {taps.width / 2, taps.height / 2}, border);
    const double total = sum_of(taps);
    Image<float> result(image.width, image.height, image.channels);
    const int length = image.width * image.channels;
    for (int y = 0; y < image.height; ++y) {
        std::vector<double> sums(length);
        for (int j = 0; j < taps.height; ++j) {
            for (int i = 0; i < taps.width; ++i) {
                const double tap = taps(i, j);
                const float* from = &source.samples[((y + j) * source.width + i) * source.channels];
                for (int k = 0; k < length; ++k) sums[k] += tap * from[k];
            }
        }
        for (int k = 0; k < length; ++k) result(0, y, k) = static_cast<float>(sums[k] / total);
    }
    return result;
}

double srgb_to_light(double value) {
    return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
}

double light_to_srgb(double light) {
    light = std::clamp(light, 0.0, 1.0);
    return light <= 0.0031308 ? light * 12.92 : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
}

}  // namespace phasorblur::test
