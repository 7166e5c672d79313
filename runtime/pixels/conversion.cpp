#include "pixels/conversion.hpp"

#include "pixels/samples.hpp"

namespace phasorblur::detail {
namespace {

/// Floats are filtered at this fraction of their value, so that no sum of finite samples overflows.
constexpr float headroom = 1.0F / 65536;

Conversion::Side side_of(const Format& format, const Format& other, bool blurs) {
    const bool needs_light = blurs || format.alpha != other.alpha;
    const Curve& curve = *Curve::of(format);
    const bool curved =
        curve.kind != Curve::Kind::linear && (needs_light || Curve::of(format) != Curve::of(other));
    return {curved ? &curve : nullptr, needs_light && format.alpha == Alpha::straight};
}

/// Floats have no upper limit, and dividing by the faintest alpha that shows amplifies any error.
bool has_wide_range(const Layout& layout, double highlights) {
    const Format& out = output_format_of(layout);
    if (is_float(layout.format.sample) || is_float(out.sample)) return true;
    const double code = 1 / largest_code(out);
    const double faintest_alpha = out.alpha == Alpha::straight ? 2 * code : 1;
    return Curve::of(out)->light_near_black(code / 2) * faintest_alpha < 1e-6 * (1 + highlights);
}

}  // namespace

Conversion::Conversion(const Layout& layout, double given_highlights, bool blurs)
    : in(side_of(layout.format, output_format_of(layout), blurs)),
      out(side_of(output_format_of(layout), layout.format, blurs)),
      channels(layout.channels),
      colours(channels - (layout.format.alpha == Alpha::none ? 0 : 1)),
      white(layout.format.sample == Sample::f32 ? headroom : 1),
      highlights(blurs ? static_cast<float>(given_highlights) : 0),
      swaps_red_and_blue(layout.format.bgr != output_format_of(layout).bgr),
      wide_range(has_wide_range(layout, highlights)) {}

const float* Conversion::table(bool decodes) const {
    const Curve* curve = (decodes ? in : out).curve;
    if (curve == nullptr) return nullptr;
    return (decodes ? curve->tables().to_light : curve->tables().to_value).data();
}

}  // namespace phasorblur::detail
