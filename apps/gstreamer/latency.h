// How long a frame may wait for its map, and the latency that this gives a live pipeline.
#pragma once

#include <gst/gst.h>

/// With no clock there is no limit. Whoever gets one owns the reference to its clock.
typedef struct Deadline {
    GstClock* clock;
    GstClockTime time;
} Deadline;

/// The upstream answers to the latency query.
typedef struct Upstream {
    gboolean video_is_live;
    gboolean maps_are_live;
    GstClockTime least;  ///< The latency of the slowest live input.
    GstClockTime most;   ///< How long live video can be held up, or GST_CLOCK_TIME_NONE.
} Upstream;

typedef struct Latency {
    GstElement* element;
    GstPad* video;
    GstPad* maps[2];

    // Under the element's lock.
    Upstream upstream;  ///< The values that deadlines use.
    int timeout;        ///< As it was in the last answer or latency message.
    gboolean asked;     ///< Whether the sources have been asked since they last changed.
    gboolean answered;  ///< Whether the pipeline has been told a latency.
} Latency;

void latency_init(Latency* self, GstElement* element, GstPad* video, GstPad* maps, GstPad* masks);
void latency_reset(Latency* self);
/// Makes the next frame ask the sources again.
void latency_invalidate(Latency* self);
/// Answers a latency query from downstream. `timeout` is in milliseconds, or -1 for the default.
gboolean latency_answer(Latency* self, GstQuery* query, int timeout);
/// For the frame that starts at this running time, which may be GST_CLOCK_STIME_NONE. A live frame
/// is due on the pipeline's clock, so that waits do not add up. Any other may wait `timeout` from
/// now. If the latency is no longer what was reported, this posts a latency message.
Deadline latency_deadline(Latency* self, GstClockTimeDiff start, int timeout);
