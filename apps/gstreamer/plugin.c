// The GStreamer plug-in, which uses only the C interface. See docs/gstreamer.md.
#include "blur.h"
#include "focus.h"

static gboolean register_elements(GstPlugin* plugin) {
    return gst_element_register(plugin, "phasorblur", GST_RANK_NONE, phasor_blur_get_type()) &&
           gst_element_register(plugin, "phasorfocus", GST_RANK_NONE, phasor_focus_get_type());
}

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, phasorblur, "Lens blur and depth of field",
                  register_elements, VERSION, "MIT/X11", PACKAGE, "Unknown package origin")
