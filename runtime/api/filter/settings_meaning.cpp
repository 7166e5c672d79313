// From options by name to the arguments of a plan, and the words of the warnings.
#include <algorithm>
#include <cstdint>
#include <utility>

#include "api/filter/settings_rules.hpp"
#include "base/checks.hpp"
#include "field/psf_grid.hpp"
#include "pixels/curve.hpp"
#include "planner/shapes.hpp"

namespace phasorblur {
namespace {

/// `name` may end in its number of components, as "disc-3" does.
Kernel built_in_kernel(const std::string& name, int components) {
    if (!name.empty() && name.back() >= '0' && name.back() <= '9') {
        for (const Kernel& kernel : Kernel::built_in()) {
            if (kernel.definition().name == name) return kernel;
        }
    }
    try {
        return Kernel::named(name, components);
    } catch (const Error& error) {
        detail::refuse(std::string("`kernel` and `components`: ") + error.what());
    }
}

/// Lens::sensor_width. A radius is counted in rows, so this is a row's height on the sensor times
/// the image's columns.
double sensor_across(const Geometry& image, const Settings& settings) {
    const Point display = image.display.x > 0 ? image.display : image.size;
    const double width = display.x * image.pixel_aspect;
    const double side = settings.has("sensor-width") ? width : std::max<double>(width, display.y);
    return settings.number("sensor-width") * (image.size.x / side);
}

std::string little_blur_advice(const FocusMap& map) {
    const std::string advice =
        map.kind == MapKind::depth
            ? "If it is a network's relative depth, and no distance, give it as `disparity` with "
              "`invert-map`. Otherwise try `map-range`"
        : map.kind == MapKind::radius ? "Its values must be radii in pixels; else try `disparity`"
                                      : "Try `invert-map` or `map-range`";
    return advice + (map.lens ? ", or check `map-unit`" : "");
}

}  // namespace

Kernel Settings::kernel() const {
    const auto held = [&](const char* name) {
        return std::static_pointer_cast<const Kernel>(value(name).object);
    };
    if (has("psf")) {
        if (!has("psf-grid")) return *held("psf");
        const auto [columns, rows] = value("psf-grid").numbers;
        return detail::cut_into_grid(*held("psf"),
                                     {static_cast<int>(columns), static_cast<int>(rows)});
    }
    // A kernel that is set whole may bring aberrations of its own.
    const auto aberrated = [&](const Kernel& kernel) {
        const Aberrations aberrations{number("cats-eye"), number("fringe")};
        return aberrations.cats_eye != 0 || aberrations.fringe != 0 ? kernel.with(aberrations)
                                                                    : kernel;
    };
    if (has("aperture")) {
        const int blades = text("aperture") == "circle" ? 0 : static_cast<int>(number("aperture"));
        const Aperture aperture{blades, number("rotation"), number("roundness"),
                                number("softness")};
        if (!held("aperture")) return aberrated(Kernel::aperture(aperture));
        const detail::Shape& upright = *detail::Shape::of(*held("aperture"));
        return aberrated(detail::kernel_of(
            detail::Shape::with_picture(upright.picture, upright.pixel, aperture)));
    }
    const int components = static_cast<int>(number("components"));
    Kernel kernel = held("kernel") ? *held("kernel") : built_in_kernel(text("kernel"), components);
    const auto count = static_cast<int>(kernel.definition().components.size());
    if (components != count && components != default_components) {
        detail::refuse("`components` is " + detail::to_text(components) + ", but the kernel has " +
                       detail::to_text(count));
    }
    return aberrated(kernel);
}

Options Settings::options() const {
    Options options;
    for (const detail::OptionRow& option : detail::field_options())
        option.write(options, number(option.name));
    if (text("radius") == "%") options.radius_percent = std::exchange(options.radius, 0);
    options.isa = text("isa");
    options.device = text("device");
    if (has("tuning")) options.tuning = *static_cast<const Tuning*>(value("tuning").object.get());
    if (has("max-memory") && number("max-memory") < static_cast<double>(SIZE_MAX / 2))
        options.max_bytes = static_cast<std::size_t>(number("max-memory"));
    return options;
}

std::optional<Transfer> Settings::transfer() const {
    const std::string name = text("transfer");
    if (name == "auto") return std::nullopt;
    return name == "srgb"     ? Transfer::srgb()
           : name == "linear" ? Transfer::linear()
           : name == "pq"     ? Transfer::pq()
           : name == "hlg"    ? Transfer::hlg()
                              : Transfer::gamma(number("transfer"));
}

Layout Settings::with_transfer(Layout layout) const {
    if (const std::optional<Transfer> curve = transfer()) {
        layout.format.transfer = *curve;
        if (layout.output_format) layout.output_format->transfer = *curve;
    }
    return layout;
}

std::optional<Point> Settings::focus_at(Point image_size) const {
    if (!has("focus-at")) return std::nullopt;
    const auto [x, y] = value("focus-at").numbers;
    if (x < 0 || x >= image_size.x || y < 0 || y >= image_size.y) {
        using detail::to_text;
        detail::refuse("`focus-at` is " + to_text(x) + "," + to_text(y) +
                       ", which is outside the " + to_text(image_size.x) + " x " +
                       to_text(image_size.y) + " image");
    }
    return Point{static_cast<int>(x), static_cast<int>(y)};
}

FocusMap Settings::describe(const MapFormat& format, const Geometry& image, bool is_matte) const {
    const Layout& layout = format.layout;
    FocusMap map{format.kind, layout.width, layout.height, layout.format.sample};
    map.scale = format.scale;
    map.inverted = format.kind == MapKind::mask && number("invert-mask") != 0;
    if (is_matte) return map;

    if (has("map-range")) {
        const auto [least, greatest] = value("map-range").numbers;
        map.range = map.scale = {least, greatest};
    }
    map.inverted |= number("invert-map") != 0;
    map.focus = number("focus");
    map.sharp_zone = number("sharp-zone");
    if (!has("focal-length")) return map;
    const bool in_millimetres =
        map.kind == MapKind::depth && (format.was_integer || !detail::is_float(map.sample));
    const double usual_unit = in_millimetres ? 0.001 : 1;
    // A speck in a large window covers less sensor than a lens may have. The blur depends only on
    // the product of that and the f-number.
    const double sensor = sensor_across(image, *this);
    const double legal = std::clamp(sensor, 0.01, 1e4);
    map.lens = Lens{number("focal-length"), number("f-number") * (sensor / legal), legal,
                    has("map-unit") ? number("map-unit") : usual_unit,
                    static_cast<LensModel>(static_cast<int>(number("lens-model")))};
    return map;
}

std::vector<std::string> Settings::warnings(const MapSurvey& survey, bool is_matte) const {
    // How much is blurred is a question for the other map, and not for its matte.
    // It is asked relative to the radius, so any usual size serves for a percentage.
    const MapDoubts doubts = survey.doubts(is_matte ? 0 : options().radius_in({1920, 1080}));
    const FocusMap map = survey.map();
    std::vector<std::string> list;
    if (doubts.mask_off_scale) {
        std::string most = detail::to_text(map.range.greatest, 6);
        list.push_back("the mask's greatest value, " + most +
                       ", is far from white. If it should be white, " +
                       (is_matte ? "scale it first" : "give `map-range` 0:" + most));
    }
    if (doubts.little_blur)
        list.push_back("the map blurs almost nothing. " + little_blur_advice(map));
    if (doubts.lies_across) {
        list.emplace_back(
            "of the map and the image, one is tall and the other wide. The map is stretched to "
            "fit; if it lies on its side, rotate it first");
    }
    return list;
}

std::vector<std::string> Settings::warnings(const Layout& layout) const {
    const Format& format = layout.format;
    const bool is_grey = layout.channels - (format.alpha == Alpha::none ? 0 : 1) == 1;
    if (!has("psf") || transfer() || !is_grey || format.sample != Sample::u16 || format.yuv ||
        detail::Curve::of(format)->kind != detail::Curve::Kind::srgb)
        return {};
    return {
        "16-bit grey is taken to follow the sRGB curve, so the PSF does not keep the sum of its "
        "values. If they are a detector's counts, give `transfer` linear; srgb settles the other "
        "case"};
}

std::vector<std::string> Settings::warnings(const Report& report, bool has_map) const {
    const std::int64_t count = report.non_finite_samples;
    std::vector<std::string> list;
    if (count > 0 && text("missing") != "skip") {
        list.push_back(std::to_string(count) + " NaN or infinite " +
                       (count == 1 ? "sample" : "samples") + " counted as 0" +
                       (has_map || has("missing") ? "" : "; `missing` skip leaves gaps alone"));
    }
    if (report.too_faint) {
        list.emplace_back(
            "every value is under 1e-20, where floats lose accuracy and then their light. "
            "Multiply the values by a constant first, and divide the result by it");
    }
    return list;
}

}  // namespace phasorblur
