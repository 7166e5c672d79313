#include "engine/pixels.hpp"

#include <algorithm>

#include "checks.hpp"
#include "curve.hpp"

namespace phasorblur::detail {
namespace {

float white_of(const Layout& layout) {
    return layout.format.sample == Sample::f32 && is_float(output_format_of(layout).sample)
               ? headroom
               : 1;
}

bool is_srgb8(const Format& format) {
    return format.sample == Sample::u8 && Curve::of(format)->kind == Curve::Kind::srgb;
}

Conversion conversion_of(const Layout& layout, bool decodes, bool blurs,
                         const Pipelines& pipelines) {
    const Format& from = layout.format;
    const Format& to = output_format_of(layout);
    const bool same_alpha = from.alpha == to.alpha;
    const bool as_stored = !blurs && same_alpha && Curve::of(from) == Curve::of(to);
    // The polynomials are as good as 8 bits need, and no better.
    const bool polynomial = !as_stored && is_srgb8(from) && is_srgb8(to);

    const Format& format = decodes ? from : to;
    // Luma or chroma on its own counts from black, which is what a zero border holds.
    const float offset = !format.yuv            ? 0
                         : layout.channels == 1 ? YuvLevels(format).black
                                                : YuvLevels(format).grey;
    Conversion conversion{
        {pipelines, format, layout.channels, white_of(layout), offset, polynomial}};
    if (format.yuv && layout.channels == 3) conversion.yuv.emplace(pipelines, format, polynomial);
    if (const Curve& curve = *Curve::of(format);
        !as_stored && !polynomial && curve.kind != Curve::Kind::linear) {
        conversion.curve = (decodes ? curve.tables().to_light : curve.tables().to_value).data();
    }
    conversion.straight = format.alpha == Alpha::straight && (blurs || !same_alpha);
    return conversion;
}

PlaneRow planes_at(const Ring& ring, Index column, Slot slot) {
    return {ring.at(column, slot), ring.channel_stride()};
}

}  // namespace

Pixels::Pixels(const Layout& layout, double highlights, bool blurs, const Pipelines& pipelines)
    : pipelines_(&pipelines),
      channels_(layout.channels),
      colours_(channels_ - (layout.format.alpha == Alpha::none ? 0 : 1)),
      highlights_(blurs ? static_cast<float>(highlights) : 0),
      white_(white_of(layout)),
      swaps_(layout.format.bgr != output_format_of(layout).bgr),
      in_(conversion_of(layout, true, blurs, pipelines)),
      out_(conversion_of(layout, false, blurs, pipelines)) {}

void Pixels::decode(ConstView pixels, const Ring& ring, Index column, Slot slot) const {
    const PlaneRow planes = planes_at(ring, column, slot);
    in_.yuv ? in_.yuv->read(pixels, planes) : in_.samples.read(pixels, planes);
}

void Pixels::to_light(const Ring& ring, Range columns, Slot slot) const {
    apply_curve(in_, ring, columns, slot);
    weigh(pipelines_->weigh, in_, ring, columns, slot);
}

void Pixels::encode(const Ring& ring, Index column, Slot slot, View pixels,
                    ChromaCarry carry) const {
    const int width = pixels.width;
    weigh(pipelines_->unweigh, out_, ring, {column, column + width}, slot);
    apply_curve(out_, ring, {column, column + width}, slot);

    const PlaneRow planes = planes_at(ring, column, slot);
    if (swaps_) std::swap_ranges(planes.first, planes.first + width, planes.from(0, 2).first);
    out_.yuv ? out_.yuv->write(planes, pixels, carry) : out_.samples.write(planes, pixels);
}

int Pixels::count_non_finite(ConstView pixels) const {
    return in_.samples.count_non_finite(pixels);
}

void Pixels::apply_curve(const Conversion& conversion, const Ring& ring, Range columns,
                         Slot slot) const {
    if (conversion.curve == nullptr) return;
    Buffer colours =
        planes_at(ring, columns.begin, slot).buffer(in_granules(columns).size(), colours_);
    pipelines_->apply_curve(colours, Buffer(conversion.curve, {curve_knots + 1}), colours);
}

void Pixels::weigh(Pipelines::Weigh* pipeline, const Conversion& conversion, const Ring& ring,
                   Range columns, Slot slot) const {
    if (!conversion.straight && highlights_ == 0) return;
    const PlaneRow planes = planes_at(ring, columns.begin, slot);
    const int width = in_granules(columns).size();
    pipeline(planes.buffer(width, channels_), colours_, conversion.straight, white_, highlights_,
             planes.buffer(width, colours_));
}

}  // namespace phasorblur::detail
