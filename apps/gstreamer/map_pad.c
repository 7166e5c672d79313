#include "map_pad.h"

/// The length of the queue of maps. A frame that is past its deadline can use only maps that are
/// queued, so with a shorter queue, maps that arrive faster than frames would fall ever further
/// behind.
enum { most_waiting = 8 };

static GstClockTimeDiff running_time_of(const GstSegment* segment, GstClockTime time) {
    if (segment->format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID(time))
        return GST_CLOCK_STIME_NONE;
    guint64 size;
    const int sign = gst_segment_to_running_time_full(segment, GST_FORMAT_TIME, time, &size);
    return sign == 0 ? GST_CLOCK_STIME_NONE : sign * (GstClockTimeDiff)size;
}

/// The segment's rate scales the duration, and in reverse the end comes first.
static Period period_from(const GstSegment* segment, GstClockTime time, GstClockTime duration) {
    const GstClockTimeDiff first = running_time_of(segment, time);
    if (!GST_CLOCK_STIME_IS_VALID(first) || !GST_CLOCK_TIME_IS_VALID(duration))
        return (Period){first, GST_CLOCK_STIME_NONE};
    const GstClockTimeDiff last = running_time_of(segment, time + duration);
    return (Period){MIN(first, last), MAX(first, last)};
}

Period period_of(GstBuffer* buffer, const GstSegment* segment) {
    return period_from(segment, GST_BUFFER_PTS(buffer), GST_BUFFER_DURATION(buffer));
}

static void wake_all(MapPad* self) {
    g_cond_broadcast(&self->changed);
    if (self->alarm != NULL) gst_clock_id_unschedule(self->alarm);
}

/// Makes the oldest waiting map the latest.
static void advance(MapPad* self) {
    TimedMap* next = g_queue_pop_head(&self->waiting);
    gst_clear_buffer(&self->latest.buffer);
    self->latest = *next;
    g_free(next);
    g_cond_broadcast(&self->changed);
}

static void forget_maps(MapPad* self) {
    while (!g_queue_is_empty(&self->waiting)) advance(self);
    gst_clear_buffer(&self->latest.buffer);
    self->silent_until = GST_CLOCK_STIME_NONE;
    self->maps_ended = FALSE;
}

/// Maps without times are taken one to a frame, so more of them would only add delay.
static gboolean is_full(MapPad* self) {
    const TimedMap* last = g_queue_peek_tail(&self->waiting);
    return self->waiting.length >= most_waiting ||
           (last != NULL && !GST_CLOCK_STIME_IS_VALID(last->period.start));
}

static GstFlowReturn receive_map(GstPad* pad, GstObject* parent G_GNUC_UNUSED, GstBuffer* buffer) {
    MapPad* self = gst_pad_get_element_private(pad);
    g_mutex_lock(&self->lock);
    while (is_full(self) && !self->maps_flushing && !self->video_ended)
        g_cond_wait(&self->changed, &self->lock);
    const GstFlowReturn flow = self->maps_flushing        ? GST_FLOW_FLUSHING
                               : self->video_ended        ? GST_FLOW_EOS
                               : self->info.finfo == NULL ? GST_FLOW_NOT_NEGOTIATED
                                                          : GST_FLOW_OK;
    if (flow == GST_FLOW_OK) {
        TimedMap* map = g_new(TimedMap, 1);
        *map = (TimedMap){gst_buffer_ref(buffer), self->info, period_of(buffer, &self->segment),
                          ++self->maps_received};
        g_queue_push_tail(&self->waiting, map);
        self->silent_until = map->period.end;
        wake_all(self);
    }
    g_mutex_unlock(&self->lock);
    gst_buffer_unref(buffer);
    return flow;
}

/// Events on a map's pad are not forwarded.
static gboolean receive_event(GstPad* pad, GstObject* parent G_GNUC_UNUSED, GstEvent* event) {
    MapPad* self = gst_pad_get_element_private(pad);
    gboolean accepted = TRUE;
    GstCaps* caps;
    GstClockTime start, duration;
    Period gap;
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
            gap = period_from(&self->segment, start, duration);
            self->silent_until = MAX(gap.start, gap.end);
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
    wake_all(self);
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
    wake_all(self);
    g_mutex_unlock(&self->lock);
}

void map_pad_init(MapPad* self, GstElement* element, const char* name) {
    g_mutex_init(&self->lock);
    g_cond_init(&self->changed);
    self->pad = gst_pad_new_from_template(gst_element_get_pad_template(element, name), name);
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
    wake_all(self);
    g_mutex_unlock(&self->lock);
}

void map_pad_note(MapPad* self, GstEvent* event) {
    const GstEventType type = GST_EVENT_TYPE(event);
    g_mutex_lock(&self->lock);
    if (type == GST_EVENT_FLUSH_START || type == GST_EVENT_FLUSH_STOP)
        self->video_flushing = type == GST_EVENT_FLUSH_START;
    if (type == GST_EVENT_EOS || type == GST_EVENT_FLUSH_STOP || type == GST_EVENT_STREAM_START)
        self->video_ended = type == GST_EVENT_EOS;
    wake_all(self);
    g_mutex_unlock(&self->lock);
}

/// Advances to the best queued map for the frame, and returns whether a better one could still
/// arrive.
static gboolean catch_up(MapPad* self, Period frame) {
    const gboolean timed = GST_CLOCK_STIME_IS_VALID(frame.start);
    const GstClockTimeDiff length =
        GST_CLOCK_STIME_IS_VALID(frame.end) ? frame.end - frame.start : 1;
    const GstClockTimeDiff middle = frame.start + length / 2;
    for (const TimedMap* next; (next = g_queue_peek_head(&self->waiting)) != NULL;) {
        // Without times, each frame takes one map.
        const gboolean by_time = timed && GST_CLOCK_STIME_IS_VALID(next->period.start);
        if (by_time && next->period.start > middle) return FALSE;
        advance(self);
        if (!by_time) return FALSE;
        // A map with no duration lasts as long as a frame.
        if (!GST_CLOCK_STIME_IS_VALID(self->latest.period.end))
            self->silent_until = MAX(self->silent_until, self->latest.period.start + length);
    }
    if (timed && self->silent_until > middle) return FALSE;
    return !self->maps_ended && !self->video_flushing && gst_pad_is_linked(self->pad);
}

/// Releases the lock until something changes. Returns FALSE once the deadline has come.
static gboolean wait_for_change(MapPad* self, Deadline deadline) {
    if (deadline.clock == NULL) {
        g_cond_wait(&self->changed, &self->lock);
        return TRUE;
    }
    if (gst_clock_get_time(deadline.clock) >= deadline.time) return FALSE;
    GstClockID alarm = self->alarm = gst_clock_new_single_shot_id(deadline.clock, deadline.time);
    g_mutex_unlock(&self->lock);
    const GstClockReturn result = gst_clock_id_wait(alarm, NULL);
    g_mutex_lock(&self->lock);
    g_clear_pointer(&self->alarm, gst_clock_id_unref);
    return result == GST_CLOCK_UNSCHEDULED;
}

TimedMap map_pad_take(MapPad* self, Period frame, Deadline deadline) {
    g_mutex_lock(&self->lock);
    for (gboolean in_time = TRUE; catch_up(self, frame) && in_time;)
        in_time = wait_for_change(self, deadline);
    const TimedMap map = self->latest;
    if (map.buffer != NULL) gst_buffer_ref(map.buffer);
    g_mutex_unlock(&self->lock);
    return map;
}
