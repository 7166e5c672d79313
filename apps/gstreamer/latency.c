#include "latency.h"

/// GST_CLOCK_TIME_NONE for no limit.
static GstClockTime allowance(int timeout, gboolean live) {
    if (timeout >= 0) return timeout * GST_MSECOND;
    return live ? (GstClockTime)(20 * GST_MSECOND) : GST_CLOCK_TIME_NONE;
}

/// Fails if the video's source cannot answer yet. A source of maps that cannot answer counts as not
/// live.
static gboolean ask_upstream(const Latency* self, Upstream* upstream) {
    *upstream = (Upstream){.most = GST_CLOCK_TIME_NONE};
    GstClockTime least, most;
    GstQuery* query = gst_query_new_latency();
    const gboolean known = gst_pad_peer_query(self->video, query);
    if (known) gst_query_parse_latency(query, &upstream->video_is_live, &least, &most);
    if (upstream->video_is_live) {
        upstream->least = least;
        upstream->most = most;
    }
    gst_query_unref(query);

    // The maps' maximum latency is ignored, since a lost map does not drop a frame.
    for (gsize i = 0; i < G_N_ELEMENTS(self->maps); ++i) {
        gboolean is_live = FALSE;
        query = gst_query_new_latency();
        if (gst_pad_peer_query(self->maps[i], query))
            gst_query_parse_latency(query, &is_live, &least, NULL);
        if (is_live) upstream->least = MAX(upstream->least, least);
        upstream->maps_are_live |= is_live;
        gst_query_unref(query);
    }
    return known;
}

/// A source of maps knows its latency only once it has caps.
static GstPadProbeReturn notice_caps(GstPad* pad G_GNUC_UNUSED, GstPadProbeInfo* info,
                                     gpointer self) {
    if (GST_EVENT_TYPE(GST_PAD_PROBE_INFO_EVENT(info)) == GST_EVENT_CAPS) latency_invalidate(self);
    return GST_PAD_PROBE_OK;
}

void latency_init(Latency* self, GstElement* element, GstPad* video, GstPad* maps, GstPad* masks) {
    *self = (Latency){.element = element, .video = video, .maps = {maps, masks}};
    GstPad* pads[] = {video, maps, masks};
    for (gsize i = 0; i < G_N_ELEMENTS(pads); ++i)
        gst_pad_add_probe(pads[i], GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, notice_caps, self, NULL);
}

void latency_reset(Latency* self) {
    GST_OBJECT_LOCK(self->element);
    self->upstream = (Upstream){0};
    self->asked = self->answered = FALSE;
    GST_OBJECT_UNLOCK(self->element);
}

void latency_invalidate(Latency* self) {
    GST_OBJECT_LOCK(self->element);
    self->asked = FALSE;
    GST_OBJECT_UNLOCK(self->element);
}

gboolean latency_answer(Latency* self, GstQuery* query, int timeout) {
    Upstream upstream;
    if (!ask_upstream(self, &upstream)) return FALSE;
    GST_OBJECT_LOCK(self->element);
    self->upstream = upstream;
    self->timeout = timeout;
    self->answered = TRUE;
    GST_OBJECT_UNLOCK(self->element);
    const gboolean live = upstream.video_is_live || upstream.maps_are_live;
    const GstClockTime wait = live ? allowance(timeout, live) : 0;
    gst_query_set_latency(
        query, live, upstream.least + wait,
        GST_CLOCK_TIME_IS_VALID(upstream.most) ? upstream.most + wait : upstream.most);
    return TRUE;
}

/// Once the pipeline has been told a latency, that holds until it asks again. Frames that waited
/// any longer would reach the sink too late.
static Upstream agreed_upstream(Latency* self, int timeout) {
    GST_OBJECT_LOCK(self->element);
    const gboolean asks = !self->asked;
    self->asked = TRUE;
    GST_OBJECT_UNLOCK(self->element);
    Upstream found;
    const gboolean known = asks && ask_upstream(self, &found);
    if (asks && !known) latency_invalidate(self);

    GST_OBJECT_LOCK(self->element);
    const gboolean outdated = self->answered && (timeout != self->timeout ||
                                                 (known && found.least != self->upstream.least));
    self->timeout = timeout;
    if (known) self->upstream.video_is_live = found.video_is_live;
    if (known && !self->answered) self->upstream = found;
    const Upstream agreed = self->upstream;
    GST_OBJECT_UNLOCK(self->element);
    if (outdated)
        gst_element_post_message(self->element, gst_message_new_latency(GST_OBJECT(self->element)));
    return agreed;
}

Deadline latency_deadline(Latency* self, GstClockTimeDiff start, int timeout) {
    const Upstream upstream = agreed_upstream(self, timeout);
    const GstClockTime wait = allowance(timeout, upstream.video_is_live);
    if (!GST_CLOCK_TIME_IS_VALID(wait)) return (Deadline){NULL, GST_CLOCK_TIME_NONE};

    const gboolean by_clock = upstream.video_is_live && GST_CLOCK_STIME_IS_VALID(start);
    GstClock* clock = by_clock ? gst_element_get_clock(self->element) : NULL;
    if (clock == NULL) {
        clock = gst_system_clock_obtain();
        return (Deadline){clock, gst_clock_get_time(clock) + wait};
    }
    // A frame cannot have been captured after it arrived, whatever its timestamp says.
    const GstClockTime stamped = gst_element_get_base_time(self->element) + MAX(start, 0);
    const GstClockTime now = gst_clock_get_time(clock);
    return (Deadline){clock, MIN(stamped, now) + upstream.least + wait};
}
