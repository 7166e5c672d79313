// How phasorfocus reads the values of its maps.
#include "pipelines.hpp"

namespace phasorblur::gstreamer_test {
namespace {

/// The bars, with one painted map for each frame.
Frames with_maps(const std::string& format, const std::vector<Painter>& maps,
                 const std::string& options = "") {
    const Pipeline pipeline("appsrc name=maps format=time caps=\"" + map_caps(format) + "\"" +
                            into_map + bars(static_cast<int>(maps.size())) +
                            " ! phasorfocus name=it radius=9 " + options);
    GstAppSrc* source = GST_APP_SRC(pipeline.named("maps"));
    for (std::size_t i = 0; i < maps.size(); ++i) {
        GstBuffer* buffer = painted(map_caps(format), maps[i]);
        GST_BUFFER_PTS(buffer) = i * 40 * GST_MSECOND;
        gst_app_src_push_buffer(source, buffer);
    }
    gst_app_src_end_of_stream(source);
    Frames result = pipeline.frames();
    REQUIRE(result.size() == maps.size());
    return result;
}

Frame with_map(const std::string& format, const Painter& map, const std::string& options = "") {
    return with_maps(format, {map}, options)[0];
}

Painter flat(int code) {
    return [=](int, int, int) { return code; };
}

/// A block on the left, and a strip beside it that is a third of the way from black to white.
Painter subject(int black, int white) {
    return [=](int, int x, int y) {
        return y < 10 || x > 60 ? black : x > 40 ? black + (white - black) / 3 : white;
    };
}

Painter cut_out(const Painter& colour, const Painter& alpha) {
    return [=](int c, int x, int y) { return (c == 3 ? alpha : colour)(c, x, y); };
}

}  // namespace

TEST_CASE("A map in YUV or RGB means what the same map in grey does") {
    const auto [format, black, white, largest] = GENERATE(table<std::string, int, int, int>({
        {"I420,colorimetry=bt601", 16, 235, 255},
        {"NV12,colorimetry=bt709", 16, 235, 255},
        {"UYVY,colorimetry=bt601", 16, 235, 255},
        {"Y444,colorimetry=1:4:7:1", 0, 255, 255},
        {"P010_10LE,colorimetry=bt709", 64, 940, 1023},
        {"I422_10LE,colorimetry=1:4:7:1", 0, 1023, 1023},
        {"Y444_16LE,colorimetry=bt709", 16 << 8, 235 << 8, 65535},
        {"AYUV,colorimetry=bt709", 16, 235, 255},
        {"BGR", 0, 255, 255},
        {"RGBA", 0, 255, 255},
        {"ARGB64", 0, 65535, 65535},
    }));
    const bool deep = largest > 255;
    const std::string options = GENERATE_COPY(
        std::string(), "map-kind=disparity " + std::string(deep ? "focus=21845" : "focus=85"));
    CAPTURE(format, options);
    const Frame result = with_map(format, cut_out(subject(black, white), flat(largest)), options);
    CHECK((result ==
           with_map(deep ? "GRAY16_LE" : "GRAY8", subject(0, deep ? 65535 : 255), options)));
}

TEST_CASE("A converter does not reduce a map's bit depth to 8") {
    const std::string format = GENERATE("GRAY16_BE", "RGBA64_BE", "GBR_12LE", "v210");
    CAPTURE(format);
    const Pipeline pipeline("videotestsrc num-buffers=1 ! video/x-raw,format=" + format +
                            " ! videoconvert" + into_map + bars() + " ! phasorfocus name=it");
    REQUIRE(pipeline.frames().size() == 3);
    GstPad* pad = gst_element_get_static_pad(pipeline.named("it"), "map");
    GstCaps* caps = gst_pad_get_current_caps(pad);
    GstVideoInfo info;
    REQUIRE(gst_video_info_from_caps(&info, caps));
    CHECK(GST_VIDEO_INFO_COMP_DEPTH(&info, 0) > 8);
    gst_caps_unref(caps);
    gst_object_unref(pad);
}

TEST_CASE("A mask is the alpha from the first map that is not opaque") {
    const std::string format = GENERATE("RGBA", "ABGR", "A420", "AYUV");
    CAPTURE(format);
    const Painter stripes = [](int, int x, int) { return x / 8 % 2 * 255; };
    const std::vector<Painter> masks = {subject(0, 255), flat(255), flat(0)};
    const Frames result = with_maps(format, {cut_out(stripes, masks[0]), cut_out(stripes, masks[1]),
                                             cut_out(stripes, masks[2])});
    CHECK((result == with_maps("GRAY8", masks)));
}

TEST_CASE("Depths are never the alpha") {
    const std::string options = "map-kind=disparity focus=85";
    CHECK((with_map("RGBA", cut_out(subject(0, 255), flat(9)), options) ==
           with_map("GRAY8", subject(0, 255), options)));
}

TEST_CASE("An empty room's mask is not taken for labels") {
    const Painter specks = [](int, int x, int y) { return (x * 7 + y * 13) % 5 < 2 ? 1 : 0; };
    const auto [format, mask] = GENERATE_COPY(table<std::string, Painter>({
        {"GRAY8", specks},
        {"GRAY8", flat(1)},
        {"I420,colorimetry=bt709", subject(16, 17)},
        {"RGBA", cut_out(flat(200), subject(0, 1))},
    }));
    CAPTURE(format);
    const Frame hidden = with_map("GRAY8", flat(0));
    for (const Frame& frame : with_maps(format, {mask, mask})) CHECK(alike(frame, hidden));
}

TEST_CASE("Labels count from the first solid one, until a greater value comes") {
    const Painter block = subject(0, 1);
    const Painter white_block = [&](int c, int x, int y) { return 255 * block(c, x, y); };
    const Frames result = with_maps("GRAY8", {flat(1), block, subject(0, 255), block});
    const Frames wanted = with_maps("GRAY8", {flat(0), white_block, subject(0, 255), flat(0)});
    for (int i = 0; i < 4; ++i) CHECK(alike(result[i], wanted[i]));
}

TEST_CASE("The sensor lies along the longer side, until its width is set") {
    const auto through = [](const std::string& sensor) {
        const std::string upright = "video/x-raw,format=GRAY8,width=50,height=90";
        return Pipeline("videotestsrc num-buffers=1 pattern=white ! " + upright + into_map +
                        "videotestsrc num-buffers=1 ! " + upright +
                        " ! phasorfocus name=it map-kind=depth focus=200 focal-length=50 " + sensor)
            .frames();
    };
    const Frames usual = through("");
    CHECK((usual == through("sensor-width=20")));
    CHECK((usual != through("sensor-width=36")));
}

}  // namespace phasorblur::gstreamer_test
