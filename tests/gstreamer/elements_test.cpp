// The elements in real pipelines, whose frames must be those that the library makes.
#include <gst/app/gstappsink.h>
#include <gst/controller/controller.h>
#include <gst/video/video.h>

#include <catch2/catch.hpp>
#include <string>
#include <vector>

#include "phasorblur/phasorblur.hpp"

namespace phasorblur::gstreamer_test {
namespace {

/// The samples of each component in turn, with no padding.
using Frame = std::vector<std::uint16_t>;
using Frames = std::vector<Frame>;

Frame frame_in(GstSample* sample) {
    GstVideoInfo info;
    GstVideoFrame frame;
    gst_video_info_from_caps(&info, gst_sample_get_caps(sample));
    REQUIRE(gst_video_frame_map(&frame, &info, gst_sample_get_buffer(sample), GST_MAP_READ));
    Frame samples;
    for (unsigned c = 0; c < info.finfo->n_components; ++c) {
        for (int y = 0; y < GST_VIDEO_FRAME_COMP_HEIGHT(&frame, c); ++y) {
            const guint8* at =
                GST_VIDEO_FRAME_COMP_DATA(&frame, c) + y * GST_VIDEO_FRAME_COMP_STRIDE(&frame, c);
            // GStreamer 1.22 gives the offset of P010's Cr in samples.
            if (info.finfo->format == GST_VIDEO_FORMAT_P010_10LE && c == 2)
                at += 2 - info.finfo->poffset[c];
            for (int x = 0; x < GST_VIDEO_FRAME_COMP_WIDTH(&frame, c);
                 ++x, at += info.finfo->pixel_stride[c])
                samples.push_back((info.finfo->depth[c] > 8 ? at[0] + 256 * at[1] : at[0]) >>
                                  info.finfo->shift[c]);
        }
    }
    gst_video_frame_unmap(&frame);
    return samples;
}

/// Its element under test is named `it`.
class Pipeline {
public:
    /// The text's last element leads to a sink.
    explicit Pipeline(const std::string& text) {
        gst_init(nullptr, nullptr);
        GError* error = nullptr;
        bin_ = gst_parse_launch((text + " ! appsink name=sink sync=false").c_str(), &error);
        if (error != nullptr) FAIL(error->message);
    }
    Pipeline(const Pipeline&) = delete;
    Pipeline& operator=(const Pipeline&) = delete;
    ~Pipeline() {
        gst_element_set_state(bin_, GST_STATE_NULL);
        gst_object_unref(bin_);
    }

    [[nodiscard]] GstElement* named(const char* name) const {
        GstElement* element = gst_bin_get_by_name(GST_BIN(bin_), name);
        gst_object_unref(element);  // The bin keeps it.
        return element;
    }

    /// From one value at frame 0 to another at frame 2.
    void animate(const char* property, double first, double last) const {
        GstControlSource* source = gst_interpolation_control_source_new();
        g_object_set(source, "mode", GST_INTERPOLATION_MODE_LINEAR, nullptr);
        gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(source), 0, first);
        gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(source), 80 * GST_MSECOND,
                                           last);
        GstObject* it = GST_OBJECT(named("it"));
        gst_object_add_control_binding(
            it, gst_direct_control_binding_new_absolute(it, property, source));
        gst_object_unref(source);
    }

    [[nodiscard]] Frames frames() const {
        gst_element_set_state(bin_, GST_STATE_PLAYING);
        Frames all;
        while (GstSample* sample =
                   gst_app_sink_try_pull_sample(GST_APP_SINK(named("sink")), 20 * GST_SECOND)) {
            all.push_back(frame_in(sample));
            gst_sample_unref(sample);
        }
        CHECK(gst_app_sink_is_eos(GST_APP_SINK(named("sink"))));
        return all;
    }

    void seek_first_frames(int count) const {
        gst_element_set_state(bin_, GST_STATE_PAUSED);
        gst_element_get_state(bin_, nullptr, nullptr, 20 * GST_SECOND);
        REQUIRE(gst_element_seek(bin_, 1, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET,
                                 0, GST_SEEK_TYPE_SET, 40 * GST_MSECOND * count - 1));
    }

    [[nodiscard]] std::string error() const {
        gst_element_set_state(bin_, GST_STATE_PLAYING);
        GstMessage* message =
            gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(bin_), 20 * GST_SECOND, GST_MESSAGE_ERROR);
        REQUIRE(message != nullptr);
        GError* cause = nullptr;
        gst_message_parse_error(message, &cause, nullptr);
        std::string text = cause->message;
        g_error_free(cause);
        gst_message_unref(message);
        return text;
    }

private:
    GstElement* bin_;
};

/// Rows of this width are padded.
constexpr int width = 150;
constexpr int height = 62;

std::string video(const std::string& caps = "format=I420,colorimetry=bt709",
                  const std::string& source = "num-buffers=3") {
    return " videotestsrc pattern=colors " + source +
           " ! video/x-raw,framerate=25/1,width=150,height=62," + caps;
}

/// A white ball that moves, and leads to the map pad.
std::string balls(const std::string& source = "num-buffers=3", const std::string& rate = "25/1") {
    return " videotestsrc pattern=ball " + source +
           " ! video/x-raw,format=GRAY8,width=90,height=50,framerate=" + rate;
}
const std::string into_map = " ! it.map ";

Format ten_bits(Yuv yuv, Transfer transfer) {
    return {Sample::u16, Alpha::none, std::move(transfer), 10, 0, false, yuv};
}

/// Runs filter(layout, view) on a frame's planes, in the format's own samples.
template <typename Filter>
Frame filtered(Frame frame, const Format& format, const Filter& filter) {
    std::vector<std::uint8_t> bytes(frame.begin(), frame.end());
    auto* first =
        format.sample == Sample::u8 ? bytes.data() : reinterpret_cast<std::uint8_t*>(frame.data());
    const std::ptrdiff_t stride = width * bytes_of(format.sample);
    View view = View::planar(first, width, height, format.sample);
    if (format.yuv) {
        const Point cell = chroma_cell(format.yuv->subsampling);
        std::uint8_t* cb = first + stride * height;
        view = View::i420(first, stride, cb, cb + stride * height / (cell.x * cell.y),
                          stride / cell.x, width, height, format.sample)
                   .subsampled(format.yuv->subsampling);
    }
    filter(Layout{width, height, 3, format}, view);
    return format.sample == Sample::u8 ? Frame(bytes.begin(), bytes.end()) : frame;
}

Format eight_bits(std::optional<Yuv> yuv = Yuv{}) {
    Format format{Sample::u8};
    format.yuv = yuv;
    return format;
}

Frame blurred(const Frame& frame, const Options& options, const Format& format = eight_bits()) {
    return filtered(frame, format, [&](const Layout& layout, View view) {
        Plan(Kernel::disc(), layout, options).run(view, view);
    });
}

Frame focused(const Frame& frame, const Frame& values, const Options& options,
              const FocusMap& map = {MapKind::mask, 90, 50, Sample::u8}) {
    const std::vector<std::uint8_t> bytes(values.begin(), values.end());
    return filtered(frame, eight_bits(), [&](const Layout& layout, View view) {
        FocusPlan(Kernel::disc(), layout, map, options)
            .run(view, ConstView::planar(bytes.data(), 90, 50, Sample::u8), view);
    });
}

bool alike(const Frame& a, const Frame& b) {
    return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                      [](int u, int v) { return std::abs(u - v) <= 1; });
}

}  // namespace

TEST_CASE("phasorblur follows the format, the colorimetry and the pixels' shape") {
    constexpr Yuv wide{Matrix::bt601, false, Subsampling::yuv422};
    const auto [caps, format, aspect] = GENERATE_COPY(table<std::string, Format, double>({
        {"format=NV12,colorimetry=bt709", eight_bits(), 1},
        {"format=YV12,colorimetry=1:4:7:1", eight_bits(Yuv{Matrix::bt601, true}), 1},
        {"format=NV21,colorimetry=bt709,pixel-aspect-ratio=2/1", eight_bits(), 0.5},
        {"format=YUY2,colorimetry=bt601", eight_bits(wide), 1},
        {"format=NV24,colorimetry=bt709", eight_bits(Yuv{{}, false, Subsampling::yuv444}), 1},
        {"format=P010_10LE,colorimetry=bt2100-pq", ten_bits({Matrix::bt2020}, Transfer::pq()), 1},
        {"format=I422_10LE,colorimetry=bt2100-hlg",
         ten_bits({Matrix::bt2020, false, Subsampling::yuv422}, Transfer::hlg()), 1},
        {"format=BGRx", eight_bits(std::nullopt), 1},
    }));
    CAPTURE(caps);
    const std::string source = video(caps, "num-buffers=3 pattern=smpte100");
    const Frames sharp = Pipeline(source).frames();
    const Frames result = Pipeline(source + " ! phasorblur radius=7 highlights=5").frames();
    REQUIRE(result.size() == 3);
    Options options{7, aspect};
    options.highlights = 5;
    CHECK(alike(result[2], blurred(sharp[2], options, format)));
    CHECK(!alike(result[2], sharp[2]));
}

TEST_CASE("Both elements follow a change of caps") {
    const std::string element = GENERATE("phasorblur name=it", "phasorfocus name=it");
    const std::string maps = element[6] == 'f' ? balls("num-buffers=1") + into_map : "";
    const std::string small =
        " videotestsrc num-buffers=2 pattern=smpte100 ! video/x-raw,format=RGB,width=40,height=30";
    const Frames both =
        Pipeline(maps + small + " ! join. " + video() + " ! join. concat name=join ! " + element)
            .frames();
    REQUIRE(both.size() == 5);
    CHECK(alike(both[0], Pipeline(maps + small + " ! " + element).frames()[0]));
    CHECK(alike(both[4], Pipeline(maps + video() + " ! " + element).frames()[2]));
}

TEST_CASE("The radius and the focus can be animated") {
    const std::string source =
        video("format=I420,colorimetry=bt709", "num-buffers=3 pattern=smpte100");
    const Frames sharp = Pipeline(source).frames();
    const Frames maps = Pipeline(balls()).frames();
    const Pipeline blur(source + " ! phasorblur name=it");
    const Pipeline portrait(balls() + into_map + source + " ! phasorfocus name=it");
    const Pipeline scene(balls() + into_map + source +
                         " ! phasorfocus name=it map-kind=disparity map-range=0:255 radius=6");
    blur.animate("radius", 0, 40);
    portrait.animate("radius", 0, 40);
    scene.animate("focus", 0, 200);
    const std::vector<Frames> results = {blur.frames(), portrait.frames(), scene.frames()};
    Options ladder{6};
    ladder.max_radius = 6;
    for (int i = 0; i < 3; ++i) {
        CAPTURE(i);
        CHECK(alike(results[0].at(i), blurred(sharp[i], {20.0 * i})));
        CHECK(alike(results[1].at(i), focused(sharp[i], maps[i], {20.0 * i})));
        CHECK(alike(results[2].at(i),
                    focused(sharp[i], maps[i], ladder,
                            {MapKind::disparity, 90, 50, Sample::u8, {0, 255}, 100.0 * i})));
    }
}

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
    const std::string bars =
        video("format=I420,colorimetry=bt709", "num-buffers=3 pattern=smpte100");
    const Frames sharp = Pipeline(bars).frames();
    const Frames maps = Pipeline(balls(source, rate)).frames();
    const Frames result =
        Pipeline(balls(source, rate) + delay + into_map + bars + " ! phasorfocus name=it radius=9")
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

TEST_CASE("A seek takes the maps along") {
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

TEST_CASE("A setting that cannot work is an error that names it") {
    const auto [options, words] = GENERATE(table<std::string, std::string>({
        {"kernel=square", "square"},
        {"max-memory=1000", "bytes of memory"},
        {"map-range=9", "map-range"},
        {"map-kind=depth", "focus"},
    }));
    CHECK_THAT(Pipeline(balls() + into_map + video() + " ! phasorfocus name=it " + options).error(),
               Catch::Contains(words));
}

}  // namespace phasorblur::gstreamer_test
