// The element phasorblur, from which phasorfocus derives.
#pragma once

#include <gst/video/gstvideofilter.h>

#include "frames.h"
#include "settings.h"

typedef struct PhasorBlur {
    GstVideoFilter parent;

    // Under the object's lock.
    GstStructure* settings;
    guint edition;  ///< Counts the changes that need a new plan.

    // The streaming thread's.
    int width;  ///< Of the last picture. A crop can change it under the same caps.
    int height;
    phb_stream* stream;
    void* memory;
    guint planned_edition;
    double radius;
    double max_radius;
} PhasorBlur;

typedef struct PhasorBlurClass {
    GstVideoFilterClass parent;
    /// Filters a frame in place, by a copy of the settings. If it fails, it has posted an error.
    gboolean (*filter)(PhasorBlur* self, const GstStructure* settings, guint edition,
                       const Picture* picture);
} PhasorBlurClass;

GType phasor_blur_get_type(void);

/// Whether the status is PHB_OK. If not, it posts the library's message as an error.
gboolean phasor_blur_check(PhasorBlur* self, phb_status status);
