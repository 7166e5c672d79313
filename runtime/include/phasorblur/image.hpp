#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <type_traits>

#include "phasorblur/export.hpp"

namespace phasorblur {

inline constexpr int max_width = 1 << 20;
inline constexpr int max_channels = 4;
/// A Layout::height for streams whose length is known only when they end.
inline constexpr int unknown_height = -1;

/// Samples are in the machine's byte order. Unsigned integers span 0 to 1, and floats are never
/// clamped. Signed integers span -1 to 1, and are always linear.
enum class Sample { u8, u16, f16, f32, i16 };

constexpr int bytes_of(Sample sample) {
    return sample == Sample::u8 ? 1 : sample == Sample::f32 ? 4 : 2;
}

/// Alpha, where present, is the last channel, and is always linear. Premultiplied colour is linear
/// light times alpha, put through the transfer curve afterwards.
enum class Alpha { none, straight, premultiplied };

namespace detail {
struct Curve;
}

/// How integer samples map to linear light. Float samples are linear already, and ignore it.
/// Copies are cheap.
class PHASORBLUR_API Transfer {
public:
    static Transfer srgb();
    /// Filters values as they are stored.
    static Transfer linear();
    /// light = value ^ exponent, for exponents from 0.1 to 10.
    static Transfer gamma(double exponent);
    /// ITU-R BT.2100's two curves for HDR video. For PQ, a light of 1 is 10,000 cd/m².
    static Transfer pq();
    static Transfer hlg();
    /// Any rising curve from value to light, both from 0 to 1. It is tabulated at once.
    static Transfer curve(const std::function<double(double)>& to_light);

private:
    friend struct detail::Curve;
    explicit Transfer(std::shared_ptr<const detail::Curve> curve);
    std::shared_ptr<const detail::Curve> curve_;
};

/// The ITU-R recommendation that relates Y'CbCr to R'G'B'.
enum class Matrix { bt709, bt601, bt2020 };

enum class Subsampling { yuv420, yuv422, yuv444 };

struct Point {
    int x = 0;
    int y = 0;
};

/// The pixels that share one Cb and one Cr.
constexpr Point chroma_cell(Subsampling subsampling) {
    return {subsampling == Subsampling::yuv444 ? 1 : 2, subsampling == Subsampling::yuv420 ? 2 : 1};
}

/// Y'CbCr: three channels of integers, or luma alone as one, with a known height. It is converted
/// to RGB light and back row by row. With Transfer::linear() and no highlights the planes are
/// filtered as they are stored, chroma at its own size, which is faster.
struct Yuv {
    Matrix matrix = Matrix::bt709;
    bool full_range = false;  ///< Otherwise 8-bit luma runs from 16 to 235.
    Subsampling subsampling = Subsampling::yuv420;
};

/// What the samples of a pixel mean.
struct Format {
    Sample sample = Sample::f32;
    Alpha alpha = Alpha::none;
    Transfer transfer = Transfer::srgb();
    /// A u16 sample may have only `bits` bits, from 8 to 16, with `shift` unused bits below them.
    int bits = 16;
    int shift = 0;
    bool bgr = false;  ///< Blue comes first and red third.
    std::optional<Yuv> yuv = {};
    /// The stored value that marks a missing sample, as NaN does. See Options::missing.
    std::optional<double> no_data = {};
    /// Floats follow `transfer` too. Beyond 1 its curve goes straight on.
    bool curved_floats = false;
};

/// The whole image that a plan is for. A View says where its samples lie in memory.
struct Layout {
    int width = 0;
    int height = unknown_height;
    int channels = 1;  ///< Alpha included.
    Format format = {};
    /// The output's format, if it is not the input's. Both have alpha, or neither.
    std::optional<Format> output_format = {};
};

struct Rect {
    int x = 0;
    int y = 0;
    int width = 0;
    int height = 0;
};

/// Pixels in the caller's memory. Strides are in bytes, and may have any sign and alignment.
template <typename Void>
struct BasicView {
    Void* data = nullptr;  ///< The first channel of the top left pixel.
    int width = 0;
    int height = 0;
    std::ptrdiff_t pixel_stride = 0;
    std::ptrdiff_t row_stride = 0;
    std::ptrdiff_t channel_stride = 0;

    /// Of a Yuv frame, whose luma is the above: Cb and Cr, one each for every cell of pixels.
    struct Chroma {
        Void* data = nullptr;  ///< The Cb of the top left pixel.
        std::ptrdiff_t pixel_stride = 0;
        std::ptrdiff_t row_stride = 0;
        std::ptrdiff_t channel_stride = 0;  ///< From Cb to Cr.
        Point phase = {};  ///< Where that pixel lies in its cell. Kept up by crop().
        Subsampling subsampling = Subsampling::yuv420;  ///< The format's.
    };
    Chroma chroma = {};

    /// Packed pixels in packed rows: RGBRGB…
    static BasicView interleaved(Void* data, int width, int height, int channels, Sample sample) {
        const std::ptrdiff_t size = bytes_of(sample);
        return {data, width, height, size * channels, size * channels * width, size};
    }

    /// One packed plane after another: RR…GG…BB…
    static BasicView planar(Void* data, int width, int height, Sample sample) {
        const std::ptrdiff_t size = bytes_of(sample);
        return {data, width, height, size, size * width, size * width * height};
    }

    /// Luma, and a plane of CbCr pairs. With u16 samples this is P010, P012 or P016.
    static BasicView nv12(Void* luma, std::ptrdiff_t luma_stride, Void* cbcr,
                          std::ptrdiff_t chroma_stride, int width, int height,
                          Sample sample = Sample::u8) {
        const std::ptrdiff_t size = bytes_of(sample);
        return {luma, width, height, size, luma_stride, 0, {cbcr, 2 * size, chroma_stride, size}};
    }

    /// Luma, and a plane of CrCb pairs.
    static BasicView nv21(Void* luma, std::ptrdiff_t luma_stride, Void* crcb,
                          std::ptrdiff_t chroma_stride, int width, int height,
                          Sample sample = Sample::u8) {
        const std::ptrdiff_t size = bytes_of(sample);
        return {luma,
                width,
                height,
                size,
                luma_stride,
                0,
                {moved(crcb, size), 2 * size, chroma_stride, -size}};
    }

    /// Three planes.
    static BasicView i420(Void* luma, std::ptrdiff_t luma_stride, Void* cb, Void* cr,
                          std::ptrdiff_t chroma_stride, int width, int height,
                          Sample sample = Sample::u8) {
        const std::ptrdiff_t size = bytes_of(sample);
        const auto apart = static_cast<std::ptrdiff_t>(reinterpret_cast<std::uintptr_t>(cr) -
                                                       reinterpret_cast<std::uintptr_t>(cb));
        return {luma,
                width,
                height,
                size,
                luma_stride,
                0,
                {cr != nullptr ? cb : nullptr, size, chroma_stride, apart}};
    }

    /// Packed 4:2:2, as from webcams: Y Cb Y Cr…
    static BasicView yuyv(Void* data, std::ptrdiff_t stride, int width, int height) {
        return {data,
                width,
                height,
                2,
                stride,
                0,
                {moved(data, 1), 4, stride, 2, {}, Subsampling::yuv422}};
    }

    /// Cb Y Cr Y…
    static BasicView uyvy(Void* data, std::ptrdiff_t stride, int width, int height) {
        return {moved(data, 1),
                width,
                height,
                2,
                stride,
                0,
                {data, 4, stride, 2, {}, Subsampling::yuv422}};
    }

    /// The same planes with more chroma, so that nv12() becomes NV16, or i420() I444.
    [[nodiscard]] BasicView subsampled(Subsampling subsampling) const {
        BasicView view = *this;
        view.chroma.subsampling = subsampling;
        return view;
    }

    /// A part of this view. It is not checked.
    [[nodiscard]] BasicView crop(Rect part) const {
        BasicView view = *this;
        view.data = moved(data, part.x * pixel_stride + part.y * row_stride);
        view.width = part.width;
        view.height = part.height;
        if (chroma.data == nullptr) return view;
        const Point at{chroma.phase.x + part.x, chroma.phase.y + part.y};
        const Point odd{chroma_cell(chroma.subsampling).x - 1,
                        chroma_cell(chroma.subsampling).y - 1};
        view.chroma.data = moved(chroma.data, (at.x >> odd.x) * chroma.pixel_stride +
                                                  (at.y >> odd.y) * chroma.row_stride);
        view.chroma.phase = {at.x & odd.x, at.y & odd.y};
        return view;
    }

    /// The rows from `first` on.
    [[nodiscard]] BasicView rows_from(int first) const {
        return crop({0, first, width, height - first});
    }

    /// A view that can be written can also be read.
    template <typename Other, typename = std::enable_if_t<std::is_same_v<Other, const Void>>>
    operator BasicView<Other>() const {  // NOLINT(google-explicit-constructor)
        return {data,
                width,
                height,
                pixel_stride,
                row_stride,
                channel_stride,
                {chroma.data, chroma.pixel_stride, chroma.row_stride, chroma.channel_stride,
                 chroma.phase, chroma.subsampling}};
    }

private:
    static Void* moved(Void* pointer, std::ptrdiff_t bytes) {
        using Byte = std::conditional_t<std::is_const_v<Void>, const char, char>;
        return pointer != nullptr ? static_cast<Byte*>(pointer) + bytes : nullptr;
    }
};

using View = BasicView<void>;
using ConstView = BasicView<const void>;

}  // namespace phasorblur
