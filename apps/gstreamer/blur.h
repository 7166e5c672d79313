// The element phasorblur, from which phasorfocus derives.
#pragma once

#include <gst/video/gstvideofilter.h>

#include "frames.h"
#include "settings.h"

typedef struct PhasorBlur {
    GstVideoFilter parent;

    GstStructure* settings;  ///< Under the object's lock.

    // Only the streaming thread uses these.
    phb_filter* filter;
    GstStructure* applied;  ///< The settings that the filter has, or NULL.
    /// The format of the filter's layout. A crop can change it under the same caps.
    GstVideoInfo shown;
} PhasorBlur;

typedef struct PhasorBlurClass {
    GstVideoFilterClass parent;
    /// Runs the filter on a frame, in place. If it fails, it has posted an error.
    gboolean (*run)(PhasorBlur* self, const Picture* picture);
} PhasorBlurClass;

GType phasor_blur_get_type(void);
