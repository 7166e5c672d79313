#include "blur.h"

G_DEFINE_TYPE(PhasorBlur, phasor_blur, GST_TYPE_VIDEO_FILTER)  // NOLINT(performance-no-int-to-ptr)

static gboolean blur_frame(PhasorBlur* self, const Picture* picture) {
    const phb_view view = view_of(picture);
    return check_status(GST_ELEMENT(self), phb_filter_blur(self->filter, &view, &view));
}

/// Gives the filter the present settings and this picture's layout.
static gboolean prepare_filter(PhasorBlur* self, const Picture* picture) {
    GstElement* element = GST_ELEMENT(self);
    if (self->filter == NULL && !check_status(element, phb_filter_create(TRUE, &self->filter)))
        return FALSE;
    GST_OBJECT_LOCK(self);
    GstStructure* settings = gst_structure_copy(self->settings);
    GST_OBJECT_UNLOCK(self);
    const gboolean applied = apply_settings(element, self->filter, settings, self->applied);
    gst_clear_structure(&self->applied);
    if (!applied) {
        gst_structure_free(settings);
        return FALSE;
    }
    self->applied = settings;

    const GstVideoInfo* info = &picture->info;
    if (self->shown.finfo != NULL && gst_video_info_is_equal(&self->shown, info)) return TRUE;
    const phb_layout layout = layout_of(info);
    const double pixel_aspect = info->par_n > 0 ? (double)info->par_n / info->par_d : 1;
    if (!check_status(element, phb_filter_set_layout(self->filter, &layout, pixel_aspect)))
        return FALSE;
    self->shown = *info;
    return TRUE;
}

static GstFlowReturn transform_frame(GstVideoFilter* filter, GstVideoFrame* frame) {
    PhasorBlur* self = (PhasorBlur*)filter;
    const GstClockTime time = gst_segment_to_stream_time(
        &GST_BASE_TRANSFORM(self)->segment, GST_FORMAT_TIME, GST_BUFFER_PTS(frame->buffer));
    if (GST_CLOCK_TIME_IS_VALID(time)) gst_object_sync_values(GST_OBJECT(self), time);
    Picture picture;
    if (!find_picture(GST_ELEMENT(self), frame, &picture)) return GST_FLOW_ERROR;
    const gboolean done = prepare_filter(self, &picture) &&
                          ((PhasorBlurClass*)G_OBJECT_GET_CLASS(self))->run(self, &picture);
    for (const char* warning; done && (warning = phb_filter_warning(self->filter)) != NULL;)
        GST_ELEMENT_WARNING(self, LIBRARY, SETTINGS, ("%s", warning), (NULL));
    return done ? GST_FLOW_OK : GST_FLOW_ERROR;
}

static gboolean take_caps(GstVideoFilter* filter, GstCaps* caps G_GNUC_UNUSED, GstVideoInfo* info,
                          GstCaps* output_caps G_GNUC_UNUSED, GstVideoInfo* output G_GNUC_UNUSED) {
    if (GST_VIDEO_INFO_IS_INTERLACED(info)) {
        GST_ELEMENT_WARNING(filter, STREAM, FORMAT,
                            ("The fields of interlaced frames are blurred together"), (NULL));
    }
    return TRUE;
}

static gboolean stop_blurring(GstBaseTransform* transform) {
    PhasorBlur* self = (PhasorBlur*)transform;
    g_clear_pointer(&self->filter, phb_filter_destroy);
    gst_clear_structure(&self->applied);
    self->shown.finfo = NULL;
    return TRUE;
}

static void set_setting(GObject* object, guint id G_GNUC_UNUSED, const GValue* value,
                        GParamSpec* spec) {
    PhasorBlur* self = (PhasorBlur*)object;
    GST_OBJECT_LOCK(self);
    gst_structure_set_value(self->settings, spec->name, value);
    GST_OBJECT_UNLOCK(self);
}

static void get_setting(GObject* object, guint id G_GNUC_UNUSED, GValue* value, GParamSpec* spec) {
    GST_OBJECT_LOCK(object);
    const GValue* held = gst_structure_get_value(((PhasorBlur*)object)->settings, spec->name);
    g_value_copy(held != NULL ? held : g_param_spec_get_default_value(spec), value);
    GST_OBJECT_UNLOCK(object);
}

static void finalize_blur(GObject* object) {
    gst_structure_free(((PhasorBlur*)object)->settings);
    G_OBJECT_CLASS(phasor_blur_parent_class)->finalize(object);
}

static void phasor_blur_init(PhasorBlur* self) {
    self->settings = gst_structure_new_empty("settings");
    // A video filter would otherwise drop the frames that it expects to be late.
    gst_base_transform_set_qos_enabled(GST_BASE_TRANSFORM(self), FALSE);
}

static void phasor_blur_class_init(PhasorBlurClass* type) {
    GObjectClass* object = G_OBJECT_CLASS(type);
    object->set_property = set_setting;
    object->get_property = get_setting;
    object->finalize = finalize_blur;
    install_blur_settings(object);

    static GstStaticPadTemplate sink =
        GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS(FRAME_CAPS));
    static GstStaticPadTemplate source =
        GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS(FRAME_CAPS));
    GstElementClass* element = GST_ELEMENT_CLASS(type);
    gst_element_class_add_static_pad_template(element, &sink);
    gst_element_class_add_static_pad_template(element, &source);
    gst_element_class_set_static_metadata(element, "Lens blur", "Filter/Effect/Video",
                                          "Blurs video as a lens that is out of focus does",
                                          "The phasorblur project");

    GST_BASE_TRANSFORM_CLASS(type)->stop = stop_blurring;
    type->parent.set_info = take_caps;
    type->parent.transform_frame_ip = transform_frame;
    type->run = blur_frame;
}
