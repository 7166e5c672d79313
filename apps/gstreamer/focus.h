// The element phasorfocus: depth of field from the maps on a second pad.
#pragma once

#include <gst/gst.h>

GType phasor_focus_get_type(void);
