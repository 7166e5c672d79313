#include "video/container.hpp"

#include <array>

#include "io/text.hpp"
#include "video/ffmpeg.hpp"

namespace phasorblur::video {
namespace {

constexpr std::array<Container, 5> containers = {{
    {"mp4 m4v", "mp4", "h264 hevc vp9 av1", "", "aac ac3 alac dts eac3 flac mp2 mp3 opus", "aac",
     "mov_text dvd_subtitle", "mov_text"},
    {"mov", "mov", "h264 hevc prores png", "mjpeg qtrle ffv1",
     "aac ac3 alac eac3 mp2 mp3 pcm_s16* pcm_s24* pcm_s32* pcm_f* pcm_u8 pcm_alaw pcm_mulaw", "aac",
     "mov_text", "mov_text"},
    {"mkv", "matroska", "h264 hevc vp9 av1 ffv1", "vp8 prores mjpeg png huffyuv ffvhuff utvideo",
     "aac ac3 alac dts eac3 flac mp2 mp3 opus truehd vorbis wavpack pcm_s16le pcm_s16be pcm_s24le "
     "pcm_s24be pcm_s32le pcm_s32be pcm_f32le pcm_f64le pcm_u8",
     "flac", "subrip ass webvtt dvd_subtitle dvb_subtitle hdmv_pgs_subtitle", "srt"},
    {"webm", "webm", "vp9 av1 vp8", "", "opus vorbis", "libopus", "webvtt", "webvtt"},
    {"avi", "avi", "h264 ffv1", "mjpeg png huffyuv ffvhuff utvideo",
     "aac ac3 mp2 mp3 pcm_s16le pcm_s24le pcm_u8 pcm_alaw pcm_mulaw", "pcm_s16le", "", nullptr},
}};

}  // namespace

const char* find_demuxer(io::InputFile& file) {
    using namespace std::string_view_literals;
    constexpr std::array<io::Signature, 15> signatures = {{{4, "ftyp", "mov"},
                                                           {4, "moov", "mov"},
                                                           {4, "mdat", "mov"},
                                                           {4, "wide", "mov"},
                                                           {4, "free", "mov"},
                                                           {4, "skip", "mov"},
                                                           {0, "\x1A\x45\xDF\xA3", "matroska"},
                                                           {8, "AVI ", "avi"},
                                                           {0, "\0\0\1\xBA"sv, "mpeg"},
                                                           {0, "\x06\x0E\x2B\x34", "mxf"},
                                                           {0, "\x30\x26\xB2\x75", "asf"},
                                                           {0, "FLV\1", "flv"},
                                                           {0, "OggS", "ogg"},
                                                           {0, "DKIF", "ivf"},
                                                           {0, "nut/mult", "nut"}}};
    // A live pipe of tiny frames may not have more than this yet.
    if (file.peek(9) == "YUV4MPEG2") return nullptr;
    const std::string_view head = file.peek(600);
    if (const char* demuxer = io::name_by_signature(head, signatures)) return demuxer;
    // A transport stream's packets of 188 bytes start with a G. Camcorders put 4 more before each.
    for (const std::size_t extra : {0, 4}) {
        bool fits = true;
        for (std::size_t i = 0; i < 4; ++i)
            fits = fits && io::has_at(head, extra + i * (188 + extra), "G");
        if (fits) return "mpegts";
    }
    return nullptr;
}

bool Container::is(const std::string& muxers) const {
    return is_among(muxer, muxers);
}

const Container* find_container(const std::string& extension) {
    for (const Container& container : containers) {
        if (is_among(extension.substr(extension.rfind('.') + 1), container.extensions))
            return &container;
    }
    return nullptr;
}

std::string list_containers() {
    std::string list;
    for (const Container& container : containers) {
        const std::string names = container.extensions;
        list += (list.empty() ? "" : ", ") + names.substr(0, names.find(' '));
    }
    return list;
}

}  // namespace phasorblur::video
