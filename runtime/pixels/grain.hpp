// Options::grain: how much noise each row gets, which may be measured from the image as it streams.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "base/arena.hpp"
#include "pixels/converter.hpp"

namespace phasorblur::detail {

/// The fraction of white noise's amplitude that a disc leaves. It averages pi r² pixels.
inline float noise_left_by(double radius) {
    constexpr double root_pi = 1.7724538509;
    return static_cast<float>(1 / std::max(root_pi * std::abs(radius), 1.0));
}

class GrainMeter {
public:
    /// A row's grain is read before `held_rows` more have been seen.
    GrainMeter(Arena& arena, const Layout& layout, const Options& options, int held_rows);

    /// Begins an image. After a whole one, this is the next frame of a video: it gets another
    /// pattern, and the level that the last frame was measured to have.
    void start(bool follows_a_frame, double radius);
    /// Is shown each row of the image, in order. `scratch` has room for a decoded one.
    void look(ConstView row, Index y, FloatRow scratch);

    [[nodiscard]] Grain at(Index row) const;

private:
    /// The histogram of blocks' noise has 8 bins to an octave, up to most_measured.
    static constexpr int bins = 64;

    [[nodiscard]] float estimate() const;

    Samples samples_;
    int plane_;      // the green, or the only one
    bool is_light_;  // whether samples are linear floats
    bool measures_;
    int row_step_;
    int capacity_;
    float* estimates_;  // a ring: what was known after each measured row

    int noise_count_;
    std::int16_t* noise_;  // each row takes its noise from another start in this
    bool has_noise_ = false;

    std::array<int, bins> histogram_{};
    Index rows_measured_ = 0;
    int lead_rows_ = 0;
    float left_by_radius_ = 1;
    std::optional<float> sigma_;  // if it holds for the whole image
    std::uint32_t frame_ = 0;
};

}  // namespace phasorblur::detail
