// Pipelines to test the elements in, and the frames that the library makes for comparison.
#pragma once

#include <gst/app/app.h>
#include <gst/controller/controller.h>
#include <gst/video/video.h>

#include <catch2/catch.hpp>
#include <functional>
#include <string>
#include <vector>

#include "phasorblur/phasorblur.hpp"

namespace phasorblur::gstreamer_test {

/// The samples of each component in turn, with no padding.
using Frame = std::vector<std::uint16_t>;
using Frames = std::vector<Frame>;

inline Frame frame_in(GstSample* sample) {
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

/// Gives code(component, x, y).
using Painter = std::function<int(int, int, int)>;

/// For the components of which there is one at every pixel. Chroma is left at 0.
inline GstBuffer* painted(const std::string& caps_text, const Painter& code) {
    GstCaps* caps = gst_caps_from_string(caps_text.c_str());
    GstVideoInfo info;
    REQUIRE(gst_video_info_from_caps(&info, caps));
    gst_caps_unref(caps);
    GstBuffer* buffer = gst_buffer_new_allocate(nullptr, info.size, nullptr);
    gst_buffer_memset(buffer, 0, 0, info.size);
    GstVideoFrame frame;
    REQUIRE(gst_video_frame_map(&frame, &info, buffer, GST_MAP_WRITE));
    for (int c = 0; c < static_cast<int>(info.finfo->n_components); ++c) {
        if (GST_VIDEO_INFO_IS_YUV(&info) && (c == 1 || c == 2)) continue;
        for (int y = 0; y < info.height; ++y) {
            guint8* at =
                GST_VIDEO_FRAME_COMP_DATA(&frame, c) + y * GST_VIDEO_FRAME_COMP_STRIDE(&frame, c);
            for (int x = 0; x < info.width; ++x, at += info.finfo->pixel_stride[c]) {
                const int word = code(c, x, y) << info.finfo->shift[c];
                at[0] = word & 255;
                if (info.finfo->depth[c] > 8) at[1] = word >> 8;
            }
        }
    }
    gst_video_frame_unmap(&frame);
    return buffer;
}

inline std::string map_caps(const std::string& format) {
    return "video/x-raw,width=90,height=50,framerate=25/1,format=" + format;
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

inline std::string video(const std::string& caps = "format=I420,colorimetry=bt709",
                         const std::string& source = "num-buffers=3") {
    return " videotestsrc pattern=colors " + source +
           " ! video/x-raw,framerate=25/1,width=150,height=62," + caps;
}

/// A white ball that moves, and leads to the map pad.
inline std::string balls(const std::string& source = "num-buffers=3",
                         const std::string& rate = "25/1") {
    return " videotestsrc pattern=ball " + source +
           " ! video/x-raw,format=GRAY8,width=90,height=50,framerate=" + rate;
}
inline const std::string into_map = " ! it.map ";

/// Colour bars, whose edges show any change in the blur.
inline std::string bars(int count = 3) {
    return video("format=I420,colorimetry=bt709",
                 "pattern=smpte100 num-buffers=" + std::to_string(count));
}

inline Format ten_bits(Yuv yuv, Transfer transfer) {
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

inline Format eight_bits(std::optional<Yuv> yuv = Yuv{}) {
    Format format{Sample::u8};
    format.yuv = yuv;
    return format;
}

inline Frame blurred(const Frame& frame, const Options& options,
                     const Format& format = eight_bits()) {
    return filtered(frame, format, [&](const Layout& layout, View view) {
        Plan(Kernel::disc(), layout, options).run(view, view);
    });
}

inline const FocusMap ball_mask{MapKind::mask, 90, 50, Sample::u8};

inline Frame focused(const Frame& frame, const Frame& values, const Options& options,
                     const FocusMap& map = ball_mask, const Format& format = eight_bits()) {
    const std::vector<std::uint8_t> bytes(values.begin(), values.end());
    return filtered(frame, format, [&](const Layout& layout, View view) {
        FocusPlan(Kernel::disc(), layout, map, options)
            .run(view, ConstView::planar(bytes.data(), 90, 50, Sample::u8), view);
    });
}

inline bool alike(const Frame& a, const Frame& b) {
    return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                      [](int u, int v) { return std::abs(u - v) <= 1; });
}

}  // namespace phasorblur::gstreamer_test
