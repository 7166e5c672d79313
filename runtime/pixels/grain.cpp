// The noise is measured in short blocks of a row, by the mean magnitude of their second difference,
// after Immerkaer's "Fast noise variance estimation" (1996). Detail only adds to that, so the
// estimate is a low quantile of the blocks.
#include "pixels/grain.hpp"

#include <numeric>

#include "contract/grain.hpp"
#include "machine/instruction_sets.hpp"

namespace phasorblur::detail {
namespace {

constexpr float eight_bit_code = 1.0F / 255;
/// In those codes. More than this is texture.
constexpr float most_measured = 8;
constexpr float bins_per_octave = 8;

constexpr int noise_block = 64;
/// Demosaicing and codecs make neighbours alike, so differences skip a pixel.
constexpr int noise_spacing = 2;
/// For Gaussian noise, sigma over the mean magnitude of (1, -2, 1): sqrt(pi / 2) / sqrt(6).
constexpr float sigma_per_magnitude = 0.5117F;
constexpr float noise_quantile = 0.3F;
/// Clipping has taken the noise from blocks within this of black or white.
constexpr float near_clipping = 0.03F;
/// About this many rows of an image are measured.
constexpr int measured_rows = 64;

/// A row's noise starts anywhere in one of four ranges of the table. Rows take the ranges in turn,
/// so no two that are near each other have nearly the same start.
constexpr int noise_ranges = 4;
constexpr int noise_starts = 2048;
constexpr int range_stride = noise_starts + granule;

/// The finaliser of MurmurHash3.
std::uint32_t scrambled(std::uint32_t value) {
    value = (value ^ value >> 16) * 0x85EBCA6BU;
    value = (value ^ value >> 13) * 0xC2B2AE35U;
    return value ^ value >> 16;
}

/// The sum of four random bytes is near enough to Gaussian.
std::int16_t noise_at(int index) {
    constexpr int mean = 510;
    constexpr int sigma = 148;
    const std::uint32_t bytes = scrambled(index + 1);
    int sum = 0;
    for (int shift = 0; shift < 32; shift += 8) sum += static_cast<int>(bytes >> shift & 255);
    return static_cast<std::int16_t>((sum - mean) * noise_unit / sigma);
}

Samples stored_values(const Layout& layout, const Options& options) {
    const Pipelines& pipelines = pipelines_for(options.isa);
    if (!layout.format.yuv) return {pipelines, layout.format, layout.channels, 1};
    const YuvLevels levels(layout.format);
    return {pipelines, layout.format, 1, 1, {levels.black, levels.luma_swing}};
}

}  // namespace

GrainMeter::GrainMeter(Arena& arena, const Layout& layout, const Options& options, int held_rows)
    : samples_(stored_values(layout, options)),
      plane_(layout.channels >= 3 && !layout.format.yuv ? 1 : 0),
      is_light_(is_float(layout.format.sample) && !layout.format.curved_floats),
      measures_(options.grain == auto_grain),
      row_step_(layout.height == unknown_height ? 16
                                                : std::clamp(layout.height / measured_rows, 1, 32)),
      capacity_(held_rows / row_step_ + 2),
      estimates_(arena.take<float>(capacity_)),
      noise_count_(noise_ranges * range_stride + round_up(layout.width, granule) + granule),
      noise_(arena.take<std::int16_t>(noise_count_)) {
    if (!measures_) sigma_ = static_cast<float>(options.grain);
}

void GrainMeter::start(bool follows_a_frame, double radius) {
    for (int i = 0; !has_noise_ && i < noise_count_; ++i) noise_[i] = noise_at(i);
    has_noise_ = true;
    if (follows_a_frame) ++frame_;
    if (follows_a_frame && measures_) sigma_ = estimate();
    histogram_ = {};
    rows_measured_ = 0;
    left_by_radius_ = noise_left_by(radius);
    // The blur has waited for these rows in any case.
    lead_rows_ = static_cast<int>(radius / 2);
}

void GrainMeter::look(ConstView row, Index y, FloatRow scratch) {
    if (!measures_ || y % row_step_ != 0) return;
    samples_.read(row, scratch);
    const float* values = scratch.from(0, plane_).first;
    const int count = std::min(noise_block, row.width - 2 * noise_spacing);
    for (int left = noise_spacing; count > 0 && left + count + noise_spacing <= row.width;
         left += count) {
        float sum = 0;
        float magnitude = 0;
        for (int x = left; x < left + count; ++x) {
            sum += values[x];
            magnitude +=
                std::abs(values[x - noise_spacing] - 2 * values[x] + values[x + noise_spacing]);
        }
        float level = sum / static_cast<float>(count);
        float sigma = sigma_per_magnitude * magnitude / static_cast<float>(count) / eight_bit_code;
        if (is_light_) {
            level = std::sqrt(std::max(level, 0.0F));
            sigma /= srgb_slope(std::max(level, least_slope_root));
        }
        if (level < near_clipping || level > 1 - near_clipping) continue;
        const float bin = bins + bins_per_octave * std::log2(sigma / most_measured);
        ++histogram_[bin >= 1 ? static_cast<int>(std::min(bin, bins - 1.0F)) : 0];
    }
    estimates_[rows_measured_++ % capacity_] = estimate();
}

float GrainMeter::estimate() const {
    float rank = noise_quantile *
                 static_cast<float>(std::accumulate(histogram_.begin(), histogram_.end(), 0));
    // The first bin holds the blocks that have no noise.
    if (rank <= static_cast<float>(histogram_[0])) return 0;
    int bin = 0;
    while (rank > static_cast<float>(histogram_[bin]))
        rank -= static_cast<float>(histogram_[bin++]);
    const float position =
        static_cast<float>(bin - bins) + rank / static_cast<float>(histogram_[bin]);
    return most_measured * std::exp2(position / bins_per_octave);
}

Grain GrainMeter::at(Index row) const {
    const float sigma =
        sigma_
            ? *sigma_
            : estimates_[std::min((row + lead_rows_) / row_step_, rows_measured_ - 1) % capacity_];
    const std::uint32_t start = scrambled(scrambled(frame_) + static_cast<std::uint32_t>(row));
    return {sigma * eight_bit_code,
            noise_ + row % noise_ranges * range_stride + start % noise_starts, left_by_radius_};
}

}  // namespace phasorblur::detail
