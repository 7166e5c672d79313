// Pictures of apertures and point spread functions, which GStreamer's own elements decode.
#pragma once

#include <gst/gst.h>

#include "phasorblur/filter.h"

/// Sets an option to the picture in a file. If it fails, it has posted an error.
gboolean set_picture_from_file(GstElement* element, phb_filter* filter, const char* option,
                               const char* path);
