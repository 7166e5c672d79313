// The pipelines of live plans, under the contract of pyramid_pipelines.hpp.
//
// Here a "code" is a stored sample in 16-bit fixed point. It is measured from black, or from grey
// for chroma, and shifted up to code_bits. So interpolation has some fractional bits, and the
// difference of two codes cannot overflow. Slots in rings of codes still count floats.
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

/// The planes of the guided filter's coefficients. The blurred fraction of a pixel is slope · guide
/// + offset, where the guide runs from 0 to 1.
namespace coefficient_plane {
enum : int { slope, offset, count };
}
/// The fixed-point value of 1 for each coefficient, when they are held as codes.
inline constexpr int offset_unit = 1 << 10;
inline constexpr int slope_unit = offset_unit << (15 - code_bits);

/// A row's position between the rows of a coarser level has this many fractional bits.
inline constexpr int row_fraction_bits = 3;

/// Indices into the parameters that convert a plane's samples to codes.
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
                       Buffer matrix, Buffer cubic, float highlights, Buffer gain_rows,
                       float fraction, Buffer light),
               2>
        bin_yuv;
    /// By whether colour is weighted by alpha.
    std::array<int (*)(Buffer codes, Buffer slots, Buffer alpha, Buffer alpha_slots, float per_code,
                       Buffer cubic, Buffer light),
               2>
        bin_planes;
    int (*bin_highlights)(Buffer codes, Buffer slots, float per_code, Buffer cubic,
                          float highlights, Buffer gain_rows, float fraction, Buffer light);
    int (*bin_bytes)(Buffer codes, Buffer slots, Buffer cubic, Buffer light);
    /// By whether it also inverts the cubic, to give stored values rather than light.
    std::array<int (*)(Buffer sums, Buffer slots, bool weighted, Buffer cubic, Buffer output), 2>
        mean_light;
    int (*quantise)(Buffer planes, Buffer slots, Buffer weights, Buffer codes);

    // generators/live/merge.cpp
    /// By the ratio: 2 or 4.
    std::array<int (*)(Buffer codes, Buffer slots, Buffer output), 2> widen;
    int (*upsample_codes)(Buffer codes, Buffer slots, int first, int step, Buffer output);
    int (*matte_of_codes)(Buffer coefficients, Buffer slots, int first, int step, Buffer guide,
                          int fade, Buffer matte);
    /// By whether the plane is half as wide as the matte.
    std::array<int (*)(Buffer codes, Buffer slots, int first, int step, Buffer matte,
                       int matte_step, Buffer before, Buffer output),
               2>
        merge_codes;
    int (*sharpness_of_light)(Buffer guide, Buffer slots, float white, Buffer coefficients,
                              float fade, Buffer output);
    int (*merge_light)(Buffer light, Buffer slots, Buffer sharp, Buffer before, Buffer output);

    // generators/cpu/grain.cpp
    int (*add_grain)(Buffer codes, Buffer noise, float sigma, Buffer matte, bool whole,
                     Buffer output);
};

}  // namespace phasorblur::detail
