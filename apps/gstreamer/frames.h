// GStreamer's frames, as the library takes them.
#pragma once

#include <gst/video/video.h>

#include "phasorblur/phasorblur.h"

#define COLOUR_FORMATS                                                                     \
    "I420, YV12, NV12, NV21, Y42B, NV16, YUY2, UYVY, YVYU, Y444, NV24, P010_10LE, "        \
    "P012_LE, P016_LE, I420_10LE, I420_12LE, I422_10LE, I422_12LE, Y444_10LE, Y444_12LE, " \
    "Y444_16LE, RGB, BGR, RGBA, BGRA, RGBx, BGRx"
#define FRAME_CAPS GST_VIDEO_CAPS_MAKE("{ " COLOUR_FORMATS ", GRAY8, GRAY16_LE }")

/// The part of a mapped frame that is shown.
typedef struct Picture {
    const GstVideoFrame* frame;
    GstVideoInfo info;  ///< With the part's width and height.
    int x;
    int y;
} Picture;

/// Follows the frame's GstVideoCropMeta. If that lies outside the frame, posts an error.
gboolean find_picture(GstElement* element, const GstVideoFrame* frame, Picture* picture);
/// The sample at the top left. A crop at an odd pixel starts with the chroma that covers it.
guint8* first_sample(const Picture* picture, int component);

/// With the matrix, range and transfer of the colorimetry.
phb_layout layout_of(const GstVideoInfo* info);
phb_view view_of(const Picture* picture);
