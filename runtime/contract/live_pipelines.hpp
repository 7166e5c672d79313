// The pipelines of live plans, under the contract of pyramid_pipelines.hpp.
//
// A "code" is a stored sample as a 16-bit integer. It counts from black, or from grey for chroma,
// and is scaled up to code_bits. The bits below a sample's own hold what interpolation adds, and
// the difference of two codes cannot overflow. Rings of codes have their slots in floats too.
#pragma once

#include <array>

struct halide_buffer_t;

namespace phasorblur::detail {

inline constexpr int code_bits = 14;
inline constexpr int white_byte = 255 << (code_bits - 8);
/// The least width of the caller's rows, in pixels.
inline constexpr int least_packed_columns = 32;

/// The guided filter's window reaches this many samples from its centre.
inline constexpr int guide_reach = 2;

/// A matte line says how much of a pixel is blurred: slope · guide + offset. The guide runs from 0
/// to 1. These are what 1 becomes when the two are held as codes.
namespace line_plane {
enum : int { slope, offset, count };
}
inline constexpr int offset_unit = 1 << 10;
inline constexpr int slope_unit = offset_unit << (15 - code_bits);

/// Rows are placed between those of a coarser level in steps of 2^-row_fraction_bits.
inline constexpr int row_fraction_bits = 3;

/// The integers that say how a plane's samples become codes.
namespace coding_field {
enum : int {
    shift,    ///< The unused bits below a sample.
    largest,  ///< Its greatest value, which is all ones.
    scaling,  ///< code = (sample << scaling) - zero
    zero,
    count
};
}

struct LivePipelines {
    using Buffer = halide_buffer_t*;

    // generators/live/codes.cpp
    /// By the bytes from one sample to the next: 1, 2 or 4.
    std::array<int (*)(Buffer words, Buffer coding, Buffer codes), 3> unpack;
    std::array<int (*)(Buffer codes, Buffer coding, int kept_bits, Buffer before, Buffer words), 3>
        pack;
    int (*unpack_triples)(Buffer bytes, Buffer codes);
    int (*pack_triples)(Buffer codes, Buffer bytes);
    /// For three channels, and for four.
    std::array<int (*)(Buffer words, Buffer codes), 2> unpack_quads;
    std::array<int (*)(Buffer codes, Buffer before, Buffer words), 2> pack_quads;

    // generators/live/light.cpp
    /// By whether there are highlights.
    std::array<int (*)(Buffer luma, Buffer luma_slots, Buffer chroma, Buffer chroma_slots,
                       Buffer matrix, Buffer cubic, float highlights, Buffer light),
               2>
        bin_yuv;
    /// By whether colour is weighted by alpha.
    std::array<int (*)(Buffer codes, Buffer slots, Buffer alpha, Buffer alpha_slots, float per_code,
                       Buffer cubic, Buffer light),
               2>
        bin_planes;
    int (*bin_bytes)(Buffer codes, Buffer slots, Buffer cubic, Buffer light);
    /// By whether the cubic is undone too.
    std::array<int (*)(Buffer sums, Buffer slots, bool weighted, Buffer cubic, Buffer output), 2>
        mean_light;
    int (*quantise)(Buffer planes, Buffer slots, Buffer weights, Buffer codes);

    // generators/live/merge.cpp
    /// By the ratio: 2 or 4.
    std::array<int (*)(Buffer codes, Buffer slots, Buffer output), 2> widen;
    int (*enlarge_codes)(Buffer codes, Buffer slots, int first, int step, Buffer output);
    int (*share_of_codes)(Buffer lines, Buffer slots, int first, int step, Buffer guide, int fade,
                          Buffer share);
    /// By whether the plane is half as wide as the share.
    std::array<int (*)(Buffer codes, Buffer slots, int first, int step, Buffer share,
                       int share_step, Buffer before, Buffer output),
               2>
        merge_codes;
    int (*merge_light)(Buffer light, Buffer slots, int guide_plane, float white, Buffer lines,
                       float fade, Buffer before, Buffer output);
};

}  // namespace phasorblur::detail
