// The truth about depth of field: flat cut-outs, seen by tracing rays through a round aperture.
#pragma once

#include <functional>
#include <vector>

#include "phasorblur/focus.hpp"

namespace phasorblur::testing {

/// Interleaved floats.
struct Field {
    using Paint = std::function<double(int x, int y)>;
    Field(int columns, int rows, int planes = 1);
    Field(int columns, int rows, const Paint& paint);
    /// Random samples from 0 to 1.
    static Field noise(int columns, int rows, int planes = 1);

    float& operator()(int x, int y, int c = 0) { return samples[(y * width + x) * channels + c]; }
    float operator()(int x, int y, int c = 0) const {
        return samples[(y * width + x) * channels + c];
    }
    [[nodiscard]] View view();
    [[nodiscard]] ConstView view() const;

    int width;
    int height;
    int channels;
    std::vector<float> samples;
};

struct CutOut {
    Field::Paint light;
    std::function<bool(int x, int y)> covers;
    double radius;     ///< Of its blur at row 0; negative in front of the focus.
    double slope = 0;  ///< The change in that for each row.
};

/// One grey scene, three ways.
struct Shot {
    /// Cut-outs come nearest first, and the last covers everything.
    Shot(int width, int height, const std::vector<CutOut>& cut_outs);

    Field sharp;
    Field radii;
    Field through_lens;
};

/// Options for this radius that keep to the finest levels.
inline Options exactly(double radius) {
    Options options{radius};
    options.exact = true;
    return options;
}

/// Describes a map of floats, with its range measured.
FocusMap describe_map(const Field& map, MapKind kind = MapKind::radius);
Field focused(const Field& image, const Field& map, const FocusMap& about,
              const Options& options = {}, const Kernel& kernel = Kernel::disc(),
              Alpha alpha = Alpha::none);
/// With a map of radii.
Field focused(const Field& image, const Field& radii, const Options& options = {});
Field blurred(const Field& image, const Options& options, const Kernel& kernel = Kernel::disc());

/// Infinite if any sample is NaN.
double largest_difference(const Field& a, const Field& b);
double largest_difference(const Field& a, const Field& b, Rect part);
/// Peak signal to noise, in decibels, of the square root of light clipped to 1.
double psnr(const Field& a, const Field& b);

}  // namespace phasorblur::testing
