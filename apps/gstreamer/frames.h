// GStreamer's frames, as the library takes them.
#pragma once

#include <gst/video/video.h>

#include "phasorblur/phasorblur.h"

#define FRAME_CAPS                                                                             \
    GST_VIDEO_CAPS_MAKE(                                                                       \
        "{ I420, YV12, NV12, NV21, Y42B, NV16, YUY2, UYVY, YVYU, Y444, NV24, P010_10LE, "      \
        "P012_LE, P016_LE, I420_10LE, I420_12LE, I422_10LE, I422_12LE, Y444_10LE, Y444_12LE, " \
        "Y444_16LE, RGB, BGR, RGBA, BGRA, RGBx, BGRx, GRAY8, GRAY16_LE }")
#define MAP_CAPS GST_VIDEO_CAPS_MAKE("{ GRAY8, GRAY16_LE }")

/// With the matrix, range and transfer of the colorimetry.
phb_layout layout_of(const GstVideoInfo* info);
phb_view view_of(const GstVideoFrame* frame);
