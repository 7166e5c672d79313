#include "pixels/yuv.hpp"

#include <algorithm>

#include "base/range.hpp"

namespace phasorblur::detail {
namespace {

/// The weights of red and blue in luma, by Matrix: from ITU-R BT.709, BT.601 and BT.2020.
constexpr std::array<std::array<float, 2>, 3> luma_weights = {
    {{0.2126F, 0.0722F}, {0.299F, 0.114F}, {0.2627F, 0.0593F}}};

}  // namespace

YuvLevels::YuvLevels(const Format& format) {
    // The standards give 8-bit codes, and append zeros for more bits.
    const float code = (largest_code(format) + 1) / 256 / largest_code(format);
    const bool full = format.yuv->full_range;
    black = full ? 0 : 16 * code;
    luma_swing = full ? 1 : 219 * code;
    grey = 128 * code;
    chroma_swing = full ? 1 : 224 * code;
}

FloatRow ChromaCarry::sums_in(Arena& arena, int width) {
    const int pitch = round_up((width + 1) / 2, granule);
    return {arena.take<float>(2 * pitch), pitch};
}

YuvMatrices::YuvMatrices(const Format& format) {
    // Y = r R + g G + b B, and Cb and Cr are B - Y and R - Y, scaled to swing by 1.
    const auto [r, b] = luma_weights[static_cast<int>(format.yuv->matrix)];
    const float g = 1 - r - b;
    const YuvLevels levels(format);
    const float y = levels.luma_swing;
    const float u = levels.chroma_swing / (2 - 2 * b);
    const float v = levels.chroma_swing / (2 - 2 * r);
    // clang-format off
    from_rgb =  { y * r,        y * g,   y * b,
                 -u * r,       -u * g,   u * (1 - b),
                  v * (1 - r), -v * g,  -v * b};
    to_rgb =  {1 / y,  0,          1 / v,
               1 / y, -b / g / u, -r / g / v,
               1 / y,  1 / u,      0};
    // clang-format on
}

YuvRows::YuvRows(const Pipelines& pipelines, const Format& format, float white, bool polynomial)
    : pipelines_(&pipelines),
      polynomial_(polynomial),
      cell_(chroma_cell(format.yuv->subsampling)),
      luma_(pipelines, format, 1, white, {YuvLevels(format).black}),
      chroma_(pipelines, format, 2, white, {YuvLevels(format).grey}),
      matrices_(format) {}

void YuvRows::read(ConstView pixels, FloatRow rgb) const {
    constexpr int chunk = 16 * granule;
    alignas(Arena::alignment) std::array<float, std::size_t{2} * chunk> floats;
    const FloatRow chroma{floats.data(), chunk};
    for (int x = 0; x < pixels.width;) {
        // A first pixel at an odd column is converted alone, so that the rest start on a chroma
        // sample.
        const bool odd = (pixels.chroma.phase.x + x) % cell_.x != 0;
        const ConstView piece = pixels.crop({x, 0, odd ? 1 : std::min(chunk, pixels.width - x), 1});
        luma_.read(piece, rgb.from(x));
        const int width = round_up(piece.width, granule);
        const ConstView samples = chroma_of(piece);
        for (const int channel : {0, 1})
            std::fill(chroma.from(samples.width, channel).first,
                      chroma.from(width / cell_.x, channel).first, 0.0F);
        chroma_.read(samples, chroma);
        pipelines_->yuv_to_rgb[polynomial_][cell_.x - 1](
            rgb.from(x).buffer(width, 1), chroma.buffer(width / cell_.x, 2),
            Buffer(matrices_.to_rgb.data(), {3, 3}), rgb.from(x).buffer(width, 3));
        x += piece.width;
    }
}

void YuvRows::write(FloatRow rgb, View pixels, ChromaCarry carry,
                    std::optional<Point> dither_at) const {
    const auto put = [&](const Samples& samples, FloatRow planes, View to, Point cell) {
        if (dither_at)
            samples.dither(planes, to.width, {dither_at->x / cell.x, dither_at->y / cell.y});
        samples.write(planes, to);
    };
    const int width = round_up(pixels.width, granule);
    pipelines_->rgb_to_yuv[polynomial_](
        rgb.buffer(width, 3), Buffer(matrices_.from_rgb.data(), {3, 3}), rgb.buffer(width, 3));
    put(luma_, rgb, pixels, {1, 1});
    if (cell_.x == 1) return put(chroma_, rgb.from(0, 1), chroma_of(pixels), cell_);

    if (pixels.width % 2 != 0) {
        for (const int channel : {1, 2}) {
            float* past = rgb.from(pixels.width, channel).first;
            *past = past[-1];
        }
    }
    const bool odd = pixels.chroma.phase.y != 0;
    const bool alone = !odd && (carry.last_row || cell_.y == 1);
    pipelines_->sum_pairs(rgb.from(0, 1).buffer(width, 2), alone ? 0.5F : 0.25F,
                          carry.sums.buffer(width / 2, 2), odd, carry.sums.buffer(width / 2, 2));
    if (odd || alone) put(chroma_, carry.sums, chroma_of(pixels), cell_);
}

}  // namespace phasorblur::detail
