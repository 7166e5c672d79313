// The filter that joins the image's rate to a lower one, in one direction.
#pragma once

#include <cmath>

#include "base/heap.hpp"
#include "base/range.hpp"
#include "kernel/separable.hpp"

namespace phasorblur::detail {

/// `pixels` of the image span `samples` at the low rate. In lowest terms, and `samples` is a power
/// of two.
struct Ratio {
    /// Ratios climb a ladder, 1, 9/8, 10/8 … 2, 9/4, 10/4 …, whose small denominators keep tables
    /// short. At 128, its top, the low rate costs nothing any more.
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
    double cutoff;  ///< Of the sinc, over the low rate's Nyquist frequency.
    double beta;
};

/// The shortest that will do. It has no negative lobe: the sinc's first zero lies beyond its end.
inline constexpr Window short_window = {4, 0.35, 7.4};

/// Low-rate sample m lies at pixel m · ratio of the whole image, whatever tile is being made.
/// Interpolation applies weights(); decimation applies their transpose, over the ratio. Both leave
/// a flat field as it is, and therefore both conserve light.
class Resampler {
public:
    /// A ratio of 1 ignores the window, and copies.
    Resampler(Ratio ratio, Window window);

    [[nodiscard]] Ratio ratio() const { return ratio_; }
    /// How many samples a pixel is joined to.
    [[nodiscard]] int taps() const { return taps_; }

    struct Join {
        Index first_sample;
        const double* weights;  ///< taps() of them.
    };
    [[nodiscard]] Join join(Index pixel) const {
        const Index before = floor_divide(pixel * ratio_.samples, ratio_.pixels);
        const Index phase = pixel * ratio_.samples - before * ratio_.pixels;
        return {before - (taps_ - 1) / 2, &weights_[phase * taps_]};
    }
    [[nodiscard]] Index first_sample(Index pixel) const { return join(pixel).first_sample; }
    /// The first pixel that is joined to this sample, or to a later one.
    [[nodiscard]] Index first_pixel(Index sample) const {
        return ceil_divide((sample - taps_ / 2) * ratio_.pixels, ratio_.samples);
    }
    [[nodiscard]] Range samples_of(Range pixels) const {
        return {first_sample(pixels.begin), first_sample(pixels.end - 1) + taps_};
    }
    [[nodiscard]] Range pixels_of(Range samples) const {
        return {first_pixel(samples.begin), first_pixel(samples.end - 1 + taps_)};
    }

    /// How many pixels away a point can be felt, through taps that reach `half` samples.
    [[nodiscard]] int reach_of(int half) const {
        return taps_ == 1 ? half : static_cast<int>(std::ceil((half + taps_) * ratio_.value()));
    }
    /// A pixel that lies about `step` of `steps` along from one sample to the next.
    [[nodiscard]] Index pixel_at(int step, int steps) const;
    /// Of the distances from pixels to the samples that they are joined to, in samples.
    [[nodiscard]] double variance() const;

    /// The low-rate filters, out to distance `half`, that come nearest to `wanted` between
    /// decimation and interpolation: by least squares over all positions of a point.
    [[nodiscard]] Vector<Line> fit(const Vector<Line>& wanted, int half) const;

    /// What decimation, each filter and interpolation make of a point at `pixel`, at `count` pixels
    /// `stride` apart, from there to the right.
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
