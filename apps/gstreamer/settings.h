// The elements' properties: the library's options, and a few of their own. They are kept in a
// GstStructure under their names.
#pragma once

#include <gst/video/video.h>

#include "phasorblur/filter.h"

void install_blur_settings(GObjectClass* type);
void install_focus_settings(GObjectClass* type);

double real_in(const GstStructure* settings, const char* name);
/// Also for enumerations and booleans.
int integer_in(const GstStructure* settings, const char* name);

/// Gives the filter the options that differ from those `before`, which may be NULL. It loads the
/// files that they name. If it fails, it has posted an error.
gboolean apply_settings(GstElement* element, phb_filter* filter, const GstStructure* settings,
                        const GstStructure* before);

/// Whether the status is PHB_OK. If not, it posts the library's message as an error.
gboolean check_status(GstElement* element, phb_status status);
