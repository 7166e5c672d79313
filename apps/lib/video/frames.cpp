#include "video/frames.hpp"

#include <array>

namespace phasorblur::video {
namespace {

using Packing = PixelFormat::Packing;

/// A blur treats red and blue alike, so their order does not matter here.
constexpr std::array<PixelFormat, 19> pixel_formats = {{
    {"nv12", Packing::nv12},
    {"nv21", Packing::nv21},
    {"p010le", Packing::nv12, 10, 6},
    {"p012le", Packing::nv12, 12, 4},
    {"p016le", Packing::nv12, 16},
    {"yuv420p", Packing::i420},
    {"yuv420p10le", Packing::i420, 10},
    {"yuv420p12le", Packing::i420, 12},
    {"yuv420p16le", Packing::i420, 16},
    {"gray", Packing::grey},
    {"gray10le", Packing::grey, 10},
    {"gray12le", Packing::grey, 12},
    {"gray16le", Packing::grey, 16},
    {"rgb24", Packing::rgb},
    {"bgr24", Packing::rgb},
    {"rgb48le", Packing::rgb, 16},
    {"rgba", Packing::rgba},
    {"bgra", Packing::rgba},
    {"rgba64le", Packing::rgba, 16},
}};

bool is_yuv(const PixelFormat& format) {
    return format.packing == Packing::nv12 || format.packing == Packing::nv21 ||
           format.packing == Packing::i420;
}

int channels_of(const PixelFormat& format) {
    return format.packing == Packing::grey ? 1 : format.packing == Packing::rgba ? 4 : 3;
}

Sample sample_of(const PixelFormat& format) {
    return format.bits == 8 ? Sample::u8 : Sample::u16;
}

}  // namespace

const PixelFormat* find_pixel_format(std::string_view name) {
    for (const PixelFormat& format : pixel_formats) {
        if (format.name == name) return &format;
    }
    return nullptr;
}

std::vector<std::string> pixel_format_names() {
    std::vector<std::string> names;
    names.reserve(pixel_formats.size());
    for (const PixelFormat& format : pixel_formats) names.emplace_back(format.name);
    return names;
}

std::uint64_t Frames::bytes() const {
    const std::uint64_t pixels = static_cast<std::uint64_t>(width) * height;
    const std::uint64_t cells = static_cast<std::uint64_t>((width + 1) / 2) * ((height + 1) / 2);
    return (is_yuv(*format) ? pixels + 2 * cells : pixels * channels_of(*format)) *
           bytes_of(sample_of(*format));
}

View Frames::view(std::byte* frame) const {
    const Sample sample = sample_of(*format);
    if (!is_yuv(*format))
        return View::interleaved(frame, width, height, channels_of(*format), sample);
    const std::ptrdiff_t stride = std::ptrdiff_t{width} * bytes_of(sample);
    const std::ptrdiff_t half_stride = std::ptrdiff_t{(width + 1) / 2} * bytes_of(sample);
    std::byte* chroma = frame + stride * height;
    if (format->packing == Packing::i420) {
        return View::i420(frame, stride, chroma, chroma + half_stride * ((height + 1) / 2),
                          half_stride, width, height, sample);
    }
    const auto make = format->packing == Packing::nv12 ? View::nv12 : View::nv21;
    return make(frame, stride, chroma, 2 * half_stride, width, height, sample);
}

Layout Frames::layout() const {
    constexpr int standard_definition = 576;
    Format own{sample_of(*format),
               format->packing == Packing::rgba ? Alpha::straight : Alpha::none};
    if (format->bits > 8) own.bits = format->bits;
    own.shift = format->shift;
    if (is_yuv(*format))
        own.yuv = Yuv{height > standard_definition ? Matrix::bt709 : Matrix::bt601, full_range};
    return {width, height, channels_of(*format), own};
}

}  // namespace phasorblur::video
