#include "pixels/codes.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "pixels/conversion.hpp"
#include "pixels/strided_copy.hpp"

namespace phasorblur::detail {
namespace {

/// Codes keep at least two fractional bits, for interpolation.
constexpr int most_sample_bits = code_bits - 2;
/// Samples that the pipelines cannot read in place are copied, this many at a time.
constexpr int copied_samples = 8 * least_packed_columns;
using CopiedSamples = std::array<std::uint16_t, copied_samples>;

int bits_of(const Format& format) {
    return format.sample == Sample::u8 ? 8 : format.bits;
}

auto meaning_of(const Format& format) {
    const Yuv yuv = format.yuv.value_or(Yuv{});
    return std::tuple{format.sample,  format.alpha,    Curve::of(format).get(), format.bits,
                      format.shift,   format.bgr,      format.yuv.has_value(),  yuv.matrix,
                      yuv.full_range, yuv.subsampling, format.no_data};
}

/// The first row of one plane, from the column `first` on.
template <typename Void>
BasicView<Void> plane_of(const BasicView<Void>& pixels, int plane, bool has_chroma, int first) {
    using Byte = std::conditional_t<std::is_const_v<Void>, const char, char>;
    const auto row = [&](const auto& planes, int index, int width) {
        Byte* start = static_cast<Byte*>(planes.data) + index * planes.channel_stride +
                      first * planes.pixel_stride;
        return BasicView<Void>{start, width - first, 1, planes.pixel_stride};
    };
    if (!has_chroma || plane == 0) return row(pixels, plane, pixels.width);
    const int cell = chroma_cell(pixels.chroma.subsampling).x;
    return row(pixels.chroma, plane - 1, (pixels.width + cell - 1) / cell);
}

/// How much of a row the pipelines can take. Unless it is packed, its last word could reach past
/// the caller's memory.
int taken_of(int width, bool packed) {
    const int count = packed ? width : width - 1;
    return count >= least_packed_columns ? count : 0;
}

Buffer planes_of(const CodeRows& rows, int width, int planes) {
    return {rows[0], {0, width, 1}, {0, planes, static_cast<int>(rows[1] - rows[0])}};
}

}  // namespace

bool CodeFormat::suits(const Layout& layout, const Options& options) {
    const Format& format = layout.format;
    const bool is_unsigned = format.sample == Sample::u8 || format.sample == Sample::u16;
    const bool grain_follows_alpha = options.grain != 0 && format.alpha == Alpha::premultiplied;
    return is_unsigned && !grain_follows_alpha && bits_of(format) <= most_sample_bits &&
           !format.no_data && !options.dither &&
           meaning_of(format) == meaning_of(output_format_of(layout));
}

CodeFormat::CodeFormat(const Layout& layout, const Pipelines& pipelines)
    : pipelines_(&pipelines.live),
      planes_(layout.channels),
      sample_bytes_(bytes_of(layout.format.sample)),
      has_chroma_(layout.format.yuv && planes_ == 3) {
    const Format& format = layout.format;
    const int largest = static_cast<int>(largest_code(format));
    const int scaling = code_bits - bits_of(format);
    const auto top = static_cast<float>(largest << scaling);
    white_ = top;
    codings_.fill({format.shift, largest, scaling, 0});
    if (!format.yuv) return;

    const YuvLevels levels(format);
    white_ = top * levels.luma_swing;
    codings_[0][coding_field::zero] = static_cast<int>(std::lround(top * levels.black));
    codings_[1][coding_field::zero] = static_cast<int>(std::lround(top * levels.grey));
    if (!has_chroma_) return;
    chroma_cell_ = chroma_cell(format.yuv->subsampling);
    matrices_ = YuvMatrices(format);
    for (float& weight : matrices_.to_rgb) weight /= top;
    for (float& weight : matrices_.from_rgb) weight *= top;
}

int CodeFormat::whole_pixels(ConstView pixels) const {
    if (planes_ < 3 || has_chroma_ || sample_bytes_ != 1 || pixels.channel_stride != 1) return 0;
    if (pixels.pixel_stride != planes_ && pixels.pixel_stride != 4) return 0;
    return taken_of(pixels.width, pixels.pixel_stride == planes_);
}

int CodeFormat::samples_in_words(ConstView plane) const {
    const Index stride = plane.pixel_stride;
    if (stride != sample_bytes_ && stride != 2 && stride != 4) return 0;
    return taken_of(plane.width, stride == sample_bytes_);
}

void CodeFormat::unpack(ConstView pixels, const CodeRows& rows) const {
    const int done = whole_pixels(pixels);
    if (done > 0 && pixels.pixel_stride == 3) {
        pipelines_->unpack_triples(Buffer(pixels.data, {0, done, 3}, {0, 3, 1}),
                                   planes_of(rows, done, 3));
    } else if (done > 0) {
        pipelines_->unpack_quads[planes_ - 3](Buffer(pixels.data, {done}),
                                              planes_of(rows, done, planes_));
    }
    for (int i = 0; i < planes_ && done < pixels.width; ++i) {
        if (rows[i] != nullptr)
            unpack_plane(plane_of(pixels, i, has_chroma_, done), coding(i), rows[i] + done);
    }
}

void CodeFormat::pack(const CodeRows& rows, View pixels) const {
    const int done = whole_pixels(pixels);
    if (done > 0 && pixels.pixel_stride == 3) {
        pipelines_->pack_triples(planes_of(rows, done, 3),
                                 Buffer(pixels.data, {0, done, 3}, {0, 3, 1}));
    } else if (done > 0) {
        Buffer words(pixels.data, {done});
        pipelines_->pack_quads[planes_ - 3](planes_of(rows, done, planes_), words, words);
    }
    for (int i = 0; i < planes_ && done < pixels.width; ++i) {
        if (rows[i] != nullptr)
            pack_plane(rows[i] + done, coding(i), plane_of(pixels, i, has_chroma_, done));
    }
}

void CodeFormat::unpack_plane(ConstView plane, const Coding& coding, Code* codes) const {
    const auto unpack_words = [&](const void* words, Index stride, int first, int count) {
        pipelines_->unpack[stride / 2](Buffer(words, {count}),
                                       Buffer(coding.data(), {coding_field::count}),
                                       Buffer(codes + first, {count}));
    };
    int done = samples_in_words(plane);
    if (done > 0) unpack_words(plane.data, plane.pixel_stride, 0, done);
    for (; done < plane.width; done += copied_samples) {
        const int count = std::min(copied_samples, plane.width - done);
        CopiedSamples copy;
        std::fill_n(copy.begin(), least_packed_columns, 0);
        copy_strided(plane.crop({done, 0, count, 1}).data, plane.pixel_stride, copy.data(),
                     sample_bytes_, count, sample_bytes_);
        unpack_words(copy.data(), sample_bytes_, done, std::max(count, least_packed_columns));
    }
}

void CodeFormat::pack_plane(const Code* codes, const Coding& coding, View plane) const {
    const auto pack_words = [&](void* words, Index stride, int first, int count) {
        const int kept_bits = stride > sample_bytes_ ? -(1 << 8 * sample_bytes_) : 0;
        Buffer row(words, {count});
        pipelines_->pack[stride / 2](Buffer(codes + first, {count}),
                                     Buffer(coding.data(), {coding_field::count}), kept_bits, row,
                                     row);
    };
    int done = samples_in_words(plane);
    if (done > 0) pack_words(plane.data, plane.pixel_stride, 0, done);
    for (; done < plane.width; done += copied_samples) {
        const int count = std::min(copied_samples, plane.width - done);
        CopiedSamples copy;
        pack_words(copy.data(), sample_bytes_, done, std::max(count, least_packed_columns));
        copy_strided(copy.data(), sample_bytes_, plane.crop({done, 0, count, 1}).data,
                     plane.pixel_stride, count, sample_bytes_);
    }
}

}  // namespace phasorblur::detail
