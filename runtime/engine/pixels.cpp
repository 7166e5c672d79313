#include "engine/pixels.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "curve.hpp"

namespace phasorblur::detail {
namespace {

/// Floats are filtered at this fraction of their value, so that no sum of finite samples overflows.
constexpr float headroom = 1.0F / 65536;

float full_scale(Sample sample) {
    return sample == Sample::u8 ? 255 : sample == Sample::u16 ? 65535 : 1;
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

Buffer plane_row(const float* first, int width, int channels, int channel_stride) {
    return {first, {0, width, 1}, {0, 1, 0}, {0, channels, channel_stride}};
}

/// One granule of packed pixels. Rows that the pipelines cannot take as they lie
/// (short, misaligned or oddly strided) pass through it.
class Bounce {
public:
    Bounce(int channels, Sample sample) : channels_(channels), sample_(sample) {}

    /// Calls visit(x, count) for each granule of a row.
    template <typename Visit>
    static void over(int width, Visit visit) {
        for (int x = 0; x < width; x += granule) visit(x, std::min(granule, width - x));
    }

    void gather(ConstView row, int x, int count) { copy(row.crop({x, 0, count, 1}), packed()); }
    void scatter(View row, int x, int count) {
        copy(packed().crop({0, 0, count, 1}), row.crop({x, 0, count, 1}));
    }

    [[nodiscard]] const void* samples() const { return samples_.data(); }
    [[nodiscard]] Buffer pixels() const { return pixel_row(samples(), granule, channels_); }

private:
    View packed() { return View::interleaved(samples_.data(), granule, 1, channels_, sample_); }

    template <std::size_t size>
    void copy_sized(ConstView from, View to) const {
        for (int channel = 0; channel < channels_; ++channel) {
            for (int x = 0; x < from.width; ++x) {
                std::memcpy(sample_at(to, x, channel), sample_at(from, x, channel), size);
            }
        }
    }

    void copy(ConstView from, View to) const {
        const int size = bytes_of(sample_);
        size == 1   ? copy_sized<1>(from, to)
        : size == 2 ? copy_sized<2>(from, to)
                    : copy_sized<4>(from, to);
    }

    int channels_;
    Sample sample_;
    std::array<std::uint32_t, std::size_t{granule} * max_channels> samples_{};
};

}  // namespace

Pixels::Pixels(const Layout& layout, double highlights, bool blurs, const Pipelines& pipelines)
    : pipelines_(&pipelines),
      channels_(layout.channels),
      colours_(channels_ - (layout.format.alpha == Alpha::none ? 0 : 1)),
      highlights_(blurs ? static_cast<float>(highlights) : 0) {
    const Format& from = layout.format;
    const Format& to = layout.output_format ? *layout.output_format : from;
    const bool same_alpha = from.alpha == to.alpha;
    const bool as_stored = !blurs && same_alpha && Curve::of(from) == Curve::of(to);
    const auto is_srgb8 = [](const Format& format) {
        return format.sample == Sample::u8 && Curve::of(format)->kind == Curve::Kind::srgb;
    };
    // The polynomials are as good as 8 bits need, and no better.
    const bool polynomial = !as_stored && is_srgb8(from) && is_srgb8(to);
    white_ = from.sample == Sample::f32 && is_float(to.sample) ? headroom : 1;

    const auto conversion = [&](const Format& format, bool decodes) {
        const auto& table = decodes ? pipelines.decode : pipelines.encode;
        const auto* plain = &table[static_cast<int>(format.sample)];
        const float scale =
            decodes ? white_ / full_scale(format.sample) : full_scale(format.sample) / white_;
        const Curve& curve = *Curve::of(format);
        const float* knots = nullptr;
        if (!as_stored && !polynomial && curve.kind != Curve::Kind::linear) {
            knots = (decodes ? curve.tables().to_light : curve.tables().to_value).data();
        }
        return Conversion{format.sample,
                          format.alpha != Alpha::none,
                          polynomial ? &table[srgb8] : plain,
                          scale,
                          knots,
                          format.alpha == Alpha::straight && (blurs || !same_alpha)};
    };
    in_ = conversion(from, true);
    out_ = conversion(to, false);
}

void Pixels::decode(ConstView pixels, const Ring& ring, Index column, Slot slot) const {
    const int width = pixels.width;
    const auto convert = (*in_.convert)[channels_ - 1];
    switch (arrangement_of(pixels, channels_, bytes_of(in_.sample))) {
        case Arrangement::interleaved:
            convert(pixel_row(pixels.data, width, channels_), in_.scale, in_.has_alpha,
                    plane_row(ring.at(column, slot), width, channels_, ring.channel_stride()));
            break;
        case Arrangement::planar:
            for (int channel = 0; channel < channels_; ++channel) {
                (*in_.convert)[0](pixel_row(sample_at(pixels, 0, channel), width, 1), in_.scale,
                                  channel == colours_,
                                  plane_row(ring.at(column, slot, channel), width, 1, 0));
            }
            break;
        case Arrangement::other:
            Bounce bounce(channels_, in_.sample);
            Bounce::over(width, [&](int x, int count) {
                bounce.gather(pixels, x, count);
                convert(bounce.pixels(), in_.scale, in_.has_alpha,
                        plane_row(ring.at(column + x, slot), granule, channels_,
                                  ring.channel_stride()));
            });
    }
}

void Pixels::to_light(const Ring& ring, Range columns, Slot slot) const {
    apply_curve(in_, ring, columns, slot);
    weigh(pipelines_->weigh, in_, ring, columns, slot);
}

void Pixels::encode(const Ring& ring, Index column, Slot slot, View pixels) const {
    const int width = pixels.width;
    weigh(pipelines_->unweigh, out_, ring, {column, column + width}, slot);
    apply_curve(out_, ring, {column, column + width}, slot);

    const auto convert = (*out_.convert)[channels_ - 1];
    switch (arrangement_of(pixels, channels_, bytes_of(out_.sample))) {
        case Arrangement::interleaved:
            convert(plane_row(ring.at(column, slot), width, channels_, ring.channel_stride()),
                    out_.scale, out_.has_alpha, pixel_row(pixels.data, width, channels_));
            break;
        case Arrangement::planar:
            for (int channel = 0; channel < channels_; ++channel) {
                (*out_.convert)[0](plane_row(ring.at(column, slot, channel), width, 1, 0),
                                   out_.scale, channel == colours_,
                                   pixel_row(sample_at(pixels, 0, channel), width, 1));
            }
            break;
        case Arrangement::other:
            Bounce bounce(channels_, out_.sample);
            Bounce::over(width, [&](int x, int count) {
                convert(
                    plane_row(ring.at(column + x, slot), granule, channels_, ring.channel_stride()),
                    out_.scale, out_.has_alpha, bounce.pixels());
                bounce.scatter(pixels, x, count);
            });
    }
}

int Pixels::count_non_finite(ConstView pixels) const {
    if (!is_float(in_.sample)) return 0;
    const auto pipeline = in_.sample == Sample::f16 ? pipelines_->count_non_finite_f16
                                                    : pipelines_->count_non_finite_f32;
    int total = 0;
    const auto add = [&](const void* samples, int length) {
        std::int32_t count = 0;
        pipeline(Buffer(samples, {length}), Buffer(&count, {}));
        total += count;
    };
    switch (arrangement_of(pixels, channels_, bytes_of(in_.sample))) {
        case Arrangement::interleaved:
            add(pixels.data, pixels.width * channels_);
            break;
        case Arrangement::planar:
            for (int channel = 0; channel < channels_; ++channel)
                add(sample_at(pixels, 0, channel), pixels.width);
            break;
        case Arrangement::other:
            Bounce bounce(channels_, in_.sample);
            Bounce::over(pixels.width, [&](int x, int count) {
                bounce.gather(pixels, x, count);
                add(bounce.samples(), count * channels_);
            });
    }
    return total;
}

void Pixels::apply_curve(const Conversion& conversion, const Ring& ring, Range columns,
                         Slot slot) const {
    if (conversion.curve == nullptr) return;
    Buffer colours = plane_row(ring.at(columns.begin, slot), in_granules(columns).size(), colours_,
                               ring.channel_stride());
    pipelines_->apply_curve(colours, Buffer(conversion.curve, {curve_knots + 1}), colours);
}

void Pixels::weigh(Pipelines::Weigh* pipeline, const Conversion& conversion, const Ring& ring,
                   Range columns, Slot slot) const {
    if (!conversion.straight && highlights_ == 0) return;
    const float* first = ring.at(columns.begin, slot);
    const int width = in_granules(columns).size();
    pipeline(plane_row(first, width, channels_, ring.channel_stride()), colours_,
             conversion.straight, white_, highlights_,
             plane_row(first, width, colours_, ring.channel_stride()));
}

}  // namespace phasorblur::detail
