#include "picture_file.h"

#include "frames.h"
#include "settings.h"

/// The first frame in the file, or else NULL and an error.
static GstSample* decode(const char* path, GError** error) {
    const GstClockTime patience = 20 * GST_SECOND;
    GstElement* pipeline = gst_parse_launch_full(
        "filesrc name=file ! decodebin ! videoconvert dither=none ! video/x-raw,format={ GRAY8, "
        "GRAY16_LE, RGB, RGBA, RGBA64_LE } ! fakesink name=sink",
        NULL, GST_PARSE_FLAG_FATAL_ERRORS, error);
    if (pipeline == NULL) return NULL;
    GstElement* file = gst_bin_get_by_name(GST_BIN(pipeline), "file");
    GstElement* sink = gst_bin_get_by_name(GST_BIN(pipeline), "sink");
    g_object_set(file, "location", path, NULL);

    gst_element_set_state(pipeline, GST_STATE_PAUSED);
    GstMessage* message = gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline), patience,
                                                     GST_MESSAGE_ASYNC_DONE | GST_MESSAGE_ERROR);
    GstSample* sample = NULL;
    if (message != NULL && GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR) {
        gst_message_parse_error(message, error, NULL);
    } else {
        g_object_get(sink, "last-sample", &sample, NULL);
    }
    gst_clear_message(&message);
    gst_element_set_state(pipeline, GST_STATE_NULL);
    gst_object_unref(sink);
    gst_object_unref(file);
    gst_object_unref(pipeline);
    return sample;
}

gboolean set_picture_from_file(GstElement* element, phb_filter* filter, const char* option,
                               const char* path) {
    GError* error = NULL;
    GstSample* sample = decode(path, &error);
    GstVideoInfo info;
    GstVideoFrame frame;
    gboolean done = sample != NULL &&
                    gst_video_info_from_caps(&info, gst_sample_get_caps(sample)) &&
                    gst_video_frame_map(&frame, &info, gst_sample_get_buffer(sample), GST_MAP_READ);
    if (done) {
        const Picture picture = {.frame = &frame, .info = info};
        const phb_layout layout = layout_of(&info);
        const phb_view view = view_of(&picture);
        done = check_status(element, phb_filter_set_picture(filter, option, &layout, &view));
        gst_video_frame_unmap(&frame);
    } else {
        GST_ELEMENT_ERROR(element, RESOURCE, READ,
                          ("%s: cannot read a picture from %s: %s", option, path,
                           error != NULL ? error->message : "it holds none"),
                          (NULL));
    }
    g_clear_error(&error);
    g_clear_pointer(&sample, gst_sample_unref);
    return done;
}
