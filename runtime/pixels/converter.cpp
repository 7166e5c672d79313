#include "pixels/converter.hpp"

#include <algorithm>

namespace phasorblur::detail {

Converter::Converter(const Layout& layout, const Options& options, bool blurs,
                     const Pipelines& pipelines)
    : pipelines_(&pipelines),
      conversion_(layout, options.highlights + options.lamps, blurs),
      dithers_(options.dither),
      is_chroma_(layout.format.yuv && layout.channels == 2),
      finds_missing_(options.missing == Missing::skip || layout.format.no_data),
      in_(steps_for(layout, true)),
      out_(steps_for(layout, false)) {
    if (finds_missing_)
        missing_.emplace(pipelines, layout, options.missing, in_.samples, out_.samples);
    const Format& output = output_format_of(layout);
    writes_light_ = out_.curve == nullptr && out_.srgb == nullptr &&
                    (conversion_.out.curve != nullptr || is_float(output.sample));
    // Dividing by a small weight amplifies any error.
    conversion_.wide_range |= skips();
}

Converter::Steps Converter::steps_for(const Layout& layout, bool decodes) const {
    const auto is_srgb8 = [](const Format& format, Conversion::Side side) {
        return format.sample == Sample::u8 && side.curve != nullptr &&
               side.curve->kind == Curve::Kind::srgb;
    };
    // The sRGB polynomials are accurate enough only for a result of 8 bits.
    const bool gives_srgb8 = is_srgb8(output_format_of(layout), conversion_.out);
    const bool both_srgb8 = gives_srgb8 && is_srgb8(layout.format, conversion_.in);
    const bool polynomial = decodes ? both_srgb8 : gives_srgb8;
    // In one step they skip the stored values, which dither and no-data need to see.
    const bool fused = both_srgb8 && (decodes || !dithers_) && !finds_missing_ &&
                       (layout.channels == 3 || !has_yuv(layout));

    const Format& format = decodes ? layout.format : output_format_of(layout);
    // Luma or chroma on its own counts from black, which is what a zero border holds.
    Levels levels;
    if (format.yuv) {
        const YuvLevels yuv(format);
        levels = layout.channels == 1 ? Levels{yuv.black, yuv.luma_swing} : Levels{yuv.grey};
    }
    Steps steps{{*pipelines_, format, layout.channels, white(), levels, fused}};
    if (format.yuv && layout.channels == 3) steps.yuv.emplace(*pipelines_, format, white(), fused);
    if (!polynomial) steps.curve = conversion_.table(decodes);
    if (polynomial && !fused) steps.srgb = pipelines_->apply_srgb[decodes ? 1 : 0];
    return steps;
}

bool Converter::decode(ConstView pixels, FloatRow light, Highlights highlights) const {
    if (in_.yuv) in_.yuv->read(pixels, light);
    const bool finite = in_.yuv || in_.samples.read(pixels, light, missing_ ? not_a_number : 0);
    if (missing_) missing_->find(light, pixels.width);
    apply_curve(in_, light, pixels.width);
    weigh(pipelines_->weigh, conversion_.in.straight, light, pixels.width, highlights);
    return finite;
}

void Converter::encode(FloatRow light, View pixels, const Row& row) const {
    if (skips()) missing_->take_means(light, row.original, pixels.width, row.least_weight);
    weigh(pipelines_->unweigh, conversion_.out.straight, light, pixels.width, row.highlights);
    apply_curve(out_, light, pixels.width);
    if (row.grain.sigma > 0 && !is_chroma_) add_grain(light, pixels.width, row);
    if (dithers_ && !out_.yuv) out_.samples.dither(light, pixels.width, row.at);
    if (skips()) missing_->mark(light, row.original, pixels.width);
    if (conversion_.swaps_red_and_blue)
        std::swap_ranges(light.first, light.first + pixels.width, light.from(0, 2).first);
    if (!out_.yuv) return out_.samples.write(light, pixels);
    out_.yuv->write(light, pixels, row.carry, dithers_ ? std::optional(row.at) : std::nullopt);
}

float Converter::only_gain() const {
    const bool as_it_is = !missing_ && !out_.yuv && conversion_.out.curve == nullptr &&
                          !conversion_.out.straight && conversion_.highlights == 0 &&
                          !conversion_.swaps_red_and_blue;
    return as_it_is && out_.samples.sample() == Sample::f32 ? 1 / out_.samples.code() : 0;
}

int Converter::count_non_finite(ConstView pixels) const {
    return in_.samples.count_non_finite(pixels);
}

void Converter::apply_curve(const Steps& steps, FloatRow row, int width) const {
    if (steps.curve == nullptr && steps.srgb == nullptr) return;
    Buffer colours = row.buffer(round_up(width, granule), conversion_.colours);
    if (steps.srgb != nullptr) {
        steps.srgb(colours, white(), colours);
    } else {
        pipelines_->apply_curve(colours, Buffer(steps.curve, {curve_knots + 1}), white(), colours);
    }
}

void Converter::weigh(Pipelines::Weigh* pipeline, bool straight, FloatRow row, int width,
                      Highlights highlights) const {
    if (!straight && conversion_.highlights == 0) return;
    const auto weigh_part = [&](int x, int columns, Highlights gain) {
        const FloatRow part = row.from(x);
        pipeline(part.buffer(columns, conversion_.channels), conversion_.colours, straight, white(),
                 conversion_.least_alpha(), gain.everywhere(conversion_), gain.rows(part.first),
                 gain.fraction, part.buffer(columns, conversion_.colours));
    };
    width = round_up(width, granule);
    if (highlights.above == nullptr || conversion_.channels > std::min(conversion_.colours, 3))
        return weigh_part(0, width, highlights);
    highlights.each_lamp(*pipelines_, row, conversion_.colours, width, highlight_knee * white(),
                         weigh_part);
}

void Converter::add_grain(FloatRow planes, int width, const Row& row) const {
    const Grain& grain = row.grain;
    const bool varies = grain.left_at != nullptr;
    const bool premultiplied =
        conversion_.colours < conversion_.channels && !conversion_.out.straight;
    width = round_up(width, granule);
    pipelines_->add_grain(planes.buffer(width, conversion_.channels),
                          Buffer(grain.noise + row.at.x, {width}), grain.sigma, white(),
                          writes_light_, premultiplied,
                          Buffer(varies ? grain.left_at : planes.first, {width}),
                          varies ? -1 : grain.left, planes.buffer(width, conversion_.colours));
}

}  // namespace phasorblur::detail
