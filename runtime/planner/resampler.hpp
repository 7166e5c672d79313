// The polyphase filter between the image's rate and a lower one, in one direction.
#pragma once

#include <cmath>

#include "base/heap.hpp"
#include "base/range.hpp"
#include "kernel/separable.hpp"

namespace phasorblur::detail {

/// `pixels` of the image span `samples` at the low rate. In lowest terms, and `samples` is a power
/// of two.
struct Ratio {
    /// The allowed ratios are 1, 9/8, 10/8 … 2, 9/4, 10/4 …, whose small denominators keep tables
    /// short. A "rung" is an index into this series. It ends at 128, where the passes' cost is
    /// negligible.
    static constexpr int rungs_per_octave = 8;
    static constexpr int top_rung = 7 * rungs_per_octave;
    static Ratio at(int rung);
    static int highest_rung_within(double ratio);

    int pixels = 1;
    int samples = 1;

    [[nodiscard]] double value() const { return static_cast<double>(pixels) / samples; }
};

/// A Kaiser-windowed sinc. It need not be flat, since the low-rate taps make up for its droop; it
/// only has to keep aliases down. So a short one with no negative lobe is often the cheapest.
struct Window {
    int taps;       ///< Its length in low-rate samples. Even.
    double cutoff;  ///< The sinc's cutoff, relative to the low rate's Nyquist frequency.
    double beta;
};

/// The shortest that will do. It has no negative lobe: the sinc's first zero lies beyond its end.
inline constexpr Window short_window = {4, 0.35, 7.4};

/// Low-rate sample m lies at pixel m · ratio of the whole image, whatever tile is being made.
/// Interpolation applies each pixel's stencil(); decimation applies the transpose, divided by the
/// ratio. Both leave a flat field as it is, and therefore both conserve light.
class Resampler {
public:
    /// A ratio of 1 ignores the window, and copies.
    Resampler(Ratio ratio, Window window);

    [[nodiscard]] Ratio ratio() const { return ratio_; }
    /// The number of samples in a pixel's stencil.
    [[nodiscard]] int taps() const { return taps_; }

    /// The consecutive samples that a pixel is interpolated from, and their weights.
    struct Stencil {
        Index first_sample;
        const double* weights;  ///< taps() of them.
    };
    [[nodiscard]] Stencil stencil(Index pixel) const {
        const Index before = floor_divide(pixel * ratio_.samples, ratio_.pixels);
        const Index phase = pixel * ratio_.samples - before * ratio_.pixels;
        return {before - (taps_ - 1) / 2, &weights_[phase * taps_]};
    }
    [[nodiscard]] Index first_sample(Index pixel) const { return stencil(pixel).first_sample; }
    /// The first pixel whose stencil reaches this sample, or a later one.
    [[nodiscard]] Index first_pixel(Index sample) const {
        return ceil_divide((sample - taps_ / 2) * ratio_.pixels, ratio_.samples);
    }
    [[nodiscard]] Range samples_of(Range pixels) const {
        return {first_sample(pixels.begin), first_sample(pixels.end - 1) + taps_};
    }
    [[nodiscard]] Range pixels_of(Range samples) const {
        return {first_pixel(samples.begin), first_pixel(samples.end - 1 + taps_)};
    }

    /// The halo in pixels, for low-rate taps that reach `half` samples.
    [[nodiscard]] int reach_of(int half) const {
        return taps_ == 1 ? half : static_cast<int>(std::ceil((half + taps_) * ratio_.value()));
    }
    /// A pixel whose phase between two samples is about `step` / `steps`.
    [[nodiscard]] Index pixel_at(int step, int steps) const;
    /// The filter's variance, in square samples.
    [[nodiscard]] double variance() const;

    /// The low-rate filters, out to distance `half`, that come nearest to `wanted` between
    /// decimation and interpolation: by least squares over all positions of a point.
    [[nodiscard]] Vector<Line> fit(const Vector<Line>& wanted, int half) const;

    /// The response of decimation, each filter and interpolation to an impulse at `pixel`. It is
    /// sampled at `count` pixels, `stride` apart, from there to the right.
    [[nodiscard]] Vector<Line> responses(const Vector<Line>& filters, Index pixel, int count,
                                         int stride) const;

private:
    void balance();
    [[nodiscard]] Line autocorrelation() const;

    Ratio ratio_;
    int taps_;
    Vector<double> weights_;  // (phase, tap), a phase being 1 / ratio_.pixels of a sample
};

}  // namespace phasorblur::detail
