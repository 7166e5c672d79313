#include "focus.h"

#include "blur.h"
#include "latency.h"
#include "map_pad.h"
#include "map_reader.h"

typedef struct PhasorFocus {
    PhasorBlur parent;
    MapPad maps;
    Latency latency;

    // The streaming thread's.
    MapReader reader;
    phb_focus_stream* stream;
    guint planned_edition;
    double max_radius;
    gboolean planned_for_radius;  ///< As against for a lens, or a map of radii.
    phb_map seen;                 ///< The maps so far: their range, and any focus that was probed.
    char* probed_at;
} PhasorFocus;

typedef struct PhasorFocusClass {
    PhasorBlurClass parent;
} PhasorFocusClass;

G_DEFINE_TYPE(PhasorFocus, phasor_focus,
              phasor_blur_get_type())  // NOLINT(performance-no-int-to-ptr)

/// Reads a property such as "500:6000", if it is set. If it is malformed, posts an error.
static gboolean read_pair(PhasorFocus* self, const GstStructure* settings, const char* name,
                          char separator, double pair[2]) {
    const char* text = gst_structure_get_string(settings, name);
    if (text == NULL) return TRUE;
    char* middle;
    char* end = NULL;
    pair[0] = g_ascii_strtod(text, &middle);
    if (middle != text && *middle == separator) pair[1] = g_ascii_strtod(middle + 1, &end);
    const gboolean fits =
        separator == ':' ? pair[0] < pair[1] : MAX(ABS(pair[0]), ABS(pair[1])) < G_MAXINT;
    if (end != NULL && end != middle + 1 && *end == 0 && fits) return TRUE;
    GST_ELEMENT_ERROR(self, LIBRARY, SETTINGS,
                      ("%s is \"%s\", but must be like 500%c600", name, text, separator), (NULL));
    return FALSE;
}

/// The map as the settings give it, before any look at its values.
static phb_map described(const GstStructure* settings, const MapValues* values,
                         const double range[2]) {
    const int kind = whole_in(settings, "map-kind");
    phb_map map = {.size = sizeof map,
                   .kind = kind,
                   .width = values->view.part.width,
                   .height = values->view.part.height,
                   .sample = values->sample,
                   .has_range = range[0] < range[1],
                   .least = range[0],
                   .greatest = range[1],
                   .focus = real_in(settings, "focus"),
                   .scale_least = range[0],
                   .scale_greatest = range[1],
                   .inverted = whole_in(settings, "invert-map")};
    if (kind == PHB_MAP_MASK && !map.has_range) {
        map.scale_least = values->black;
        map.scale_greatest = values->white;
    }
    if (kind == PHB_MAP_MASK || kind == PHB_MAP_RADIUS) return map;
    map.focal_length = real_in(settings, "focal-length");
    map.f_number = real_in(settings, "f-number");
    map.sensor_width = real_in(settings, "sensor-width");
    map.map_unit = real_in(settings, "map-unit");
    if (map.map_unit == 0 && kind == PHB_MAP_DEPTH) map.map_unit = 0.001;
    map.lens_model = whole_in(settings, "lens-model");
    return map;
}

static void drop_focus_stream(PhasorFocus* self) {
    g_clear_pointer(&self->stream, phb_focus_stream_destroy);
}

/// A map of another kind, size or sample starts afresh.
static void note_shape(PhasorFocus* self, const phb_map* map) {
    phb_map* seen = &self->seen;
    if (seen->size == 0 || seen->kind != map->kind || seen->sample != map->sample ||
        seen->width != map->width || seen->height != map->height) {
        drop_focus_stream(self);
        g_clear_pointer(&self->probed_at, g_free);
        *seen = *map;
        // What a mask's values have been must not depend on a map-range that may be unset later.
        if (map->kind == PHB_MAP_MASK) {
            seen->has_range = FALSE;
            seen->scale_least = seen->scale_greatest = 0;
        }
    }
    seen->inverted = map->inverted;
}

/// Gives a mask that has no black and white those of labels, if the library finds it to be such.
static void survey_mask(PhasorFocus* self, phb_map* map, const phb_view* values,
                        const GstVideoInfo* video) {
    if (map->scale_least < map->scale_greatest) return;
    phb_map* seen = &self->seen;
    const phb_layout image = layout_of(video);
    phb_map found = *map;
    // A value above 1 rules out labels for good, which saves a pass over every later mask.
    const gboolean settled = seen->has_range && seen->greatest > 1;
    if (!settled && phb_map_survey(&found, values, &image, NULL, 0, NULL) == PHB_OK)
        phb_map_follow(seen, &found);
    map->scale_least = seen->scale_least;
    map->scale_greatest = seen->scale_greatest;
}

/// Adds the range and the focus to any other map, and returns whether that is enough to plan for.
/// It is not while there have been only holes.
static gboolean survey_depths(PhasorFocus* self, phb_map* map, const phb_view* values,
                              const GstVideoInfo* video, const char* focus_at, const int pixel[2]) {
    phb_map* seen = &self->seen;
    const gboolean probes = focus_at != NULL && g_strcmp0(focus_at, self->probed_at) != 0;
    const phb_layout image = layout_of(video);
    phb_map found = *map;
    if ((probes || !map->has_range) &&
        phb_map_survey(&found, values, &image, probes ? pixel : NULL, 0, NULL) == PHB_OK) {
        phb_map_follow(seen, &found);
        if (probes) {
            seen->focus = found.focus;
            g_free(self->probed_at);
            self->probed_at = g_strdup(focus_at);
        }
    }
    if (focus_at == NULL) g_clear_pointer(&self->probed_at, g_free);
    if (self->probed_at != NULL) map->focus = seen->focus;
    if (!map->has_range) {
        map->has_range = seen->has_range;
        map->least = seen->least;
        map->greatest = seen->greatest;
    }
    return map->has_range && (focus_at == NULL || self->probed_at != NULL);
}

static phb_status make_focus_stream(PhasorFocus* self, const GstStructure* settings,
                                    const GstVideoInfo* video, const phb_map* map, double radius,
                                    double max_radius) {
    drop_focus_stream(self);
    PlanInputs inputs;
    phb_focus_plan* plan = NULL;
    phb_status status = open_plan_inputs(settings, video, &inputs);
    inputs.options.radius = radius;
    self->max_radius = inputs.options.max_radius = max_radius;
    if (status == PHB_OK)
        status =
            phb_focus_plan_create(inputs.kernel, &inputs.layout, NULL, map, &inputs.options, &plan);
    if (status == PHB_OK) status = phb_focus_stream_create(plan, &self->stream);
    phb_focus_plan_destroy(plan);
    close_plan_inputs(&inputs);
    return status;
}

/// A radius that outgrows its plan gets room to move further, if the library grants that.
static phb_status prepare_focus(PhasorFocus* self, const GstStructure* settings, guint edition,
                                const GstVideoInfo* video, const phb_map* map) {
    const gboolean by_radius = map->kind != PHB_MAP_RADIUS && map->focal_length == 0;
    const double radius = by_radius ? real_in(settings, "radius") : 0;
    const gboolean current = self->stream != NULL && edition == self->planned_edition &&
                             by_radius == self->planned_for_radius;
    self->planned_edition = edition;
    self->planned_for_radius = by_radius;
    if (current && radius <= self->max_radius)
        return phb_focus_stream_refocus(self->stream, map, radius);
    if (current && make_focus_stream(self, settings, video, map, radius,
                                     room_to_move(radius, settings, video)) == PHB_OK)
        return PHB_OK;
    return make_focus_stream(self, settings, video, map, radius,
                             by_radius ? MAX(radius, 1) : real_in(settings, "max-radius"));
}

/// For a frame that has no map: what should be hidden must not show.
static gboolean blur_all(PhasorFocus* self, const GstStructure* settings, guint edition,
                         const Picture* picture) {
    return ((PhasorBlurClass*)phasor_focus_parent_class)
        ->filter(&self->parent, settings, edition, picture);
}

static gboolean focus_by(PhasorFocus* self, const GstStructure* settings, guint edition,
                         const Picture* picture, const MapValues* values, const double range[2],
                         const double at[2]) {
    const GstVideoInfo* video = &picture->info;
    const int pixel[2] = {CLAMP((int)at[0], 0, video->width - 1),
                          CLAMP((int)at[1], 0, video->height - 1)};
    phb_map map = described(settings, values, range);
    note_shape(self, &map);
    if (map.kind == PHB_MAP_MASK) {
        survey_mask(self, &map, &values->view, video);
    } else if (!survey_depths(self, &map, &values->view, video,
                              gst_structure_get_string(settings, "focus-at"), pixel)) {
        return blur_all(self, settings, edition, picture);
    }
    const phb_view view = view_of(picture);
    return phasor_blur_check(&self->parent, prepare_focus(self, settings, edition, video, &map)) &&
           phasor_blur_check(&self->parent,
                             phb_focus_stream_run(self->stream, &view, &values->view, &view));
}

static gboolean focus_frame(PhasorBlur* blur, const GstStructure* settings, guint edition,
                            const Picture* picture) {
    PhasorFocus* self = (PhasorFocus*)blur;
    double range[2] = {0, 0};
    double at[2] = {0, 0};
    if (!read_pair(self, settings, "map-range", ':', range) ||
        !read_pair(self, settings, "focus-at", ',', at))
        return FALSE;

    const Period period = period_of(picture->frame->buffer, &GST_BASE_TRANSFORM(self)->segment);
    Deadline deadline =
        latency_deadline(&self->latency, period.start, whole_in(settings, "map-timeout"));
    TimedMap next = map_pad_take(&self->maps, period, deadline);
    gst_clear_object(&deadline.clock);
    GstVideoFrame mapped;
    const gboolean has_map =
        next.buffer != NULL && gst_video_frame_map(&mapped, &next.info, next.buffer, GST_MAP_READ);
    gst_clear_buffer(&next.buffer);  // A mapped frame has a reference of its own.
    if (!has_map) return blur_all(self, settings, edition, picture);

    Picture shown;
    gboolean done = find_picture(GST_ELEMENT(self), &mapped, &shown);
    if (done) {
        const MapValues values = map_reader_read(&self->reader, &shown, next.number,
                                                 whole_in(settings, "map-kind") == PHB_MAP_MASK);
        done = focus_by(self, settings, edition, picture, &values, range, at);
    }
    gst_video_frame_unmap(&mapped);
    return done;
}

static gboolean take_video_event(GstBaseTransform* transform, GstEvent* event) {
    map_pad_note(&((PhasorFocus*)transform)->maps, event);
    return GST_BASE_TRANSFORM_CLASS(phasor_focus_parent_class)->sink_event(transform, event);
}

static gboolean take_upstream_event(GstBaseTransform* transform, GstEvent* event) {
    PhasorFocus* self = (PhasorFocus*)transform;
    const GstEventType type = GST_EVENT_TYPE(event);
    // A sink that does not follow the clock never asks for the latency, but still passes this on.
    if (type == GST_EVENT_LATENCY) latency_doubt(&self->latency);
    if (type == GST_EVENT_SEEK || type == GST_EVENT_LATENCY)
        gst_pad_push_event(self->maps.pad, gst_event_ref(event));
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
    if (stops || change == GST_STATE_CHANGE_READY_TO_PAUSED) map_pad_reset(&self->maps, stops);
    const GstStateChangeReturn result =
        GST_ELEMENT_CLASS(phasor_focus_parent_class)->change_state(element, change);
    if (!stops) return result;
    drop_focus_stream(self);
    g_clear_pointer(&self->probed_at, g_free);
    self->seen.size = 0;
    map_reader_reset(&self->reader);
    latency_reset(&self->latency);
    return result;
}

static void finalize_focus(GObject* object) {
    map_pad_clear(&((PhasorFocus*)object)->maps);
    G_OBJECT_CLASS(phasor_focus_parent_class)->finalize(object);
}

static void phasor_focus_init(PhasorFocus* self) {
    map_pad_init(&self->maps, GST_ELEMENT(self));
    latency_init(&self->latency, GST_ELEMENT(self), GST_BASE_TRANSFORM_SINK_PAD(self),
                 self->maps.pad);
}

static void phasor_focus_class_init(PhasorFocusClass* type) {
    GObjectClass* object = G_OBJECT_CLASS(type);
    object->set_property = G_OBJECT_CLASS(phasor_focus_parent_class)->set_property;
    object->get_property = G_OBJECT_CLASS(phasor_focus_parent_class)->get_property;
    object->finalize = finalize_focus;
    install_focus_settings(object);

    static GstStaticPadTemplate map =
        GST_STATIC_PAD_TEMPLATE("map", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS(MAP_CAPS));
    GstElementClass* element = GST_ELEMENT_CLASS(type);
    gst_element_class_add_static_pad_template(element, &map);
    gst_element_class_set_static_metadata(element, "Depth of field", "Filter/Effect/Video",
                                          "Blurs video as a lens does, by a mask or a depth map",
                                          "The phasorblur project");
    element->change_state = change_state;

    GstBaseTransformClass* transform = GST_BASE_TRANSFORM_CLASS(type);
    transform->sink_event = take_video_event;
    transform->src_event = take_upstream_event;
    transform->query = answer;
    type->parent.filter = focus_frame;
}
