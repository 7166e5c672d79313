#include "blur.h"

G_DEFINE_TYPE(PhasorBlur, phasor_blur, GST_TYPE_VIDEO_FILTER)  // NOLINT(performance-no-int-to-ptr)

gboolean phasor_blur_check(PhasorBlur* self, phb_status status) {
    if (status == PHB_OK) return TRUE;
    GST_ELEMENT_ERROR(self, LIBRARY, SETTINGS, ("%s", phb_last_error()),
                      ("%s", phb_status_text(status)));
    return FALSE;
}

static void drop_stream(PhasorBlur* self) {
    g_clear_pointer(&self->stream, phb_stream_destroy);
    g_clear_pointer(&self->memory, g_free);
}

static phb_status make_stream(PhasorBlur* self, const GstStructure* settings,
                              const GstVideoInfo* info, double max_radius) {
    drop_stream(self);
    PlanInputs inputs;
    phb_plan* plan = NULL;
    phb_status status = open_plan_inputs(settings, info, &inputs);
    self->radius = inputs.options.radius = real_in(settings, "radius");
    self->max_radius = inputs.options.max_radius = max_radius;
    if (status == PHB_OK)
        status = phb_plan_create(inputs.kernel, &inputs.layout, NULL, &inputs.options, &plan);
    if (status == PHB_OK) {
        self->memory = g_try_malloc(phb_plan_bytes(plan));
        status = phb_stream_create(plan, self->memory, phb_plan_bytes(plan), NULL, &self->stream);
    }
    phb_plan_destroy(plan);
    close_plan_inputs(&inputs);
    return status;
}

/// A radius that stays put gets a plan for itself alone, which is quick to make. One that moves
/// gets room to move further, if the library grants that.
static phb_status prepare_blur(PhasorBlur* self, const GstStructure* settings, guint edition,
                               const GstVideoInfo* info) {
    const double radius = real_in(settings, "radius");
    const gboolean current = self->stream != NULL && edition == self->planned_edition;
    self->planned_edition = edition;
    if (!current) return make_stream(self, settings, info, 0);
    if (self->max_radius > 0 && radius <= self->max_radius)
        return phb_stream_set_radius(self->stream, radius);
    if (radius == self->radius) return PHB_OK;
    if (make_stream(self, settings, info, room_to_move(radius, settings, info)) == PHB_OK)
        return PHB_OK;
    return make_stream(self, settings, info, 0);
}

static gboolean blur_frame(PhasorBlur* self, const GstStructure* settings, guint edition,
                           const Picture* picture) {
    const phb_view view = view_of(picture);
    return phasor_blur_check(self, prepare_blur(self, settings, edition, &picture->info)) &&
           phasor_blur_check(self, phb_stream_run(self->stream, &view, &view));
}

static GstFlowReturn transform_frame(GstVideoFilter* filter, GstVideoFrame* frame) {
    PhasorBlur* self = (PhasorBlur*)filter;
    const GstClockTime time = gst_segment_to_stream_time(
        &GST_BASE_TRANSFORM(self)->segment, GST_FORMAT_TIME, GST_BUFFER_PTS(frame->buffer));
    if (GST_CLOCK_TIME_IS_VALID(time)) gst_object_sync_values(GST_OBJECT(self), time);
    Picture picture;
    if (!find_picture(GST_ELEMENT(self), frame, &picture)) return GST_FLOW_ERROR;

    GST_OBJECT_LOCK(self);
    if (picture.info.width != self->width || picture.info.height != self->height) ++self->edition;
    self->width = picture.info.width;
    self->height = picture.info.height;
    GstStructure* settings = gst_structure_copy(self->settings);
    const guint edition = self->edition;
    GST_OBJECT_UNLOCK(self);
    const gboolean done =
        ((PhasorBlurClass*)G_OBJECT_GET_CLASS(self))->filter(self, settings, edition, &picture);
    gst_structure_free(settings);
    return done ? GST_FLOW_OK : GST_FLOW_ERROR;
}

static gboolean take_caps(GstVideoFilter* filter, GstCaps* caps G_GNUC_UNUSED, GstVideoInfo* info,
                          GstCaps* output_caps G_GNUC_UNUSED, GstVideoInfo* output G_GNUC_UNUSED) {
    if (GST_VIDEO_INFO_IS_INTERLACED(info)) {
        GST_ELEMENT_WARNING(filter, STREAM, FORMAT,
                            ("The fields of interlaced frames are blurred together"), (NULL));
    }
    GST_OBJECT_LOCK(filter);
    ++((PhasorBlur*)filter)->edition;
    GST_OBJECT_UNLOCK(filter);
    return TRUE;
}

static gboolean stop_blurring(GstBaseTransform* transform) {
    drop_stream((PhasorBlur*)transform);
    return TRUE;
}

static void set_setting(GObject* object, guint id G_GNUC_UNUSED, const GValue* value,
                        GParamSpec* spec) {
    PhasorBlur* self = (PhasorBlur*)object;
    GST_OBJECT_LOCK(self);
    const GValue* before = gst_structure_get_value(self->settings, spec->name);
    if (!(spec->flags & SETTING_KEEPS_PLAN) &&
        (before == NULL || g_param_values_cmp(spec, before, value) != 0))
        ++self->edition;
    gst_structure_set_value(self->settings, spec->name, value);
    GST_OBJECT_UNLOCK(self);
}

static void get_setting(GObject* object, guint id G_GNUC_UNUSED, GValue* value, GParamSpec* spec) {
    GST_OBJECT_LOCK(object);
    g_value_copy(gst_structure_get_value(((PhasorBlur*)object)->settings, spec->name), value);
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
    type->filter = blur_frame;
}
