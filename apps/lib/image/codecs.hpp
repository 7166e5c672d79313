// The codecs' entry points, for the table of formats.
#pragma once

#include "image/file_format.hpp"

namespace phasorblur::image {

OpenReader open_pfm, open_pnm;
CreateWriter create_pfm, create_pnm, create_pam;

#ifdef PHASORBLUR_WITH_PNG
OpenReader open_png;
CreateWriter create_png;
#else
inline constexpr std::nullptr_t open_png{}, create_png{};
#endif

#ifdef PHASORBLUR_WITH_JPEG
OpenReader open_jpeg;
CreateWriter create_jpeg;
#else
inline constexpr std::nullptr_t open_jpeg{}, create_jpeg{};
#endif

#ifdef PHASORBLUR_WITH_WEBP
OpenReader open_webp;
CreateWriter create_webp;
#else
inline constexpr std::nullptr_t open_webp{}, create_webp{};
#endif

#ifdef PHASORBLUR_WITH_HEIF
OpenReader open_heif;
CreateWriter create_heic, create_avif;
#else
inline constexpr std::nullptr_t open_heif{}, create_heic{}, create_avif{};
#endif

#ifdef PHASORBLUR_WITH_TIFF
OpenReader open_tiff;
CreateWriter create_tiff;
#else
inline constexpr std::nullptr_t open_tiff{}, create_tiff{};
#endif

#ifdef PHASORBLUR_WITH_OPENEXR
OpenReader open_exr;
CreateWriter create_exr;
#else
inline constexpr std::nullptr_t open_exr{}, create_exr{};
#endif

}  // namespace phasorblur::image
