#include "api/validation.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <limits>

#include "api/option_table.hpp"
#include "base/checks.hpp"
#include "base/range.hpp"
#include "focus/optics.hpp"
#include "kernel/field.hpp"
#include "kernel/shape.hpp"
#include "machine/instruction_sets.hpp"
#include "pixels/conversion.hpp"
#include "pixels/samples.hpp"

namespace phasorblur::detail {
namespace {

template <typename Enum>
void check_enum(const char* name, Enum value, Enum last) {
    check_range(name, static_cast<int>(value), 0, static_cast<int>(last));
}

void check_share(const std::string& name, double share) {
    if (!(share >= 0 && share < 1))
        refuse(name + " is " + to_text(share) + ", but must be from 0 to under 1");
}

void check(const Format& format, const Layout& layout) {
    check_enum("sample", format.sample, Sample::i16);
    check_enum("alpha", format.alpha, Alpha::premultiplied);
    check_range("bits", format.bits, 8, 16);
    check_range("shift", format.shift, 0, 16 - format.bits);
    if (format.bits != 16 && format.sample != Sample::u16)
        refuse("only u16 samples can have fewer bits");
    const int colours = layout.channels - (format.alpha == Alpha::none ? 0 : 1);
    if (format.bgr && (colours < 3 || format.yuv)) refuse("BGR order needs red, green and blue");
    if (format.no_data && !is_float(format.sample)) {
        const double most = format.sample == Sample::i16 ? 32767 : largest_code(format);
        check_range("no_data", *format.no_data, format.sample == Sample::i16 ? -32768 : 0, most);
        if (*format.no_data != std::floor(*format.no_data))
            refuse("no_data must be a whole number, as the samples are");
    }
    if (format.no_data && (format.yuv || format.shift != 0))
        refuse("no_data cannot be used with YUV or with shifted samples");
    if (!format.yuv) return;
    if (format.sample == Sample::i16) refuse("YUV needs unsigned samples");
    check_enum("matrix", format.yuv->matrix, Matrix::bt2020);
    check_enum("subsampling", format.yuv->subsampling, Subsampling::yuv444);
    if ((colours != 3 && colours != 1) || colours != layout.channels)
        refuse("YUV needs 3 channels, or 1 for luma alone, and no alpha");
    if (is_float(format.sample)) refuse("YUV needs integer samples");
    if (layout.height == unknown_height) refuse("YUV needs a known height");
}

void check(const Layout& layout) {
    check_range("width", layout.width, 1, max_width);
    if (layout.height != unknown_height)
        check_range("height", layout.height, 1, std::numeric_limits<int>::max());
    check_range("channels", layout.channels, 1, max_channels);
    const Format& output = output_format_of(layout);
    check(layout.format, layout);
    check(output, layout);
    const bool has_alpha = layout.format.alpha != Alpha::none;
    if (has_alpha != (output.alpha != Alpha::none))
        refuse("input and output must both have alpha, or neither");
    if (has_alpha && layout.channels == 1) refuse("alpha needs at least one more channel");
}

void check(const Options& options) {
    for (const OptionRow& option : field_options()) {
        const double value = option.read(options);
        const bool is_named =
            option.type == OptionSpec::Type::number && *option.choices != 0 && value == -1;
        if (is_named || (value >= option.least && value <= option.most)) continue;
        std::string field = option.name;
        std::replace(field.begin(), field.end(), '-', '_');
        refuse(field + " is " + to_text(value) + ", but must be " + describe_range(option));
    }
    check_range("radius times aspect", options.radius * options.aspect, 0, max_radius);
    if (options.max_radius != 0) {
        check_range("max_radius", options.max_radius, options.radius,
                    max_radius / std::max(1.0, options.aspect));
    }
}

void check_live(const Kernel& kernel, const Layout& layout, const Options& options) {
    const char* conflict = options.exact                        ? "be exact"
                           : options.device != "cpu"            ? "run on a GPU"
                           : options.missing == Missing::skip   ? "skip missing samples"
                           : kernel.kind() == Kernel::Kind::psf ? "take a point spread function"
                           : layout.height == unknown_height    ? "have an unknown height"
                                                                : nullptr;
    if (conflict != nullptr) refuse(std::string("a live plan cannot ") + conflict);
}

void check_samples(const Layout& layout, const Options& options) {
    const bool skips = options.missing == Missing::skip;
    if (skips && has_yuv(layout)) refuse("missing samples cannot be skipped in YUV");
    if (options.device == "cpu") return;
    for (const Format* format : {&layout.format, &output_format_of(layout)}) {
        const char* lack = skips || format->no_data         ? "missing samples"
                           : options.border == Border::wrap ? "border that wraps both ways"
                           : options.dither                 ? "dither"
                           : options.lamps > 0              ? "lamps"
                           : options.grain != 0             ? "grain"
                           : format->sample == Sample::i16  ? "signed samples"
                           : format->curved_floats          ? "floats with a curve"
                                                            : nullptr;
        if (lack != nullptr)
            throw Error(Error::Code::unsupported, std::string("a GPU takes no ") + lack);
    }
}

void check(const Kernel& kernel, const Layout& layout, const Options& options) {
    if (options.device != "cpu") check_phasors(kernel, "a GPU");
    if (const Field* field = Field::of(kernel)) field->check(layout, options);
    if (kernel.kind() != Kernel::Kind::psf) return;
    if (options.radius != 0 || options.max_radius != 0 || options.aspect != 1)
        refuse(
            "a point spread function is taken pixel for pixel, so it has no radius and no aspect");
    const int colours = layout.channels - (layout.format.alpha == Alpha::none ? 0 : 1);
    if (Shape::of(kernel)->picture.channels > colours)
        refuse("the point spread function is in colour, but the image is not");
    if (Shape::of(kernel)->picture.channels > 1 && options.missing == Missing::skip)
        refuse("a point spread function in colour cannot skip missing samples");
}

}  // namespace

Options with_radius_settled(Options options, const Layout& layout) {
    if (options.radius_percent == 0) return options;
    check_range("radius_percent", options.radius_percent, 0, 100);
    if (options.radius != 0) refuse("give radius or radius_percent, but not both");
    if (layout.height == unknown_height) refuse("radius_percent needs the image's height");
    options.radius = options.radius_in({layout.width, layout.height});
    options.radius_percent = 0;
    return options;
}

void check_layout(const Layout& layout) {
    check(layout);
}

void check_picture(const char* name, const Layout& layout, ConstView view, int most_pixels) {
    for (const auto& [side, size] : {std::pair{"width", layout.width}, {"height", layout.height}})
        check_range((std::string(name) + "'s " + side).c_str(), size, 1, most_pixels,
                    Error::Code::invalid_kernel);
    check(layout);
    check_view(name, view, layout.width, layout.height);
    check_chroma(name, view, layout.format, layout.channels);
}

void check_blur(const Kernel& kernel, const Layout& layout, const Options& options) {
    check(layout);
    check(options);
    if (options.border == Border::wrap && layout.height == unknown_height)
        refuse("a border that wraps both ways needs the image's height");
    if (options.live) check_live(kernel, layout, options);
    check(kernel, layout, options);
    check_samples(layout, options);
}

void check_focus(const Kernel& kernel, const Layout& layout, const FocusMap& map,
                 const Options& options) {
    if (kernel.kind() == Kernel::Kind::psf)
        refuse(
            "depth of field needs a radius, which a point spread function lacks; give its picture "
            "as an aperture");
    if (options.device != "cpu")
        throw Error(Error::Code::unsupported, "depth of field runs on the cpu");
    if (options.missing == Missing::skip)
        throw Error(Error::Code::unsupported, "depth of field cannot skip missing samples");
    check_range("radius", options.radius, 0, max_radius);
    Options shared = options;
    if (options.max_radius == 0) shared.radius = 0;  // The map may never reach it.
    check_blur(kernel, layout, shared);
    if (layout.height == unknown_height) refuse("depth of field needs the image's height");
    check_map(map);
}

void check_device_frames(const Layout& layout, const Options& options) {
    if (options.device == "cpu")
        refuse("the plan is for the cpu, which cannot reach a GPU's memory");
    if (layout.height == unknown_height) refuse("frames on a GPU need a plan of known height");
}

void check_meaning(const FocusMap& map) {
    check_enum("the map's kind", map.kind, MapKind::mask);
    check_enum("the map's sample", map.sample, Sample::f32);
    if (map.lens) check_enum("the lens's model", map.lens->model, LensModel::renderer);
    check_share("the sharp zone", map.sharp_zone);
    if (map.matte) {
        if (map.kind == MapKind::mask) refuse("a matte goes with a depth map, not with a mask");
        check_range("the matte's width", map.matte->width, 1, max_width);
        check_range("the matte's height", map.matte->height, 1, std::numeric_limits<int>::max());
        check_meaning(mask_of(*map.matte));
    }
    if (map.scale.empty()) return;
    check_range("the top of the map's scale", map.scale.greatest, -1e30, 1e30);
    check_range("the bottom of the map's scale", map.scale.least, -1e30, 1e30);
    if (map.kind == MapKind::mask && map.scale.greatest - map.scale.least < 1e-30)
        refuse("a mask's black and white must differ");
}

void check_map(const FocusMap& map) {
    check_meaning(map);
    check_range("the map's width", map.width, 1, max_width);
    check_range("the map's height", map.height, 1, std::numeric_limits<int>::max());
}

void check_view(const char* name, ConstView view, int width, std::optional<int> height) {
    if (view.data == nullptr) refuse(std::string(name) + ": the data pointer is null");
    if (view.width != width || view.height < 0 || view.height != height.value_or(view.height)) {
        refuse(std::string(name) + ": " + to_text(view.width) + " x " + to_text(view.height) +
               " pixels do not fit the plan's " +
               (height ? to_text(width) + " x " + to_text(*height) : "width of " + to_text(width)));
    }
}

void check_chroma(const char* name, ConstView view, const Format& format, int channels) {
    if (!format.yuv || channels == 1) return;
    if (view.chroma.data == nullptr) refuse(std::string(name) + ": a chroma pointer is null");
    if (view.chroma.subsampling != format.yuv->subsampling)
        refuse(std::string(name) + ": the view's subsampling is not the format's");
}

}  // namespace phasorblur::detail
