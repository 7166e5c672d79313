#include "pixels/converter.hpp"

#include <algorithm>

namespace phasorblur::detail {

Converter::Converter(const Layout& layout, double highlights, bool blurs,
                     const Pipelines& pipelines)
    : pipelines_(&pipelines),
      conversion_(layout, highlights, blurs),
      in_(steps_for(layout, true)),
      out_(steps_for(layout, false)) {}

Converter::Steps Converter::steps_for(const Layout& layout, bool decodes) const {
    const auto is_srgb8 = [](const Format& format, Conversion::Side side) {
        return format.sample == Sample::u8 && side.curve != nullptr &&
               side.curve->kind == Curve::Kind::srgb;
    };
    // The polynomials are as good as 8 bits need, and no better.
    const bool polynomial = is_srgb8(layout.format, conversion_.in) &&
                            is_srgb8(output_format_of(layout), conversion_.out) &&
                            (layout.channels == 3 || !has_yuv(layout));

    const Format& format = decodes ? layout.format : output_format_of(layout);
    // Luma or chroma on its own counts from black, which is what a zero border holds.
    Levels levels;
    if (format.yuv) {
        const YuvLevels own(format);
        levels = layout.channels == 1 ? Levels{own.black, own.luma_swing} : Levels{own.grey};
    }
    Steps steps{{*pipelines_, format, layout.channels, white(), levels, polynomial}};
    if (format.yuv && layout.channels == 3)
        steps.yuv.emplace(*pipelines_, format, white(), polynomial);
    if (!polynomial) steps.curve = conversion_.table(decodes);
    return steps;
}

bool Converter::decode(ConstView pixels, FloatRow light) const {
    if (in_.yuv) in_.yuv->read(pixels, light);
    const bool finite = in_.yuv || in_.samples.read(pixels, light);
    apply_curve(in_.curve, light, pixels.width);
    weigh(pipelines_->weigh, conversion_.in.straight, light, pixels.width);
    return finite;
}

void Converter::encode(FloatRow light, View pixels, ChromaCarry carry) const {
    weigh(pipelines_->unweigh, conversion_.out.straight, light, pixels.width);
    apply_curve(out_.curve, light, pixels.width);
    if (conversion_.swaps_red_and_blue)
        std::swap_ranges(light.first, light.first + pixels.width, light.from(0, 2).first);
    out_.yuv ? out_.yuv->write(light, pixels, carry) : out_.samples.write(light, pixels);
}

int Converter::count_non_finite(ConstView pixels) const {
    return in_.samples.count_non_finite(pixels);
}

void Converter::apply_curve(const float* table, FloatRow row, int width) const {
    if (table == nullptr) return;
    Buffer colours = row.buffer(round_up(width, granule), conversion_.colours);
    pipelines_->apply_curve(colours, Buffer(table, {curve_knots + 1}), white(), colours);
}

void Converter::weigh(Pipelines::Weigh* pipeline, bool straight, FloatRow row, int width) const {
    if (!straight && conversion_.highlights == 0) return;
    width = round_up(width, granule);
    pipeline(row.buffer(width, conversion_.channels), conversion_.colours, straight, white(),
             conversion_.highlights, row.buffer(width, conversion_.colours));
}

}  // namespace phasorblur::detail
