#include "video/tracks.hpp"

#include <algorithm>

namespace phasorblur::video {

OtherTracks::OtherTracks(const Movie& movie, const Container& container, const std::string& path)
    : movie_(movie), container_(container) {
    arguments_ = {"-map_metadata",       "1", "-map_chapters", "1", "-map_metadata:s:0",
                  "1:s:" + movie.index()};
    // These describe the old file and its frames.
    for (const char* key : {"major_brand=", "minor_version=", "compatible_brands="})
        append(arguments_, {"-metadata", key});
    const Report video_tags = movie.video.part("tags");
    for (const auto& [key, value] : video_tags.values()) {
        if (is_among(key, "BPS NUMBER_OF_* _STATISTICS_* alpha_mode ALPHA_MODE encoder ENCODER"))
            append(arguments_, {"-metadata:s:0", key + "="});
    }
    const Report file_tags = movie.format.part("tags");
    for (const auto& [key, value] : file_tags.values())
        has_own_keys_ = has_own_keys_ || is_among(key, "com_*");

    std::vector<Report> covers;
    for (const Report& track : movie.tracks) {
        const std::string kind = track.text("codec_type");
        const std::string codec = track.text("codec_name");
        const bool is_cover =
            track.number("disposition.attached_pic") != 0 && is_among(codec, "png mjpeg");
        const bool is_text = is_among(codec, "ass mov_text ssa subrip text webvtt");
        // The muxer makes its own tracks for chapters and the time code.
        const bool is_remade =
            kind == "data" && is_among(track.text("codec_tag_string"), "text tmcd");
        if (track.text("index") == movie.index() || is_remade) continue;
        if (kind == "audio" && track.number("channels") > 0 && !codec.empty() &&
            codec != "apple_apac") {
            add_sound(track);
        } else if ((kind == "subtitle" && is_among(codec, container.subtitles)) ||
                   (kind == "attachment" && container.is("matroska"))) {
            add(track, "copy");
        } else if (is_text && container.subtitle_encoder != nullptr) {
            add(track, container.subtitle_encoder);
        } else if (is_cover && container.is("mp4")) {
            append(arguments_, {"-disposition" + add(track, "copy"), "attached_pic"});
            has_own_keys_ = false;  // That form has no room for a cover.
        } else if (is_cover && container.is("matroska")) {
            covers.push_back(track);
        } else {
            warnings_.push_back(
                "track " + track.text("index") + " (" + (is_cover ? "cover" : kind) + ", " +
                (codec.empty() ? track.text("codec_tag_string") : codec) + ") is left out");
        }
    }
    // ffmpeg numbers attached files after all other tracks.
    for (const Report& cover : covers) attach_cover(cover, path);
}

std::string OtherTracks::add(const Report& track, const std::string& encoder) {
    std::string specifier = ":" + std::to_string(count_++);
    append(arguments_, {"-map", "1:" + track.text("index"), "-c" + specifier, encoder,
                        "-map_metadata:s" + specifier, "1:s:" + track.text("index")});
    return specifier;
}

void OtherTracks::add_sound(const Report& track) {
    const std::string codec = track.text("codec_name");
    if (is_among(codec, container_.audio)) {
        add(track, "copy");
        // ffmpeg 5.1 still calls FLAC in MP4 an experiment.
        if (codec == "flac") append(arguments_, {"-strict", "experimental"});
        return;
    }
    const std::string encoder = container_.audio_encoder;
    const std::string specifier = add(track, encoder);
    if (!is_among(encoder, "aac libopus")) return;
    const int channels = std::clamp(static_cast<int>(track.number("channels")), 1, 8);
    append(arguments_, {"-b" + specifier, std::to_string(96 * channels) + "k"});
    // Opus has no side channels in 5.1, as AC-3 does.
    if (encoder == "libopus" && channels > 2)
        append(arguments_, {"-filter" + specifier, "aformat=cl=3.0|quad|5.0|5.1|6.1|7.1"});
    warnings_.push_back("track " + track.text("index") + " is converted to " +
                        (encoder == "aac" ? "AAC" : "Opus") +
                        ", as this kind of file cannot hold " + codec + " sound");
}

/// Matroska's cover is an attached file. Copied as a track, it would be a second video.
void OtherTracks::attach_cover(const Report& track, const std::string& path) {
    Arguments extraction = movie_.input();
    append(extraction, {"-map", "0:" + track.text("index"), "-c", "copy", "-f", "image2pipe", "-"});
    io::OutputFile& file = covers_.emplace_back(path);
    file.write(output_of("ffmpeg", extraction, movie_.name));
    file.flush();
    const bool is_png = track.text("codec_name") == "png";
    const std::string name = track.text("tags.filename");
    const std::string option = "-metadata:s:" + std::to_string(count_++);
    append(arguments_, {"-attach", file_url(file.draft()), option,
                        is_png ? "mimetype=image/png" : "mimetype=image/jpeg", option,
                        "filename=" + (!name.empty() ? name
                                       : is_png      ? "cover.png"
                                                     : "cover.jpg")});
}

}  // namespace phasorblur::video
