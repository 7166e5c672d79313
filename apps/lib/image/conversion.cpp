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

/// A mark that the output's samples can hold.
double no_data_for(double mark, const Info& input, const Info& output, const FileFormat& format) {
    if (output.is_float() && !format.has(Holds::measurements)) return NAN;
    if (output.sample == input.sample) return mark;
    if (output.sample == Sample::f32 && (input.is_float() || holds_numbers(input))) return mark;
    if (output.is_float()) return NAN;
    const bool at_top = mark == (input.sample == Sample::u8 ? 255 : 65535);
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
    note(!metadata.place.empty(), Holds::measurements, "the place on the map");
    note(metadata.no_data.has_value(), Holds::measurements, "the no-data value");
    note(metadata.open_mask != nullptr, Holds::measurements, "the mask of missing samples");
    note(metadata.native_matters, Holds::native, "OpenEXR's windows and attributes");
    if (!lost.empty()) warnings.push_back(format.name + " cannot hold these tags: " + lost);
    if (format.has(Holds::measurements)) return;
    metadata.place.clear();
    metadata.no_data.reset();
    metadata.open_mask = {};
}

/// No integer is free to mark a masked pixel, so floats stand in for them. Returns their scale.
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

Conversion plan_conversion(const Info& input, const FileFormat& format, const Wishes& wishes) {
    Conversion conversion{{input.width, input.height, input.channels}, input, {}};
    auto& [layout, output, warnings, scale] = conversion;
    output.sample = sample_for(format, input.sample, wishes.sample);
    output.alpha = alpha_for(format, input.alpha, warnings);
    if (input.is_float() && !output.is_float()) {
        warnings.push_back((wishes.sample ? "an integer" : format.name) +
                           " holds only values from 0 to 1, so others are clipped");
    } else if (input.sample == Sample::i16 && output.sample != Sample::i16 && !output.is_float()) {
        warnings.emplace_back("the output holds no negative values, so they are clipped");
    }

    layout.format = {input.sample, input.alpha};
    Format& to = layout.output_format.emplace(Format{output.sample, output.alpha});
    if (const std::optional<double> mark = input.metadata.no_data) {
        layout.format.no_data = mark;
        output.metadata.no_data = to.no_data = no_data_for(*mark, input, output, format);
    }
    drop_what_has_no_room(output.metadata, format, warnings);
    convert_colour(input, format, wishes.transfer, output, layout, warnings);
    if (wishes.as_stored) layout.format.curved_floats = to.curved_floats = false;

    const bool numbers = holds_numbers(input) && (wishes.as_stored || !wishes.transfer);
    if (numbers && output.is_float()) scale = 1;
    if (numbers && input.sample == Sample::i16 && output.sample == Sample::u16)
        scale = 1.0F / 65535;
    if (scale) {
        layout.format = {Sample::f32, input.alpha};
    } else if (output.sample != input.sample && !(input.is_float() && output.is_float()) &&
               drop_units(output.metadata.place)) {
        warnings.emplace_back("the numbers change, so what GDAL says of them is left out");
    }
    if (input.metadata.open_mask && !scale) scale = take_as_floats(layout.format);
    if (output.sample != input.sample && drop_ome(output.metadata.exif))
        warnings.emplace_back("the samples change, so the OME description is left out");
    return conversion;
}

}  // namespace phasorblur::image
