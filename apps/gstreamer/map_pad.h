// The pad by which maps arrive, on a thread of their own, and their matching to frames by time.
#pragma once

#include <gst/video/video.h>

/// In running time. Either may be GST_CLOCK_TIME_NONE.
typedef struct Period {
    GstClockTime start;
    GstClockTime duration;
} Period;
Period period_of(GstBuffer* buffer, const GstSegment* segment);

typedef struct TimedMap {
    GstBuffer* buffer;  ///< May be NULL.
    GstVideoInfo info;
    Period period;
    guint64 number;  ///< No other map of the pad has it.
} TimedMap;

typedef struct MapPad {
    GstPad* pad;
    GMutex lock;
    GCond changed;

    // The maps' thread's.
    GstVideoInfo info;
    GstSegment segment;
    guint64 maps_received;

    // Under the lock.
    TimedMap waiting;  ///< The maps' thread blocks until this one has been taken.
    TimedMap latest;
    GstClockTime silent_until;  ///< No map will start before this.
    gboolean maps_flushing;
    gboolean maps_ended;
    gboolean video_flushing;
    gboolean video_ended;
} MapPad;

/// Adds the pad to the element, from its template "map".
void map_pad_init(MapPad* self, GstElement* element);
void map_pad_clear(MapPad* self);
/// Forgets all maps. While it is stopped, nothing waits.
void map_pad_reset(MapPad* self, gboolean stopped);
/// Is told of each event on the video's pad.
void map_pad_note(MapPad* self, GstEvent* event);

/// The latest map that starts by the middle of a frame, with a reference to its buffer. It waits up
/// to `timeout` microseconds for the frame's own, or with -1 for as long as that may still come.
TimedMap map_pad_take(MapPad* self, Period frame, gint64 timeout);
