#include "image/geo_fields.hpp"

#include <cfloat>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "image/bytes.hpp"

namespace phasorblur::image {
namespace {

constexpr std::uint16_t gdal_metadata = 42112;
constexpr std::uint16_t gdal_no_data = 42113;

std::string without_statistics(std::string_view xml) {
    constexpr std::string_view end = "</Item>";
    std::string kept;
    for (std::size_t at = 0;
         (at = xml.find("<Item name=\"STATISTICS_")) != std::string_view::npos;) {
        const std::size_t stop = xml.find(end, at);
        if (stop == std::string_view::npos) break;
        kept += xml.substr(0, at);
        xml.remove_prefix(stop + end.size());
    }
    return kept.append(xml);
}

/// A double that no float can hold is read as infinite, and so is missing as NaN is.
std::optional<double> no_data_in(const std::string& text) {
    char* end = nullptr;
    const double value = std::strtod(text.c_str(), &end);
    if (end == text.c_str()) return std::nullopt;
    return std::abs(value) < 1.001 * FLT_MAX ? std::clamp<double>(value, -FLT_MAX, FLT_MAX) : NAN;
}

}  // namespace

void parse_geo_fields(const ReadAt& read_at, Metadata& metadata, std::uint64_t directory) {
    // The pixel's scale, tie points, two kinds of matrix, the keys with their numbers and texts,
    // and a camera's rational polynomials.
    Exif::Directory& georeferencing = metadata.georeferencing = parse_fields(
        read_at,
        {33550, 33922, 33920, 34264, 34735, 34736, 34737, 50844, gdal_metadata, gdal_no_data},
        directory);
    if (const auto field = georeferencing.extract(gdal_no_data))
        metadata.no_data = no_data_in(field.mapped().bytes);
    if (auto field = georeferencing.extract(gdal_metadata)) {
        const std::string xml = without_statistics(field.mapped().bytes);
        if (contains(xml, "<Item")) georeferencing[gdal_metadata] = {Exif::Field::text, xml};
    }
}

Exif::Directory geo_fields_of(const Metadata& metadata) {
    Exif::Directory fields = metadata.georeferencing;
    if (metadata.no_data) {
        std::array<char, 32> text{};
        const int length = std::snprintf(text.data(), text.size(), "%.17g", *metadata.no_data);
        fields[gdal_no_data] = {Exif::Field::text, std::string(text.data(), length + 1)};
    }
    return fields;
}

bool drop_units(Exif::Directory& georeferencing) {
    return georeferencing.erase(gdal_metadata) > 0;
}

}  // namespace phasorblur::image
