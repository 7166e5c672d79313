#include "video/codecs.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <sstream>
#include <utility>

#include "io/errors.hpp"

namespace phasorblur::video {
namespace {

Arguments words_of(const std::string& text) {
    std::istringstream reader(text);
    Arguments words;
    for (std::string word; reader >> word;) words.push_back(word);
    return words;
}

std::string whole(double number) {
    return std::to_string(std::llround(number));
}

/// In order of preference.
Arguments encoders_of(const std::string& codec) {
    const std::map<std::string, std::string> named = {
        {"h264", "libx264 libx264rgb"},  {"hevc", "libx265"},   {"vp8", "libvpx"},
        {"av1", "libsvtav1 libaom-av1"}, {"vp9", "libvpx-vp9"}, {"prores", "prores_ks"}};
    const auto found = named.find(codec);
    return words_of(found == named.end() ? codec : found->second);
}

/// None if this ffmpeg lacks the encoder.
Arguments pixel_formats_of(const std::string& encoder, const std::string& file) {
    const std::string help = output_of("ffmpeg", {"-h", "encoder=" + encoder}, file);
    const std::string label = "Supported pixel formats:";
    const std::size_t at = help.find(label);
    if (at == std::string::npos) return {};
    return words_of(help.substr(at + label.size(), help.find('\n', at) - at - label.size()));
}

bool can_encode(const std::string& encoder, const std::string& format, const PixelTraits& pixels,
                const CodecRequest& request) {
    const auto [width, height] = request.size;
    const bool has_whole_cells =
        width % (1 << pixels.chroma_shift_x) == 0 && height % (1 << pixels.chroma_shift_y) == 0;
    if (is_among(encoder, "libx26* libsvtav1 utvideo huffyuv ffvhuff") && !has_whole_cells)
        return false;
    const int least = encoder == "libsvtav1" ? 64 : encoder == "libx265" ? 16 : 1;
    if (std::min(width, height) < least || (encoder == "libsvtav1" && request.quality == 100))
        return false;
    // Few players show RGB in these codecs, so it is only for a source that has it.
    if (pixels.rgb && is_among(encoder, "lib*") &&
        (request.source == nullptr ||
         !is_among(request.source->video.text("codec_name"), "h264 hevc vp9 av1")))
        return false;
    // Only Matroska has room for VP8's and VP9's alpha, and few decoders read HEVC's.
    if (pixels.alpha && is_among(encoder, "lib*"))
        return format == "yuva420p" && is_among(encoder, "libvpx*") &&
               request.container->is("matroska webm");
    if (encoder == "mjpeg") return is_among(format, "yuvj*");
    return !is_among(format, "yuvj* pal8 mono* gbrpf* gbrapf* grayf* yaf* bayer*");
}

std::vector<std::string> losses(const PixelTraits& wanted, const PixelTraits& got) {
    std::vector<std::string> lost;
    if (wanted.alpha && !got.alpha) lost.emplace_back("its alpha");
    if (got.bits < wanted.bits) lost.push_back("its " + std::to_string(wanted.bits) + " bits");
    if (wanted.colour && (!got.colour || got.chroma_shift_x > wanted.chroma_shift_x ||
                          got.chroma_shift_y > wanted.chroma_shift_y))
        lost.emplace_back("the detail of its colour");
    return lost;
}

/// 0 if they are alike. Any loss outweighs all that is only wasted.
int mismatch(const PixelTraits& wanted, const PixelTraits& got) {
    const auto cost = [](int surplus, int if_wasted, int if_lost) {
        return surplus >= 0 ? surplus * if_wasted : -surplus * if_lost;
    };
    const auto step = [](bool before, bool after) { return (after ? 1 : 0) - (before ? 1 : 0); };
    const int chroma_cost = wanted.colour ? 1000 : 0;
    return cost(step(wanted.colour, got.colour), 1, 1000000) +
           cost(step(wanted.alpha, got.alpha), 20, 100000) +
           cost(got.bits - std::max(wanted.bits, 8), 2, 200) +
           cost(wanted.chroma_shift_x - got.chroma_shift_x, 1, chroma_cost) +
           cost(wanted.chroma_shift_y - got.chroma_shift_y, 1, chroma_cost) +
           cost(step(wanted.rgb, got.rgb), 10, 10);
}

/// The mastering display and the light levels, as options of the encoder's own.
Arguments hdr_parameters(const Movie& movie, const std::string& encoder) {
    const bool is_svt = encoder == "libsvtav1";
    const bool is_x265 = encoder == "libx265";
    Arguments parameters;
    if (const Report display = movie.side_data("red_x"); !display.text("max_luminance").empty()) {
        const auto pair = [&](const std::string& first, const std::string& second, double units) {
            const auto text = [&](const std::string& key) {
                const double value = display.number(key);
                return is_svt ? std::to_string(value) : whole(value * units);
            };
            return "(" + text(first) + "," + text(second) + ")";
        };
        const auto point = [&](const std::string& colour) {
            return pair(colour + "_x", colour + "_y", 50000);
        };
        parameters.push_back((is_x265 ? "master-display=G" : "mastering-display=G") +
                             point("green") + "B" + point("blue") + "R" + point("red") + "WP" +
                             point("white_point") + "L" +
                             pair("max_luminance", "min_luminance", 10000));
    }
    if (const Report light = movie.side_data("max_content"); !light.values().empty()) {
        parameters.push_back((is_x265  ? "max-cll="
                              : is_svt ? "content-light="
                                       : "cll=") +
                             whole(light.number("max_content")) + "," +
                             whole(light.number("max_average")));
    }
    return parameters;
}

std::string prores_profile(const CodecRequest& request, const PixelTraits& pixels) {
    const std::string own = request.source != nullptr ? request.source->video.text("profile") : "";
    if (pixels.chroma_shift_x == 0) return own == "XQ" ? "4444xq" : "4444";
    return own == "Proxy" ? "proxy" : own == "LT" ? "lt" : own == "Standard" ? "standard" : "hq";
}

/// Pairs of an option and its value.
Arguments quality_options(const std::string& encoder, const CodecRequest& request,
                          const PixelTraits& pixels) {
    const bool lossless = request.quality == 100;
    // The constant rate factor, on x264's scale of 51. Quality 95 is hard to tell from the source,
    // and 75 is x264's default. The codecs of WebM have a scale of 63.
    const double factor = 16 + 0.35 * (95 - request.quality);
    const std::string webm_factor = whole(factor * 63 / 51);
    if (is_among(encoder, "libx264*")) {
        // AVI has no times for frames that are out of order.
        return {lossless ? "-qp" : "-crf", lossless ? "0" : std::to_string(factor), "-bf",
                request.container->is("avi") ? "0" : "-1"};
    }
    if (encoder == "libx265") return {"-crf", std::to_string(factor)};
    if (encoder == "libsvtav1") return {"-crf", webm_factor, "-preset", "8"};
    if (encoder == "libaom-av1")
        return {"-crf", lossless ? "0" : webm_factor, "-b", "0", "-cpu-used", "6", "-row-mt", "1"};
    if (encoder == "libvpx-vp9") {
        return {lossless ? "-lossless" : "-crf",
                lossless ? "1" : webm_factor,
                "-b",
                "0",
                "-cpu-used",
                "4",
                "-row-mt",
                "1"};
    }
    if (encoder == "libvpx") {
        // VP8 needs a ceiling on the bit rate, and can have alpha only without hidden frames.
        return {"-crf", whole(factor - 10), "-b", "200M", "-cpu-used", "4", "-auto-alt-ref", "0"};
    }
    if (encoder == "mjpeg") return {"-q", whole(2 + 0.3 * (95 - request.quality)), "-qmin", "1"};
    if (encoder == "prores_ks") return {"-profile", prores_profile(request, pixels)};
    return encoder == "ffv1" ? Arguments{"-level", "3"} : Arguments{};
}

void set_up(CodecChoice& choice, const std::string& encoder, const CodecRequest& request) {
    Arguments options = {"-c", encoder};
    append(options, quality_options(encoder, request, choice.pixels));
    Arguments own;
    if (request.source != nullptr) own = hdr_parameters(*request.source, encoder);
    if (!own.empty() && !is_among(encoder, "libx26* libsvtav1")) {
        choice.warnings.push_back("the HDR mastering data is left out of " + choice.codec);
        own.clear();
    }
    if (encoder == "libx265") {
        own.emplace_back("log-level=error");
        if (request.quality == 100) own.emplace_back("lossless=1");
        // Apple's players open HEVC only with this tag.
        if (request.container->is("mp4 mov")) append(options, {"-tag", "hvc1"});
    }
    if (!own.empty()) {
        std::string list;
        for (const std::string& one : own) list += (list.empty() ? "" : ":") + one;
        const std::string library = encoder == "libx264rgb" ? "x264" : encoder.substr(3);
        append(options, {"-" + library + "-params", list});
    }
    for (std::size_t i = 0; i < options.size(); i += 2) options[i] += ":v:0";
    choice.arguments = options;
}

}  // namespace

CodecChoice choose_codec(const CodecRequest& request, const std::string& file) {
    const Container& container = *request.container;
    const std::string own =
        request.source != nullptr ? request.source->video.text("codec_name") : "";
    Arguments codecs = words_of(container.usual_video);
    // Far more players show deep colour in HEVC than in H.264.
    if (request.pixels.bits > 8 && is_among("hevc", container.usual_video))
        std::swap(codecs[0], codecs[1]);
    if (is_among(own, container.usual_video) || is_among(own, container.other_video)) {
        codecs.erase(std::remove(codecs.begin(), codecs.end(), own), codecs.end());
        codecs.insert(codecs.begin(), own);
    }
    PixelTraits wanted = request.pixels;
    // ProRes 4444 always decodes to 12 bits, and ffmpeg always encodes it from 10.
    if (own == "prores" && codecs[0] == own) wanted.bits = 10;

    CodecChoice best;
    std::string best_encoder;
    int least = std::numeric_limits<int>::max();
    for (const std::string& codec : codecs) {
        for (const std::string& encoder : encoders_of(codec)) {
            if (least == 0) break;
            for (const std::string& format : pixel_formats_of(encoder, file)) {
                const PixelTraits pixels = PixelTraits::of(format, file);
                // Lossless codecs make huge files, so they are for what no other can keep.
                const bool is_bulky = codec != own && is_among(codec, "ffv1 png prores");
                const int cost = mismatch(wanted, pixels) + (is_bulky ? 50 : 0);
                if (cost >= least || !can_encode(encoder, format, pixels, request)) continue;
                least = cost;
                best = {codec, format, pixels, {}, {}};
                best_encoder = encoder;
            }
        }
    }
    if (best_encoder.empty())
        throw io::FileError(file, std::string("this ffmpeg has no encoder for it, of any of ") +
                                      container.usual_video);
    for (const std::string& loss : losses(wanted, best.pixels)) {
        best.warnings.push_back("the video loses " + loss + " as " + best.pixel_format + " " +
                                best.codec +
                                (container.is("matroska") ? "" : "; an .mkv file can keep that"));
    }
    set_up(best, best_encoder, request);
    return best;
}

bool is_lossless(const Movie& movie) {
    return is_among(movie.video.text("codec_name"),
                    "ffv1 ffvhuff huffyuv magicyuv png qtrle rawvideo utvideo v210");
}

}  // namespace phasorblur::video
