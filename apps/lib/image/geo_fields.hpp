// The fields of a GeoTIFF, and those that GDAL adds.
#pragma once

#include "image/info.hpp"

namespace phasorblur::image {

/// Sets the georeferencing and the no-data value from a TIFF's directory. Statistics are left
/// behind, since a blur changes them.
void parse_geo_fields(const ReadAt& read_at, Metadata& metadata, std::uint64_t directory = 0);

/// All of them, to write.
Exif::Directory geo_fields_of(const Metadata& metadata);

/// Removes what GDAL says of the numbers, such as their scale. Returns whether there was any.
bool drop_units(Exif::Directory& georeferencing);

}  // namespace phasorblur::image
