// The pad by which maps arrive, on a thread of their own, and their matching to frames by time.
#pragma once

#include <gst/video/video.h>

#include "latency.h"

/// In running time, which is negative before the segment. Either may be GST_CLOCK_STIME_NONE.
typedef struct Period {
    GstClockTimeDiff start;
    GstClockTimeDiff end;
} Period;
Period period_of(GstBuffer* buffer, const GstSegment* segment);

typedef struct TimedMap {
    GstBuffer* buffer;  ///< May be NULL.
    GstVideoInfo info;
    Period period;
    guint64 number;  ///< A serial number, unique on this pad.
} TimedMap;

typedef struct MapPad {
    GstPad* pad;
    GMutex lock;
    GCond changed;

    // Only the maps' thread uses these.
    GstVideoInfo info;
    GstSegment segment;
    guint64 maps_received;

    // Under the lock.
    GQueue waiting;  ///< Of TimedMaps, the oldest first. The maps' thread blocks while it is full.
    TimedMap latest;
    GstClockTimeDiff silent_until;  ///< No further map will start before this.
    GstClockID alarm;               ///< What a frame is waiting on, if it has a deadline.
    gboolean maps_flushing;
    gboolean maps_ended;
    gboolean video_flushing;
    gboolean video_ended;
} MapPad;

/// Adds the pad to the element, from its template of this name.
void map_pad_init(MapPad* self, GstElement* element, const char* name);
void map_pad_clear(MapPad* self);
/// Forgets all maps. While it is stopped, nothing waits.
void map_pad_reset(MapPad* self, gboolean stopped);
/// Call it with each event on the video's pad.
void map_pad_note(MapPad* self, GstEvent* event);

/// The latest map that starts by the middle of a frame, with a reference to its buffer. It waits
/// for the frame's own map until the deadline, or until that can no longer arrive.
TimedMap map_pad_take(MapPad* self, Period frame, Deadline deadline);
