// Which map a frame gets, and how long it waits for that.
#include <gst/check/gstharness.h>

#include <array>
#include <chrono>
#include <future>

#include "pipelines.hpp"

namespace phasorblur::gstreamer_test {
namespace {

constexpr GstClockTime ms = GST_MSECOND;
constexpr GstClockTime sixtieth = GST_SECOND / 60;

/// A phasorfocus between live sources, on a clock that moves only when it is told to or waited on.
/// Each map is a number n: it keeps just the nth band of the picture sharp.
class Call {
public:
    static constexpr int no_map = -1;

    Call(GstClockTime video_latency, GstClockTime map_latency) {
        gst_init(nullptr, nullptr);
        video_ = gst_harness_new_with_padnames("phasorfocus", "sink", "src");
        maps_ = gst_harness_new_with_element(element(), "map", nullptr);
        clock_ = gst_harness_get_testclock(video_);
        gst_element_set_clock(element(), GST_CLOCK(clock_));
        gst_element_set_base_time(element(), base_time);
        gst_test_clock_set_time(clock_, base_time);
        bus_ = gst_bus_new();
        gst_element_set_bus(element(), bus_);
        g_object_set(element(), "radius", 3.0, "threads", 1, nullptr);
        gst_harness_set_upstream_latency(video_, video_latency);
        gst_harness_set_src_caps_str(video_, map_caps("GRAY8").c_str());
        start_maps(map_latency);
    }
    Call(const Call&) = delete;
    Call& operator=(const Call&) = delete;
    ~Call() {
        gst_harness_teardown(maps_);
        gst_harness_teardown(video_);
        gst_object_unref(clock_);
        gst_object_unref(bus_);
    }

    [[nodiscard]] GstElement* element() const { return video_->element; }
    /// In running time.
    [[nodiscard]] GstClockTime now() const {
        return gst_clock_get_time(GST_CLOCK(clock_)) - base_time;
    }
    void pass_to(GstClockTime time) const {
        gst_test_clock_set_time(clock_, base_time + std::max(time, now()));
    }

    /// As a pipeline asks for it.
    [[nodiscard]] GstClockTime latency() const { return gst_harness_query_latency(video_); }
    [[nodiscard]] bool posted_latency() const {
        GstMessage* message = gst_bus_pop_filtered(bus_, GST_MESSAGE_LATENCY);
        if (message != nullptr) gst_message_unref(message);
        return message != nullptr;
    }
    void start_maps(GstClockTime latency) {
        gst_harness_set_upstream_latency(maps_, latency);
        const std::string caps = map_caps("GRAY8") + ",start=" + std::to_string(++starts_);
        gst_harness_set_src_caps_str(maps_, caps.c_str());
    }
    void set_rate(double rate) const {
        GstSegment segment;
        gst_segment_init(&segment, GST_FORMAT_TIME);
        segment.rate = rate;
        segment.stop = GST_SECOND;
        for (GstHarness* input : {video_, maps_})
            gst_harness_push_event(input, gst_event_new_segment(&segment));
    }

    void push_map(int number, GstClockTime time, GstClockTime duration = sixtieth) const {
        const Painter mask = [&](int, int x, int) { return x / band == number ? 255 : 0; };
        REQUIRE(push(maps_, painted(map_caps("GRAY8"), mask), time, duration) == GST_FLOW_OK);
    }

    /// Returns the number of the map that the frame got. If the frame waits, `meanwhile` runs, or
    /// without one the clock moves on to the end of the wait.
    int push_frame(GstClockTime time, const std::function<void()>& meanwhile = {}) const {
        GstBuffer* board =
            painted(map_caps("GRAY8"), [](int, int x, int y) { return (x + y) % 2 * 200; });
        auto flow = std::async(std::launch::async, push, video_, board, time, sixtieth);
        for (bool waited = false;
             flow.wait_for(std::chrono::milliseconds(1)) != std::future_status::ready;) {
            if (gst_test_clock_peek_id_count(clock_) == 0) continue;
            if (meanwhile && !waited) {
                meanwhile();
            } else {
                gst_test_clock_crank(clock_);
            }
            waited = true;
        }
        REQUIRE(flow.get() == GST_FLOW_OK);
        GstBuffer* result = gst_harness_try_pull(video_);
        REQUIRE(result != nullptr);
        std::array<guint8, 90> row{};
        gst_buffer_extract(result, 0, row.data(), row.size());
        gst_buffer_unref(result);
        for (int x = band / 2; x < 90; x += band) {
            if (std::abs(row[x] - row[x + 1]) > 150) return x / band;
        }
        return no_map;
    }

private:
    static constexpr GstClockTime base_time = 7 * GST_SECOND;
    static constexpr int band = 10;

    static GstFlowReturn push(GstHarness* input, GstBuffer* buffer, GstClockTime time,
                              GstClockTime duration) {
        GST_BUFFER_PTS(buffer) = time;
        GST_BUFFER_DURATION(buffer) = duration;
        return gst_harness_push(input, buffer);
    }

    GstHarness* video_;
    GstHarness* maps_;
    GstTestClock* clock_;
    GstBus* bus_;
    int starts_ = 0;
};

}  // namespace

TEST_CASE("Each frame gets the map of its time, or the last, or else is all blurred") {
    constexpr int none = -1;
    const auto [source, rate, delay, wanted] =
        GENERATE_COPY(table<std::string, std::string, std::string, std::vector<int>>({
            {"num-buffers=3", "25/1", " ! identity sleep-time=50000", {0, 1, 2}},
            {"num-buffers=9", "75/1", "", {1, 4, 7}},
            {"num-buffers=2", "10/1", "", {0, 0, 1}},
            {"num-buffers=1", "25/1", "", {0, 0, 0}},
            {"num-buffers=2 timestamp-offset=40000000", "25/1", "", {none, 0, 1}},
            {"num-buffers=0", "25/1", "", {none, none, none}},
        }));
    CAPTURE(source, rate);
    const Frames sharp = Pipeline(bars()).frames();
    const Frames maps = Pipeline(balls(source, rate)).frames();
    const Frames result = Pipeline(balls(source, rate) + delay + into_map + bars() +
                                   " ! phasorfocus name=it radius=9")
                              .frames();
    REQUIRE(result.size() == 3);
    for (int i = 0; i < 3; ++i)
        CHECK(alike(result[i], wanted[i] == none ? blurred(sharp[i], {9})
                                                 : focused(sharp[i], maps[wanted[i]], {9})));
}

TEST_CASE("Video does not stall or drop frames for a map that never comes") {
    const auto [maps, source, options] = GENERATE(table<std::string, std::string, std::string>({
        {"", "num-buffers=3", ""},
        {"appsrc ! it.map ", "num-buffers=3 is-live=true", ""},
        {"appsrc ! it.map ", "num-buffers=3", " map-timeout=5"},
    }));
    const Frames result = Pipeline(maps + video("format=I420,colorimetry=bt709", source) +
                                   " ! phasorfocus name=it" + options)
                              .frames();
    REQUIRE(result.size() == 3);
    CHECK(alike(result[2], blurred(Pipeline(video()).frames()[2], {16})));
}

TEST_CASE("A seek also seeks the maps") {
    const auto text = [](const std::string& length) {
        return balls(length) + into_map + video("format=I420", length + " pattern=smpte100") +
               " ! phasorfocus name=it";
    };
    const Frames wanted = Pipeline(text("num-buffers=3")).frames();
    const Pipeline endless(text(""));
    for (int round = 0; round < 2; ++round) {
        endless.seek_first_frames(3);
        const Frames result = endless.frames();
        REQUIRE(result.size() == 3);
        CHECK((result == wanted));
    }
}

TEST_CASE("Every frame of 60 a second leaves on time when maps are slow, and when they stop") {
    Call call(sixtieth, 0);
    const GstClockTime latency = call.latency();
    REQUIRE(latency == sixtieth + 20 * ms);
    int latest = Call::no_map;
    for (int i = 0; i < 120; ++i) {
        CAPTURE(i);
        const GstClockTime time = i * sixtieth;
        call.pass_to(time + sixtieth);
        // For a second, the segmenter takes every twelfth frame and spends 200 ms on it.
        if (i % 12 == 0 && i > 0 && i <= 60) call.push_map(++latest, time - 12 * sixtieth);
        REQUIRE(call.push_frame(time) == latest);
        REQUIRE(call.now() == time + latency);
    }
}

TEST_CASE("A sink that drops late frames gets them all when maps are slow or stop") {
    const std::string maps = GENERATE("", " ! valve drop=true");
    CAPTURE(maps);
    // Waits that added up would make the last frame half a minute late.
    const Pipeline pipeline(
        "videotestsrc is-live=true num-buffers=60 ! "
        "video/x-raw,format=I420,width=64,height=48,framerate=60/1 ! tee name=camera "
        "camera. ! queue leaky=downstream max-size-buffers=1 ! identity sleep-time=200000" +
        maps + into_map + "camera. ! queue ! phasorfocus name=it radius=4 map-timeout=600");
    g_object_set(pipeline.named("sink"), "sync", TRUE, "max-lateness", 8 * GST_SECOND, nullptr);
    CHECK(pipeline.frames().size() == 60);
}

TEST_CASE("A live frame waits as long as the slower input takes, and leaves when its map comes") {
    const auto [video_latency, map_latency] =
        GENERATE(table<GstClockTime, GstClockTime>({{10 * ms, 100 * ms}, {100 * ms, 10 * ms}}));
    const Call call(video_latency, map_latency);
    // A sink that does not follow the clock never asks.
    if (GENERATE(false, true)) CHECK(call.latency() == 120 * ms);
    call.pass_to(video_latency);
    CHECK(call.push_frame(0, [&] {
        call.pass_to(119 * ms);
        call.push_map(3, 0);
    }) == 3);
    CHECK(call.now() == 119 * ms);
    CHECK(call.push_frame(sixtieth) == 3);
    CHECK(call.now() == sixtieth + 120 * ms);
}

TEST_CASE("A change of latency is announced, and counts once the pipeline has asked") {
    Call call(0, 0);
    CHECK(call.latency() == 20 * ms);
    call.push_frame(0);
    CHECK(!call.posted_latency());

    call.start_maps(50 * ms);
    call.push_frame(sixtieth);
    CHECK(call.now() == sixtieth + 20 * ms);
    CHECK(call.posted_latency());
    CHECK(call.latency() == 70 * ms);
    call.push_frame(2 * sixtieth);
    CHECK(call.now() == 2 * sixtieth + 70 * ms);
    CHECK(!call.posted_latency());

    g_object_set(call.element(), "map-timeout", 40, nullptr);
    call.push_frame(3 * sixtieth);
    CHECK(call.now() == 3 * sixtieth + 90 * ms);
    CHECK(call.posted_latency());
}

TEST_CASE("A live frame that is stamped in the future waits no longer than the latency") {
    const Call call(5 * ms, 0);
    call.push_frame(3600 * GST_SECOND);
    CHECK(call.now() == 25 * ms);
}

TEST_CASE("A frame that is past its deadline gets the best of the maps that have come") {
    const Call call(0, 0);
    call.pass_to(GST_SECOND);
    for (int i = 0; i < 6; ++i) call.push_map(i, i * sixtieth / 3, sixtieth / 3);
    CHECK(call.push_frame(0) == 1);
    CHECK(call.push_frame(sixtieth) == 4);
    CHECK(call.now() == GST_SECOND);
}

TEST_CASE("Each frame waits for its own map at any playback rate") {
    const double rate = GENERATE(4.0, 0.25, -1.0, -4.0);
    const bool maps_lead = GENERATE(false, true);
    CAPTURE(rate, maps_lead);
    const Call call(0, 0);
    call.set_rate(rate);
    const auto time_of = [&](int i) { return (rate > 0 ? i : 59 - i) * sixtieth; };
    for (int i = 0; i < 5 && maps_lead; ++i) call.push_map(i, time_of(i));
    for (int i = 0; i < 5; ++i)
        CHECK(call.push_frame(time_of(i), [&] { call.push_map(i, time_of(i)); }) == i);
}

}  // namespace phasorblur::gstreamer_test
