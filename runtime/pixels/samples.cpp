#include "pixels/samples.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "base/range.hpp"
#include "pixels/curve.hpp"
#include "pixels/strided_copy.hpp"

namespace phasorblur::detail {
namespace {

int coding_of(Sample sample) {
    switch (sample) {
        case Sample::u8:
            return coding::u8;
        case Sample::u16:
        case Sample::i16:
            return coding::u16;
        case Sample::f16:
            return coding::f16;
        case Sample::f32:
            break;
    }
    return coding::f32;
}

/// How a view's samples lie, as far as the pipelines care.
enum class Arrangement { interleaved, planar, other };

Arrangement arrangement_of(ConstView view, int channels, int size) {
    const bool aligned = (reinterpret_cast<std::uintptr_t>(view.data) & (size - 1)) == 0;
    if (!aligned || view.width < granule) return Arrangement::other;
    const bool packed = view.pixel_stride == Index{size} * channels;
    if (packed && (channels == 1 || view.channel_stride == size)) return Arrangement::interleaved;
    const bool planar = view.pixel_stride == size && (view.channel_stride & (size - 1)) == 0;
    return planar ? Arrangement::planar : Arrangement::other;
}

template <typename Void>
Void* sample_at(BasicView<Void> view, int x, int channel) {
    using Byte = std::conditional_t<std::is_const_v<Void>, const char, char>;
    return static_cast<Byte*>(view.data) + x * view.pixel_stride + channel * view.channel_stride;
}

Buffer pixel_row(const void* first, int width, int channels) {
    return {first, {0, width, channels}, {0, 1, 0}, {0, channels, 1}};
}

/// A few granules of packed pixels. Rows that the pipelines cannot take as they lie (short,
/// misaligned or oddly strided) go through this bounce buffer.
class Bounce {
public:
    Bounce(int channels, Sample sample) : channels_(channels), sample_(sample) {}

    /// Calls visit(x, count) for each piece of a row.
    template <typename Visit>
    static void over(int width, Visit visit) {
        for (int x = 0; x < width; x += chunk) visit(x, std::min(chunk, width - x));
    }

    void gather(ConstView row, int x, int count) {
        copy(row.crop({x, 0, count, 1}), packed());
        std::memset(sample_at(packed(), count, 0), 0,
                    (round_up(count, granule) - count) * packed().pixel_stride);
    }
    void scatter(View row, int x, int count) {
        copy(packed().crop({0, 0, count, 1}), row.crop({x, 0, count, 1}));
    }

    [[nodiscard]] const void* samples() const { return samples_.data(); }
    [[nodiscard]] Buffer pixels(int width) const { return pixel_row(samples(), width, channels_); }

private:
    static constexpr int chunk = 4 * granule;

    View packed() { return View::interleaved(samples_.data(), chunk, 1, channels_, sample_); }

    void copy(ConstView from, View to) const {
        for (int channel = 0; channel < channels_; ++channel) {
            copy_strided(sample_at(from, 0, channel), from.pixel_stride, sample_at(to, 0, channel),
                         to.pixel_stride, from.width, bytes_of(sample_));
        }
    }

    int channels_;
    Sample sample_;
    std::array<std::uint32_t, std::size_t{chunk} * max_channels> samples_;
};

}  // namespace

float largest_code(const Format& format) {
    if (is_float(format.sample)) return 1;
    return static_cast<float>((1 << (format.sample == Sample::u8 ? 8 : format.bits)) - 1);
}

Samples::Samples(const Pipelines& pipelines, const Format& format, int channels, float white,
                 Levels levels, bool polynomial)
    : pipelines_(&pipelines),
      sample_(format.sample),
      coding_(polynomial ? coding::srgb8 : coding_of(format.sample)),
      channels_(channels),
      has_alpha_(format.alpha != Alpha::none),
      shift_(static_cast<std::uint8_t>(format.shift)),
      flip_(format.sample == Sample::i16 ? 0x8000 : 0),
      largest_code_(largest_code(format)) {
    // Flipping the sign bit makes a signed integer an unsigned one, offset by half the range.
    if (flip_ != 0) levels = {32768 / largest_code_, 32767 / largest_code_};
    top_ = white / levels.swing;
    offset_ = levels.zero * top_;
}

float Samples::in_planes(double stored) const {
    return static_cast<float>((stored + flip_) * code() - offset_);
}

void Samples::dither(FloatRow planes, int width, Point at) const {
    if (is_float(sample_)) return;
    Buffer row = planes.buffer(round_up(width, granule), channels_);
    pipelines_->dither(row, at.x, at.y, code(), row);
}

Index Samples::bytes_ahead(ConstView pixels) const {
    return pixels.height > pipelines_->prefetch_rows ? pixels.row_stride * pipelines_->prefetch_rows
                                                     : 0;
}

/// Calls call(pixels, upcoming, planes, channels, last_is_alpha) on chunks of a row that the
/// pipelines can take.
template <typename Void, typename Convert>
void Samples::convert(BasicView<Void> pixels, FloatRow planes, Convert call) const {
    const int width = pixels.width;
    const int size = bytes_of(sample_);
    if (pixels.channel_stride == -size && !has_alpha_) {
        // Reversed channels, as in NV21, are read in memory order into planes in reverse order.
        pixels.data = sample_at(pixels, 0, channels_ - 1);
        pixels.channel_stride = size;
        planes = {planes.from(0, channels_ - 1).first, -planes.channel_stride};
    }
    const auto upcoming = [&](int channel) {
        return static_cast<const char*>(sample_at(pixels, 0, channel)) + bytes_ahead(pixels);
    };
    switch (arrangement_of(pixels, channels_, size)) {
        case Arrangement::interleaved:
            call(pixel_row(pixels.data, width, channels_), upcoming(0),
                 planes.buffer(width, channels_), channels_, has_alpha_);
            break;
        case Arrangement::planar:
            for (int channel = 0; channel < channels_; ++channel) {
                call(pixel_row(sample_at(pixels, 0, channel), width, 1), upcoming(channel),
                     planes.from(0, channel).buffer(width, 1), 1,
                     has_alpha_ && channel == channels_ - 1);
            }
            break;
        case Arrangement::other:
            Bounce bounce(channels_, sample_);
            Bounce::over(width, [&](int x, int count) {
                if constexpr (std::is_const_v<Void>) bounce.gather(pixels, x, count);
                const int whole = round_up(count, granule);
                call(bounce.pixels(whole), bounce.samples(),
                     planes.from(x).buffer(whole, channels_), channels_, has_alpha_);
                if constexpr (!std::is_const_v<Void>) bounce.scatter(pixels, x, count);
            });
    }
}

bool Samples::read(ConstView pixels, FloatRow planes, float not_finite) const {
    const float offset = is_float(sample_) ? not_finite : offset_;
    const float scale = top_ / (largest_code_ * static_cast<float>(1 << shift_));
    bool finite = true;
    convert(pixels, planes,
            [&](Buffer from, const void* upcoming, Buffer to, int channels, bool last_is_alpha) {
                std::int32_t non_finite = 0;
                pipelines_->decode[coding_][channels - 1](from, scale, offset, flip_, last_is_alpha,
                                                          upcoming, to, Buffer(&non_finite, {}));
                finite = finite && non_finite == 0;
            });
    return finite;
}

void Samples::write(FloatRow planes, View pixels) const {
    const float scale = largest_code_ / top_;
    convert(pixels, planes,
            [&](Buffer to, const void* upcoming, Buffer from, int channels, bool last_is_alpha) {
                pipelines_->encode[coding_][channels - 1](from, top_, scale, offset_, shift_, flip_,
                                                          last_is_alpha, upcoming, to);
            });
}

int Samples::count_non_finite(ConstView pixels) const {
    if (!is_float(sample_)) return 0;
    const auto pipeline = sample_ == Sample::f16 ? pipelines_->count_non_finite_f16
                                                 : pipelines_->count_non_finite_f32;
    int total = 0;
    const auto add = [&](const void* samples, int length) {
        std::int32_t count = 0;
        pipeline(Buffer(samples, {length}), Buffer(&count, {}));
        total += count;
    };
    switch (arrangement_of(pixels, channels_, bytes_of(sample_))) {
        case Arrangement::interleaved:
            add(pixels.data, pixels.width * channels_);
            break;
        case Arrangement::planar:
            for (int channel = 0; channel < channels_; ++channel)
                add(sample_at(pixels, 0, channel), pixels.width);
            break;
        case Arrangement::other:
            Bounce bounce(channels_, sample_);
            Bounce::over(pixels.width, [&](int x, int count) {
                bounce.gather(pixels, x, count);
                add(bounce.samples(), count * channels_);
            });
    }
    return total;
}

}  // namespace phasorblur::detail
