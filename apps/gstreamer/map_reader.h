// A map's frame as a picture that the library can read.
#pragma once

#include "frames.h"
#include "phasorblur/filter.h"

/// Listing 16-bit formats stops an upstream converter from reducing a map's bit depth to 8.
#define MAP_CAPS                                              \
    GST_VIDEO_CAPS_MAKE("{ GRAY8, GRAY16_LE, " COLOUR_FORMATS \
                        ", A420, AYUV, ARGB, ABGR, A420_10LE, AYUV64, ARGB64 }")

/// Zeroed, it has read no map.
typedef struct MapReader {
    phb_layout layout;
    phb_view view;
    void* copy;
    guint64 number;  ///< Of the map in `copy`.
    int kind;
} MapReader;

/// Most maps are read in place. The rest are copied when the map's `number` changes: those whose
/// alpha is not their last channel, and depths in YUV, whose luma is stretched to the whole range
/// as videoconvert would do for grey. The result lasts until the next call, while the picture is
/// mapped.
phb_map_picture map_reader_read(MapReader* self, const Picture* picture, guint64 number, int kind);
void map_reader_reset(MapReader* self);
