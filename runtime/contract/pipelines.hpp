// The contract between the generators and the runtime: one table of pipelines an instruction set.
//
// Pipelines check nothing, allocate nothing and call nothing, so none of Halide's runtime is
// linked. Planes are floats indexed (column, slot, channel). A slot is the offset, in floats, of a
// row in its ring. Unless stated, outputs start at column 0 and are a whole number of granules
// wide.
#pragma once

#include <array>

#include "contract/focus_pipelines.hpp"
#include "contract/live_pipelines.hpp"
#include "contract/pyramid_pipelines.hpp"

struct halide_buffer_t;

namespace phasorblur::detail {

/// Every schedule's block of columns divides this.
inline constexpr int granule = 64;
/// Rows that go through a stage at once at a low rate, and the most that do at the image's.
inline constexpr int low_band_rows = 8;
inline constexpr int most_band_rows = 32;
/// The most terms that one call of the phasor passes holds in registers, on any processor.
inline constexpr int most_terms = 12;

/// The farthest tap that the direct passes take.
inline constexpr int longest_direct_half = 4;

/// The lengths of the transforms along rows.
inline constexpr std::array transform_lengths = {128, 192, 256, 384, 512, 768, 1024, 2048, 4096};
/// A transform has one pass of one of these radices, and the rest have radix 4.
inline constexpr std::array radices = {2, 3, 4, 6};
/// Faint results are mended in tiles of at most this many rows, and this many columns.
inline constexpr int mended_rows = 8;
constexpr int mended_columns(int lanes) {
    return lanes > 8 ? lanes : 8;
}
/// Spikes are added to whole groups of this many rows.
inline constexpr int spike_rows = 4;
/// The input of the transforms is surveyed in cells this many columns wide.
inline constexpr int surveyed_columns = 16;

/// What a filter down each frequency knows of the kernel. If that is the same to left and right,
/// its rows' spectra are real. If it is the same above and below too, they can be folded.
namespace filter_taps {
enum : int { complex, real, folded, count };
}

/// The sentinel for NaN in planes of floats. NaN and infinities can be decoded to it, and it is
/// encoded as NaN. No real sample comes near it.
inline constexpr float not_a_number = 3e38F;

/// The fraction of white from which a light counts as clipped, and begins to get a gain.
inline constexpr float highlight_knee = 0.9F;

/// The samples that have pipelines of their own.
namespace coding {
enum : int { u8, u16, f16, f32, srgb8, count };
}

/// generators/cpu/ fills it in, member by member and by name.
struct Pipelines {
    using Buffer = halide_buffer_t*;
    /// By the number of interleaved channels, less one. Rows are at least a granule wide.
    template <typename Function>
    using ByChannels = std::array<Function*, 4>;

    const char* isa;
    int lanes;          ///< Floats in a vector.
    int sweep_terms;    ///< The phasor passes exist up to this many terms.
    int mixed_rows;     ///< The phasor passes' mixed rows come in groups of this many.
    int filter_rows;    ///< So do the spectral passes' outputs.
    int resample_rows;  ///< The vertical resampler's outputs come in groups of this many.
    int column_block;   ///< Outputs of the horizontal resampler that share their inputs.
    int band_rows;      ///< Defaults for these three choices, which a Tuning can override.
    int small_band_rows;
    int strip_kib;
    int prefetch_rows;  ///< How far ahead conversion prefetches.

    /// By the number of terms, less one.
    std::array<int (*)(Buffer rows, Buffer row_slots, Buffer across, Buffer down, Buffer targets,
                       Buffer next_input, Buffer next_output, Buffer sums),
               most_terms>
        phasor_passes;

    /// By the farthest tap in either direction.
    std::array<int (*)(Buffer rows, Buffer row_slots, int half_height, Buffer taps,
                       Buffer output_slots, Buffer next_input, Buffer next_output, Buffer output),
               longest_direct_half + 1>
        direct_passes;

    /// By first_radix_of() the length. The output may be the input.
    using Transform = int(Buffer input, Buffer slots, Buffer twiddles, Buffer upcoming,
                          Buffer output);
    std::array<Transform*, radices.size()> transform;
    std::array<Transform*, radices.size()> inverse_transform;
    /// What those take, by the length's index in transform_lengths: see twiddles.hpp.
    std::array<const float* (*)(), transform_lengths.size()> twiddles;
    /// By filter_taps. The one for folded taps is null where folding gains nothing.
    std::array<int (*)(Buffer spectra, Buffer taps, Buffer next_input, Buffer next_output,
                       Buffer filtered),
               filter_taps::count>
        filter_spectra;

    /// These mend faint results. Any `output` is the same memory as the argument before it.
    int (*find_peaks)(Buffer rows, Buffer row_slots, Buffer peaks);
    int (*add_spikes)(Buffer light, Buffer values, Buffer results, Buffer output);
    int (*extremes)(Buffer samples, Buffer magnitudes);
    int (*find_doubtful)(Buffer rows, Buffer row_slots, int half_width, float noise_floor,
                         Buffer results, Buffer doubtful);
    /// By whether the kernel is the same to left and right.
    std::array<int (*)(Buffer rows, Buffer row_slots, Buffer taps, float noise_floor,
                       Buffer results, Buffer output),
               2>
        recompute_faint;

    /// These work in place. The middle passes are by their radix's index in radices.
    using ColumnPass = int(Buffer twiddles, const void* upcoming, int prefetch_bytes, Buffer run);
    ColumnPass* split_columns;
    ColumnPass* join_columns;
    std::array<int (*)(Buffer taps, Buffer run), radices.size()> multiply_columns;
    std::array<int (*)(Buffer run), radices.size()> last_column_pass;
    int (*take_if_near)(Buffer candidates, float tolerance, Buffer values, Buffer output);

    using MixRows = int(Buffer input, Buffer input_slots, Buffer weights, Buffer spans,
                        Buffer output_slots, int begun, float gain, Buffer upcoming, Buffer output);
    MixRows* mix_rows;
    MixRows* add_mixed_rows;
    int (*mix_columns)(Buffer input, Buffer input_slots, Buffer weights, Buffer firsts,
                       Buffer phases, Buffer output_slots, Buffer output);

    /// By coding.
    using Decode = int(Buffer pixels, float scale, float offset, int flip, bool last_is_alpha,
                       const void* upcoming, Buffer planes, Buffer non_finite);
    using Encode = int(Buffer planes, float white, float scale, float offset, int shift, int flip,
                       bool last_is_alpha, const void* upcoming, Buffer pixels);
    std::array<ByChannels<Decode>, coding::count> decode;
    std::array<ByChannels<Encode>, coding::count> encode;
    int (*count_non_finite_f16)(Buffer samples, Buffer count);
    int (*count_non_finite_f32)(Buffer samples, Buffer count);

    /// These work in place. All but the last two need only a whole number of tiles.
    int (*apply_curve)(Buffer planes, Buffer table, float white, Buffer output);
    using Weigh = int(Buffer planes, int colours, bool straight, float white, float least_alpha,
                      float highlights, Buffer gain_rows, float fraction, Buffer output);
    Weigh* weigh;
    Weigh* unweigh;
    int (*find_bright)(Buffer colours, float white, Buffer output);
    int (*find_lamp)(Buffer colours, float least, Buffer gain_rows, Buffer found);
    int (*add_grain)(Buffer planes, Buffer noise, float sigma, float white, bool is_light,
                     bool premultiplied, Buffer sharp, float sharp_everywhere, Buffer output);
    int (*dither)(Buffer planes, int left, int row, float code, Buffer output);
    /// By whether it decodes. It is accurate enough only for a result of 8 bits.
    std::array<int (*)(Buffer planes, float white, Buffer output), 2> apply_srgb;
    /// These four are for missing samples. The first alone does not work in place.
    using FindMissing = int(Buffer planes, int colours, int missing_colours, float no_data,
                            float slack, Buffer output);
    FindMissing* find_present;
    FindMissing* clear_missing;
    int (*take_means)(Buffer sums, Buffer weights, Buffer originals, float least_weight,
                      Buffer output);
    int (*mark_missing)(Buffer planes, Buffer present, int colours, float no_data, float below,
                        float above, Buffer output);
    /// Indexed by whether the 8-bit sRGB curve is applied too. yuv_to_rgb is then indexed by
    /// whether chroma is half as wide.
    using YuvToRgb = int(Buffer luma, Buffer chroma, Buffer matrix, Buffer output);
    std::array<std::array<YuvToRgb*, 2>, 2> yuv_to_rgb;
    std::array<int (*)(Buffer planes, Buffer matrix, Buffer output), 2> rgb_to_yuv;
    int (*sum_pairs)(Buffer planes, float weight, Buffer above, bool adds, Buffer output);

    PyramidPipelines pyramid;
    LivePipelines live;
};

/// A curve's table has knots at the floats from 2^-curve_octaves to 1 whose mantissas have
/// curve_bits bits, so a power law is as exact in the shadows as in the highlights. The first knot
/// stands for 0, and one more entry repeats the last.
inline constexpr int curve_octaves = 48;
inline constexpr int curve_bits = 9;
inline constexpr int curve_knots = (curve_octaves << curve_bits) + 1;

}  // namespace phasorblur::detail
