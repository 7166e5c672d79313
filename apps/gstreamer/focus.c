#include "focus.h"

#include "blur.h"
#include "latency.h"
#include "map_pad.h"
#include "map_reader.h"

/// The pad "map" takes a map of any kind, and "mask" a subject's matte to go with it.
enum { map_input, mask_input, input_count };

typedef struct PhasorFocus {
    PhasorBlur parent;
    MapPad inputs[input_count];
    Latency latency;
    MapReader readers[input_count];  ///< The streaming thread's.
} PhasorFocus;

typedef struct PhasorFocusClass {
    PhasorBlurClass parent;
} PhasorFocusClass;

G_DEFINE_TYPE(PhasorFocus, phasor_focus,
              phasor_blur_get_type())  // NOLINT(performance-no-int-to-ptr)

/// An input's map for one frame.
typedef struct HeldMap {
    gboolean present;
    GstVideoFrame frame;
    phb_map_picture picture;
} HeldMap;

/// Waits for it until the deadline. If this fails, it has posted an error.
static gboolean hold_map(PhasorFocus* self, int input, int kind, Period period, Deadline deadline,
                         HeldMap* held) {
    TimedMap next = map_pad_take(&self->inputs[input], period, deadline);
    held->present = next.buffer != NULL &&
                    gst_video_frame_map(&held->frame, &next.info, next.buffer, GST_MAP_READ);
    gst_clear_buffer(&next.buffer);  // A mapped frame has a reference of its own.
    if (!held->present) return TRUE;
    Picture shown;
    if (!find_picture(GST_ELEMENT(self), &held->frame, &shown)) return FALSE;
    held->picture = map_reader_read(&self->readers[input], &shown, next.number, kind);
    return TRUE;
}

/// `map` is NULL if it has not come. Then, and while the maps have had only holes, the whole frame
/// is blurred, so that what should be hidden does not show.
static phb_status filter_by(PhasorBlur* blur, const Picture* picture, const phb_map_picture* map,
                            const phb_map_picture* matte) {
    const phb_view view = view_of(picture);
    if (map != NULL) {
        const gboolean by_radius =
            map->kind == PHB_MAP_MASK ||
            (map->kind != PHB_MAP_RADIUS && real_in(blur->applied, "focal-length") == 0);
        phb_filter_set_number(blur->filter, "max-radius",
                              by_radius ? 0 : real_in(blur->applied, "max-radius"));
        const phb_status status = phb_filter_focus(blur->filter, &view, map, matte, &view);
        if (status != PHB_ERROR_STATE) return status;
    }
    phb_filter_set_number(blur->filter, "max-radius", 0);
    return phb_filter_blur(blur->filter, &view, &view);
}

static gboolean focus_frame(PhasorBlur* blur, const Picture* picture) {
    PhasorFocus* self = (PhasorFocus*)blur;
    const int kind = integer_in(blur->applied, "map-kind");
    const Period period = period_of(picture->frame->buffer, &GST_BASE_TRANSFORM(self)->segment);
    Deadline deadline =
        latency_deadline(&self->latency, period.start, integer_in(blur->applied, "map-timeout"));
    HeldMap map = {0};
    HeldMap mask = {0};
    gboolean done = hold_map(self, map_input, kind, period, deadline, &map) &&
                    hold_map(self, mask_input, PHB_MAP_MASK, period, deadline, &mask);
    gst_clear_object(&deadline.clock);

    // A mask that is alone may come by either pad.
    const gboolean wants_mask = mask.present || gst_pad_is_linked(self->inputs[mask_input].pad);
    const HeldMap* first = kind == PHB_MAP_MASK && wants_mask ? &mask : &map;
    const gboolean complete = first->present && (mask.present || !wants_mask);
    done = done && check_status(GST_ELEMENT(self),
                                filter_by(blur, picture, complete ? &first->picture : NULL,
                                          mask.present && first == &map ? &mask.picture : NULL));
    if (map.present) gst_video_frame_unmap(&map.frame);
    if (mask.present) gst_video_frame_unmap(&mask.frame);
    return done;
}

static gboolean take_video_event(GstBaseTransform* transform, GstEvent* event) {
    for (int i = 0; i < input_count; ++i)
        map_pad_note(&((PhasorFocus*)transform)->inputs[i], event);
    return GST_BASE_TRANSFORM_CLASS(phasor_focus_parent_class)->sink_event(transform, event);
}

static gboolean take_upstream_event(GstBaseTransform* transform, GstEvent* event) {
    PhasorFocus* self = (PhasorFocus*)transform;
    const GstEventType type = GST_EVENT_TYPE(event);
    // A sink that does not follow the clock never asks for the latency, but still passes this on.
    if (type == GST_EVENT_LATENCY) latency_invalidate(&self->latency);
    for (int i = 0; i < input_count && (type == GST_EVENT_SEEK || type == GST_EVENT_LATENCY); ++i)
        gst_pad_push_event(self->inputs[i].pad, gst_event_ref(event));
    return GST_BASE_TRANSFORM_CLASS(phasor_focus_parent_class)->src_event(transform, event);
}

static gboolean answer(GstBaseTransform* transform, GstPadDirection direction, GstQuery* query) {
    if (GST_QUERY_TYPE(query) != GST_QUERY_LATENCY || direction != GST_PAD_SRC)
        return GST_BASE_TRANSFORM_CLASS(phasor_focus_parent_class)
            ->query(transform, direction, query);
    int timeout;
    g_object_get(transform, "map-timeout", &timeout, NULL);
    return latency_answer(&((PhasorFocus*)transform)->latency, query, timeout);
}

static GstStateChangeReturn change_state(GstElement* element, GstStateChange change) {
    PhasorFocus* self = (PhasorFocus*)element;
    const gboolean stops = change == GST_STATE_CHANGE_PAUSED_TO_READY;
    for (int i = 0; i < input_count && (stops || change == GST_STATE_CHANGE_READY_TO_PAUSED); ++i)
        map_pad_reset(&self->inputs[i], stops);
    const GstStateChangeReturn result =
        GST_ELEMENT_CLASS(phasor_focus_parent_class)->change_state(element, change);
    if (!stops) return result;
    for (int i = 0; i < input_count; ++i) map_reader_reset(&self->readers[i]);
    latency_reset(&self->latency);
    return result;
}

static void finalize_focus(GObject* object) {
    for (int i = 0; i < input_count; ++i) map_pad_clear(&((PhasorFocus*)object)->inputs[i]);
    G_OBJECT_CLASS(phasor_focus_parent_class)->finalize(object);
}

static void phasor_focus_init(PhasorFocus* self) {
    map_pad_init(&self->inputs[map_input], GST_ELEMENT(self), "map");
    map_pad_init(&self->inputs[mask_input], GST_ELEMENT(self), "mask");
    latency_init(&self->latency, GST_ELEMENT(self), GST_BASE_TRANSFORM_SINK_PAD(self),
                 self->inputs[map_input].pad, self->inputs[mask_input].pad);
}

static void phasor_focus_class_init(PhasorFocusClass* type) {
    GObjectClass* object = G_OBJECT_CLASS(type);
    object->set_property = G_OBJECT_CLASS(phasor_focus_parent_class)->set_property;
    object->get_property = G_OBJECT_CLASS(phasor_focus_parent_class)->get_property;
    object->finalize = finalize_focus;
    install_focus_settings(object);

    static GstStaticPadTemplate map =
        GST_STATIC_PAD_TEMPLATE("map", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS(MAP_CAPS));
    static GstStaticPadTemplate mask =
        GST_STATIC_PAD_TEMPLATE("mask", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS(MAP_CAPS));
    GstElementClass* element = GST_ELEMENT_CLASS(type);
    gst_element_class_add_static_pad_template(element, &map);
    gst_element_class_add_static_pad_template(element, &mask);
    gst_element_class_set_static_metadata(element, "Depth of field", "Filter/Effect/Video",
                                          "Blurs video as a lens does, by a mask or a depth map",
                                          "The phasorblur project");
    element->change_state = change_state;

    GstBaseTransformClass* transform = GST_BASE_TRANSFORM_CLASS(type);
    transform->sink_event = take_video_event;
    transform->src_event = take_upstream_event;
    transform->query = answer;
    type->parent.run = focus_frame;
}
