#include "map_pad.h"

Period period_of(GstBuffer* buffer, const GstSegment* segment) {
    const gboolean timed = segment->format == GST_FORMAT_TIME && GST_BUFFER_PTS_IS_VALID(buffer);
    const GstClockTime start = timed ? MAX(GST_BUFFER_PTS(buffer), segment->start) : 0;
    return (Period){
        timed ? gst_segment_to_running_time(segment, GST_FORMAT_TIME, start) : GST_CLOCK_TIME_NONE,
        GST_BUFFER_DURATION(buffer)};
}

static void forget_maps(MapPad* self) {
    gst_clear_buffer(&self->waiting.buffer);
    gst_clear_buffer(&self->latest.buffer);
    self->silent_until = 0;
    self->maps_ended = FALSE;
}

static GstFlowReturn receive_map(GstPad* pad, GstObject* parent G_GNUC_UNUSED, GstBuffer* buffer) {
    MapPad* self = gst_pad_get_element_private(pad);
    g_mutex_lock(&self->lock);
    while (self->waiting.buffer != NULL && !self->maps_flushing && !self->video_ended)
        g_cond_wait(&self->changed, &self->lock);
    const GstFlowReturn flow = self->maps_flushing        ? GST_FLOW_FLUSHING
                               : self->video_ended        ? GST_FLOW_EOS
                               : self->info.finfo == NULL ? GST_FLOW_NOT_NEGOTIATED
                                                          : GST_FLOW_OK;
    if (flow == GST_FLOW_OK) {
        self->waiting = (TimedMap){gst_buffer_ref(buffer), self->info,
                                   period_of(buffer, &self->segment), ++self->maps_received};
        g_cond_broadcast(&self->changed);
    }
    g_mutex_unlock(&self->lock);
    gst_buffer_unref(buffer);
    return flow;
}

/// No event of the maps goes further.
static gboolean receive_event(GstPad* pad, GstObject* parent G_GNUC_UNUSED, GstEvent* event) {
    MapPad* self = gst_pad_get_element_private(pad);
    gboolean accepted = TRUE;
    GstCaps* caps;
    GstClockTime start, duration;
    g_mutex_lock(&self->lock);
    switch (GST_EVENT_TYPE(event)) {
        case GST_EVENT_CAPS:
            gst_event_parse_caps(event, &caps);
            accepted = gst_video_info_from_caps(&self->info, caps);
            break;
        case GST_EVENT_SEGMENT:
            gst_event_copy_segment(event, &self->segment);
            break;
        case GST_EVENT_GAP:
            gst_event_parse_gap(event, &start, &duration);
            if (self->segment.format != GST_FORMAT_TIME) break;
            start += GST_CLOCK_TIME_IS_VALID(duration) ? duration : 0;
            self->silent_until =
                gst_segment_to_running_time(&self->segment, GST_FORMAT_TIME, start);
            break;
        case GST_EVENT_STREAM_START:
        case GST_EVENT_EOS:
            self->maps_ended = GST_EVENT_TYPE(event) == GST_EVENT_EOS;
            break;
        case GST_EVENT_FLUSH_START:
            self->maps_flushing = TRUE;
            break;
        case GST_EVENT_FLUSH_STOP:
            self->maps_flushing = self->video_ended = FALSE;
            forget_maps(self);
            break;
        default:
            break;
    }
    g_cond_broadcast(&self->changed);
    g_mutex_unlock(&self->lock);
    gst_event_unref(event);
    return accepted;
}

/// Maps may have any strides and a crop, so their source need not copy them.
static gboolean receive_query(GstPad* pad, GstObject* parent, GstQuery* query) {
    if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION)
        return gst_pad_query_default(pad, parent, query);
    gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, NULL);
    gst_query_add_allocation_meta(query, GST_VIDEO_CROP_META_API_TYPE, NULL);
    return TRUE;
}

static void notice_unlinking(GstPad* pad, GstPad* peer G_GNUC_UNUSED, gpointer data G_GNUC_UNUSED) {
    MapPad* self = gst_pad_get_element_private(pad);
    g_mutex_lock(&self->lock);
    g_cond_broadcast(&self->changed);
    g_mutex_unlock(&self->lock);
}

void map_pad_init(MapPad* self, GstElement* element) {
    g_mutex_init(&self->lock);
    g_cond_init(&self->changed);
    self->pad = gst_pad_new_from_template(gst_element_get_pad_template(element, "map"), "map");
    gst_pad_set_element_private(self->pad, self);
    gst_pad_set_chain_function(self->pad, receive_map);
    gst_pad_set_event_function(self->pad, receive_event);
    gst_pad_set_query_function(self->pad, receive_query);
    g_signal_connect(self->pad, "unlinked", G_CALLBACK(notice_unlinking), NULL);
    gst_element_add_pad(element, self->pad);
}

void map_pad_clear(MapPad* self) {
    forget_maps(self);
    g_cond_clear(&self->changed);
    g_mutex_clear(&self->lock);
}

void map_pad_reset(MapPad* self, gboolean stopped) {
    g_mutex_lock(&self->lock);
    forget_maps(self);
    self->maps_flushing = self->video_flushing = stopped;
    self->video_ended = FALSE;
    g_cond_broadcast(&self->changed);
    g_mutex_unlock(&self->lock);
}

void map_pad_note(MapPad* self, GstEvent* event) {
    const GstEventType type = GST_EVENT_TYPE(event);
    g_mutex_lock(&self->lock);
    if (type == GST_EVENT_FLUSH_START || type == GST_EVENT_FLUSH_STOP)
        self->video_flushing = type == GST_EVENT_FLUSH_START;
    if (type == GST_EVENT_EOS || type == GST_EVENT_FLUSH_STOP || type == GST_EVENT_STREAM_START)
        self->video_ended = type == GST_EVENT_EOS;
    g_cond_broadcast(&self->changed);
    g_mutex_unlock(&self->lock);
}

/// Moves on through the maps that have come, and says whether a later one could suit the frame.
static gboolean catch_up(MapPad* self, Period frame) {
    const GstClockTime length = GST_CLOCK_TIME_IS_VALID(frame.duration) ? frame.duration : 1;
    const GstClockTime middle = frame.start + length / 2;
    if (self->waiting.buffer != NULL) {
        // Without times, each frame takes one map.
        const gboolean timed = GST_CLOCK_TIME_IS_VALID(frame.start) &&
                               GST_CLOCK_TIME_IS_VALID(self->waiting.period.start);
        if (timed && self->waiting.period.start > middle) return FALSE;
        gst_clear_buffer(&self->latest.buffer);
        self->latest = self->waiting;
        self->waiting.buffer = NULL;
        g_cond_broadcast(&self->changed);
        if (!timed) return FALSE;
        const Period own = self->latest.period;
        self->silent_until =
            own.start + (GST_CLOCK_TIME_IS_VALID(own.duration) ? own.duration : length);
    }
    if (GST_CLOCK_TIME_IS_VALID(frame.start) && self->silent_until > middle) return FALSE;
    return !self->maps_ended && !self->video_flushing && gst_pad_is_linked(self->pad);
}

TimedMap map_pad_take(MapPad* self, Period frame, gint64 timeout) {
    const gint64 deadline = g_get_monotonic_time() + timeout;
    g_mutex_lock(&self->lock);
    while (catch_up(self, frame)) {
        if (timeout < 0) {
            g_cond_wait(&self->changed, &self->lock);
        } else if (!g_cond_wait_until(&self->changed, &self->lock, deadline)) {
            break;
        }
    }
    const TimedMap map = self->latest;
    if (map.buffer != NULL) gst_buffer_ref(map.buffer);
    g_mutex_unlock(&self->lock);
    return map;
}
