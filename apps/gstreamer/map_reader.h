// A map's one channel, taken from a picture of any format.
#pragma once

#include "frames.h"

/// The formats of 16 bits keep a converter upstream from cutting a deep map to 8.
#define MAP_CAPS                                              \
    GST_VIDEO_CAPS_MAKE("{ GRAY8, GRAY16_LE, " COLOUR_FORMATS \
                        ", A420, AYUV, ARGB, ABGR, A420_10LE, AYUV64, ARGB64 }")

typedef struct MapValues {
    phb_view view;
    int sample;  ///< PHB_U8 or PHB_U16.
    double
        black;  ///< A mask's. Both are 0 if the format leaves it open that the values are labels.
    double white;
} MapValues;

/// Zeroed, it has read no map.
typedef struct MapReader {
    gboolean has_seen_alpha;  ///< Some mask has been less than opaque.
    guint64 number;           ///< Of the map that `values` were copied from.
    gboolean as_mask;
    MapValues values;
    void* copy;
} MapReader;

/// Grey is read where it lies. Luma, the grey of RGB and a mask's alpha are stretched to the whole
/// range of 8 bits, or of 16 if they have more, and are copied only when the map's `number`
/// changes. The values last until the next call, while the picture is mapped.
MapValues map_reader_read(MapReader* self, const Picture* picture, guint64 number,
                          gboolean as_mask);
/// Frees the copy, and forgets all maps.
void map_reader_reset(MapReader* self);
