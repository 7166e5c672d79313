#include "video/frames.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <sstream>
#include <utility>

namespace phasorblur::video {
namespace {

using Packing = PixelFormat::Packing;

/// A blur treats red and blue alike, so their order does not matter here.
std::vector<PixelFormat> list_pixel_formats() {
    std::vector<PixelFormat> all = {
        {"nv12", Packing::cb_cr},
        {"nv21", Packing::cr_cb},
        {"nv16", Packing::cb_cr, Subsampling::yuv422},
        {"nv24", Packing::cb_cr, Subsampling::yuv444},
        {"nv42", Packing::cr_cb, Subsampling::yuv444},
        {"yuyv422", Packing::yuyv, Subsampling::yuv422},
        {"uyvy422", Packing::uyvy, Subsampling::yuv422},
        {"rgb24", Packing::rgb},
        {"bgr24", Packing::rgb},
        {"rgb48le", Packing::rgb, {}, 16},
        {"rgba", Packing::rgba},
        {"bgra", Packing::rgba},
        {"rgba64le", Packing::rgba, {}, 16},
    };
    for (const int bits : {8, 9, 10, 12, 14, 16}) {
        const std::string bits_suffix = bits == 8 ? "" : std::to_string(bits) + "le";
        all.push_back({"gray" + bits_suffix, Packing::grey, {}, bits});
        for (const auto& [name, subsampling] : {std::pair{"420", Subsampling::yuv420},
                                                {"422", Subsampling::yuv422},
                                                {"444", Subsampling::yuv444}}) {
            all.push_back(
                {"yuv" + (name + ("p" + bits_suffix)), Packing::planes, subsampling, bits});
            if (bits == 10 || bits == 12 || bits == 16)
                all.push_back(
                    {"p" + (name[2] + bits_suffix), Packing::cb_cr, subsampling, bits, 16 - bits});
        }
    }
    return all;
}

const std::vector<PixelFormat>& pixel_formats() {
    static const std::vector<PixelFormat> all = list_pixel_formats();
    return all;
}

bool has_chroma(const PixelFormat& format) {
    return format.packing != Packing::grey && format.packing != Packing::rgb &&
           format.packing != Packing::rgba;
}

bool is_packed(const PixelFormat& format) {
    return format.packing == Packing::yuyv || format.packing == Packing::uyvy;
}

int channels_of(const PixelFormat& format) {
    return format.packing == Packing::grey ? 1 : format.packing == Packing::rgba ? 4 : 3;
}

Sample sample_of(const PixelFormat& format) {
    return format.bits == 8 ? Sample::u8 : Sample::u16;
}

Point chroma_size(const Frames& frames) {
    const Point cell = chroma_cell(frames.format->subsampling);
    return {(frames.width + cell.x - 1) / cell.x, (frames.height + cell.y - 1) / cell.y};
}

}  // namespace

const PixelFormat* find_pixel_format(std::string_view name) {
    for (const PixelFormat& format : pixel_formats()) {
        if (format.name == name) return &format;
    }
    return nullptr;
}

std::vector<std::string> pixel_format_names() {
    std::vector<std::string> names;
    for (const PixelFormat& format : pixel_formats()) names.push_back(format.name);
    return names;
}

Ratio Ratio::parse(const std::string& text) {
    std::istringstream reader(text);
    double above = 0;
    double below = 0;
    char separator = 0;
    if (!(reader >> above >> separator >> below) || above <= 0 || below <= 0) return {};
    // Some writers of Y4M give fractions, such as 29.97:1.
    constexpr double most = std::numeric_limits<int>::max();
    const bool is_whole = above == std::floor(above) && below == std::floor(below);
    const double scale = std::min(is_whole ? 1.0 : 1e5, most / std::max(above, below));
    const auto scaled = [&](double number) {
        return static_cast<int>(std::clamp(std::round(number * scale), 1.0, most));
    };
    return {scaled(above), scaled(below)};
}

Matrix usual_matrix(int width, int height) {
    return width >= 1280 || height > 576 ? Matrix::bt709 : Matrix::bt601;
}

std::uint64_t Frames::bytes() const {
    const std::uint64_t pixels = static_cast<std::uint64_t>(width) * height;
    const std::uint64_t cells =
        static_cast<std::uint64_t>(chroma_size(*this).x) * chroma_size(*this).y;
    if (is_packed(*format)) return 4 * cells;
    return (has_chroma(*format) ? pixels + 2 * cells : pixels * channels_of(*format)) *
           bytes_of(sample_of(*format));
}

View Frames::view(std::byte* frame) const {
    const Sample sample = sample_of(*format);
    if (!has_chroma(*format))
        return View::interleaved(frame, width, height, channels_of(*format), sample);
    const Point cells = chroma_size(*this);
    const std::ptrdiff_t stride = std::ptrdiff_t{width} * bytes_of(sample);
    const std::ptrdiff_t chroma_stride = std::ptrdiff_t{cells.x} * bytes_of(sample);
    if (is_packed(*format))
        return (format->packing == Packing::yuyv ? View::yuyv : View::uyvy)(
            frame, 4 * chroma_stride, width, height);
    std::byte* chroma = frame + stride * height;
    const auto paired = format->packing == Packing::cb_cr ? View::nv12 : View::nv21;
    const View planes =
        format->packing == Packing::planes
            ? View::i420(frame, stride, chroma, chroma + chroma_stride * cells.y, chroma_stride,
                         width, height, sample)
            : paired(frame, stride, chroma, 2 * chroma_stride, width, height, sample);
    return planes.subsampled(format->subsampling);
}

bool Frames::is_limited() const {
    return has_chroma(*format) ? full_range != true
                               : format->packing == Packing::grey && full_range == false;
}

Layout Frames::layout() const {
    Format result{sample_of(*format),
                  format->packing == Packing::rgba ? Alpha::straight : Alpha::none};
    if (format->bits > 8) result.bits = format->bits;
    result.shift = format->shift;
    if (has_chroma(*format) || is_limited()) {
        result.yuv = Yuv{usual_matrix(width, height), !is_limited(), format->subsampling};
    }
    return {width, height, channels_of(*format), result};
}

}  // namespace phasorblur::video
