// Buffers that carry a GstVideoCropMeta.
#include "pipelines.hpp"

namespace phasorblur::gstreamer_test {
namespace {

/// Gives each buffer that reaches a pad of `it` the next of the crops, or else the last.
void crop_at(const Pipeline& pipeline, const char* pad_name, const std::vector<Rect>& crops) {
    const GstPadProbeCallback add_crop = [](GstPad*, GstPadProbeInfo* info, gpointer data) {
        auto& rest = *static_cast<std::vector<Rect>*>(data);
        info->data = gst_buffer_make_writable(GST_PAD_PROBE_INFO_BUFFER(info));
        GstVideoCropMeta* crop = gst_buffer_add_video_crop_meta(GST_PAD_PROBE_INFO_BUFFER(info));
        crop->x = rest[0].x;
        crop->y = rest[0].y;
        crop->width = rest[0].width;
        crop->height = rest[0].height;
        if (rest.size() > 1) rest.erase(rest.begin());
        return GST_PAD_PROBE_OK;
    };
    GstPad* pad = gst_element_get_static_pad(pipeline.named("it"), pad_name);
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, add_crop, new std::vector<Rect>(crops),
                      [](gpointer data) { delete static_cast<std::vector<Rect>*>(data); });
    gst_object_unref(pad);
}

/// The samples within a rectangle, and the rest. `cell` is the pixels that share their chroma.
std::pair<Frame, Frame> split(const Frame& frame, Point size, Point cell, Rect part) {
    std::pair<Frame, Frame> both;
    auto sample = frame.begin();
    for (Point step{1, 1}; sample != frame.end(); step = cell) {
        for (int y = 0; y < size.y / step.y; ++y) {
            for (int x = 0; x < size.x / step.x; ++x) {
                const Point own{x - part.x / step.x, y - part.y / step.y};
                const bool inside = own.x >= 0 && own.x < part.width / step.x && own.y >= 0 &&
                                    own.y < part.height / step.y;
                (inside ? both.first : both.second).push_back(*sample++);
            }
        }
    }
    return both;
}

}  // namespace

TEST_CASE("Both elements filter just the part of a frame that its crop shows") {
    const auto [format, own] = GENERATE(table<std::string, Format>({
        {"I420,colorimetry=bt709", eight_bits()},
        {"NV12,colorimetry=bt709", eight_bits()},
        {"UYVY,colorimetry=bt709", eight_bits(Yuv{{}, false, Subsampling::yuv422})},
        {"BGRx", eight_bits(std::nullopt)},
    }));
    const bool focus = GENERATE(false, true);
    CAPTURE(format, focus);
    const Point cell = own.yuv ? chroma_cell(own.yuv->subsampling) : Point{1, 1};
    const std::string source =
        " videotestsrc num-buffers=3 pattern=smpte ! "
        "video/x-raw,framerate=25/1,width=200,height=100,format=" +
        format;
    const std::vector<Rect> crops = {
        {0, 0, 200, 100}, {40, 30, width, height}, {7, 21, width, height}};
    const Pipeline pipeline(focus ? balls() + into_map + source + " ! phasorfocus name=it radius=9"
                                  : source + " ! phasorblur name=it radius=9");
    crop_at(pipeline, "sink", crops);
    const Frames result = pipeline.frames();
    const Frames sharp = Pipeline(source).frames();
    const Frames maps = Pipeline(balls()).frames();
    REQUIRE(result.size() == 3);
    for (int i = 1; i < 3; ++i) {
        CAPTURE(i);
        const auto [shown, hidden] = split(sharp[i], {200, 100}, cell, crops[i]);
        const auto [inside, outside] = split(result[i], {200, 100}, cell, crops[i]);
        CHECK(alike(inside, focus ? focused(shown, maps[i], {9}, ball_mask, own)
                                  : blurred(shown, {9}, own)));
        CHECK((outside == hidden));
    }
}

TEST_CASE("A map is just the part that its crop shows") {
    const std::string format = GENERATE("GRAY8", "I420,colorimetry=1:4:7:1");
    CAPTURE(format);
    const std::string source =
        " videotestsrc num-buffers=1 pattern=smpte ! video/x-raw,width=120,height=80,format=" +
        format;
    constexpr Rect crop{25, 9, 90, 50};
    const Pipeline pipeline(source + into_map + bars() + " ! phasorfocus name=it radius=9");
    crop_at(pipeline, "map", {crop});
    Frame luma = Pipeline(source).frames().at(0);
    luma.resize(120 * 80);
    const Frame shown = split(luma, {120, 80}, {1, 1}, crop).first;
    CHECK(alike(pipeline.frames().at(0), focused(Pipeline(bars()).frames()[0], shown, {9})));
}

TEST_CASE("A crop that lies outside its buffer is an error") {
    const std::string pad = GENERATE("sink", "map");
    const Pipeline pipeline(balls() + into_map + bars() + " ! phasorfocus name=it");
    crop_at(pipeline, pad.c_str(), {{0, 40, 20, 30}});
    CHECK_THAT(pipeline.error(), Catch::Contains("crop, 20 x 30 at 0,40"));
}

}  // namespace phasorblur::gstreamer_test
