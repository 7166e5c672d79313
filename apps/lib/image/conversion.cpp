#include "image/conversion.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "image/bytes.hpp"
#include "image/colour.hpp"
#include "image/geo_fields.hpp"

namespace phasorblur::image {
namespace {

Sample sample_for(const FileFormat& format, Sample own, std::optional<Sample> wanted) {
    if (wanted == Sample::u16 && own == Sample::i16) wanted.reset();
    return wanted.value_or(format.stores_as[static_cast<std::size_t>(own)]);
}

Alpha alpha_for(const FileFormat& format, Alpha alpha, Warnings& warnings) {
    if (alpha == Alpha::none ||
        std::count(format.alphas.begin(), format.alphas.end(), alpha) != 0) {
        return alpha;
    }
    if (!format.alphas.empty()) return format.alphas.front();
    warnings.push_back(format.name + " holds no alpha, so the image is laid over black");
    return Alpha::premultiplied;
}

/// A no-data value that the output's samples can hold.
double no_data_for(double no_data, const Info& input, const Info& output,
                   const FileFormat& format) {
    if (output.is_float() && !format.has(Holds::measurements)) return NAN;
    if (output.sample == input.sample) return no_data;
    if (output.sample == Sample::f32 && (input.is_float() || holds_numbers(input))) return no_data;
    if (output.is_float()) return NAN;
    const bool at_top = no_data == (input.sample == Sample::u8 ? 255 : 65535);
    return !at_top ? 0 : output.sample == Sample::u8 ? 255 : 65535;
}

/// Whether it is more than the value that programs write when they know none.
bool matters(const Resolution& resolution) {
    const long dots = std::lround(resolution.x);
    return resolution.x != resolution.y ||
           (resolution.per_inch && dots > 1 && dots != 72 && dots != 96);
}

void drop_what_has_no_room(Metadata& metadata, const FileFormat& format, Warnings& warnings) {
    std::string lost;
    const auto note = [&](bool is_there, unsigned room, const char* name) {
        if (is_there && !format.has(room)) lost += (lost.empty() ? "" : ", ") + std::string(name);
    };
    note(metadata.exif.matters(), Holds::exif, "EXIF");
    note(metadata.resolution && matters(*metadata.resolution), Holds::resolution, "the resolution");
    note(!metadata.georeferencing.empty(), Holds::measurements, "the georeferencing");
    note(metadata.no_data.has_value(), Holds::measurements, "the no-data value");
    note(metadata.open_mask != nullptr, Holds::measurements, "the mask of missing samples");
    note(metadata.native_matters, Holds::native, "OpenEXR's windows and attributes");
    if (!lost.empty()) warnings.push_back(format.name + " cannot hold these tags: " + lost);
    if (format.has(Holds::measurements)) return;
    metadata.georeferencing.clear();
    metadata.no_data.reset();
    metadata.open_mask = {};
}

/// No integer is free to mark a masked pixel, so floats replace them. Returns their scale.
float take_as_floats(Format& format) {
    const Sample stored = std::exchange(format.sample, Sample::f32);
    format.no_data.reset();
    format.curved_floats |= stored == Sample::u8 || stored == Sample::u16;
    return 1.0F / (stored == Sample::u8    ? 255
                   : stored == Sample::u16 ? 65535
                   : stored == Sample::i16 ? 32767
                                           : 1);
}

/// Returns whether there was such a description.
bool drop_ome(Exif& exif) {
    constexpr std::uint16_t description = 270;
    const auto field = exif.image.find(description);
    if (field == exif.image.end() || !contains(field->second.bytes, "<OME")) return false;
    exif.image.erase(field);
    return true;
}

}  // namespace

Conversion plan_conversion(const Info& input, const FileFormat& format,
                           const Overrides& overrides) {
    Conversion conversion{{input.width, input.height, input.channels}, input, {}};
    auto& [layout, output, warnings, scale] = conversion;
    output.sample = sample_for(format, input.sample, overrides.sample);
    output.alpha = alpha_for(format, input.alpha, warnings);
    if (input.is_float() && !output.is_float()) {
        warnings.push_back((overrides.sample ? "an integer" : format.name) +
                           " holds only values from 0 to 1, so others are clipped");
    } else if (input.sample == Sample::i16 && output.sample != Sample::i16 && !output.is_float()) {
        warnings.emplace_back("the output holds no negative values, so they are clipped");
    }

    layout.format = {input.sample, input.alpha};
    Format& to = layout.output_format.emplace(Format{output.sample, output.alpha});
    if (const std::optional<double> no_data = input.metadata.no_data) {
        layout.format.no_data = no_data;
        output.metadata.no_data = to.no_data = no_data_for(*no_data, input, output, format);
    }
    drop_what_has_no_room(output.metadata, format, warnings);
    convert_colour(input, format, overrides.transfer, output, layout, warnings);
    if (overrides.as_stored) layout.format.curved_floats = to.curved_floats = false;

    const bool numbers = holds_numbers(input) && (overrides.as_stored || !overrides.transfer);
    if (numbers && output.is_float()) scale = 1;
    if (numbers && input.sample == Sample::i16 && output.sample == Sample::u16)
        scale = 1.0F / 65535;
    if (scale) {
        layout.format = {Sample::f32, input.alpha};
    } else if (output.sample != input.sample && !(input.is_float() && output.is_float()) &&
               drop_units(output.metadata.georeferencing)) {
        warnings.emplace_back("the numbers change, so what GDAL says of them is left out");
    }
    if (input.metadata.open_mask && !scale) scale = take_as_floats(layout.format);
    if (output.sample != input.sample && drop_ome(output.metadata.exif))
        warnings.emplace_back("the samples change, so the OME description is left out");
    return conversion;
}

}  // namespace phasorblur::image
