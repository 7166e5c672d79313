#include "video/encoder.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "video/codecs.hpp"
#include "video/nut.hpp"

namespace phasorblur::video {
namespace {

/// setparams only labels the frames. Options such as -colorspace make ffmpeg 9 convert them.
std::string labelling(const ColourTags& tags, Fields fields) {
    std::string filter = "setparams=field_mode=";
    filter += fields == Fields::progressive ? "prog" : fields == Fields::top_first ? "tff" : "bff";
    for (const auto& [option, value] : {std::pair{":color_primaries=", tags.primaries},
                                        {":color_trc=", tags.transfer},
                                        {":colorspace=", tags.matrix},
                                        {":range=", tags.range}})
        filter += option + (value.empty() ? "unknown" : value);
    return filter;
}

/// Takes frames to the codec's pixel format, and tags them.
std::string video_filter(const Clip& clip, const PixelTraits& own, const CodecChoice& codec,
                         ColourTags tags) {
    const Frames& frames = clip.frames();
    const Movie* movie = clip.movie();
    Matrix matrix = tags.known_matrix().value_or(
        movie != nullptr ? movie->matrix() : usual_matrix(frames.width, frames.height));
    bool full_range = tags.range.empty() ? !own.colour : tags.range == "pc";
    if (codec.pixels.rgb) {
        tags.matrix = "gbr";
        tags.range = "pc";
    } else if (movie != nullptr && movie->pixels.rgb) {
        matrix = tags.primaries == "bt2020" ? Matrix::bt2020 : Matrix::bt709;
        full_range = false;
        tags.matrix = matrix_tag(matrix);
        tags.range = "tv";
    } else if (tags.matrix.empty() && matrix != usual_matrix(frames.width, frames.height)) {
        tags.matrix = matrix_tag(matrix);  // Rotation has changed what players would assume.
    }
    if (full_range) tags.range = "pc";
    return conversion(own, codec.pixels, codec.pixel_format, matrix, full_range) + "," +
           labelling(tags, frames.fields);
}

/// AVI stores an entry for every tick.
Ratio tick_of(const Clip& clip, const Container& container) {
    const Movie* movie = clip.movie();
    Ratio tick = movie != nullptr ? Ratio::parse(movie->video.text("time_base")) : Ratio{};
    if (movie != nullptr && container.is("avi") && movie->demuxer != "avi")
        tick = Ratio::parse(movie->video.text("r_frame_rate")).inverse();
    if (!tick.known()) tick = clip.frames().rate.inverse();
    const int common = std::gcd(tick.numerator, tick.denominator);
    return {tick.numerator / common, tick.denominator / common};
}

}  // namespace

Encoder::Encoder(const Clip& clip, io::OutputFile& output, const Encoding& encoding)
    : clip_(clip), output_(output) {
    const Container& container = *encoding.container;
    const Frames& frames = clip.frames();
    const Movie* movie = clip.movie();
    if (output.draft().empty())
        output.fail("compressed video must be a named file; only Y4M can be piped");
    if (!frames.rate.known()) output.fail("the input has no frame rate to give it");
    tick_ = tick_of(clip, container);
    lead_in_ = movie != nullptr ? movie->lead_in() : 0;

    const PixelTraits own = PixelTraits::of(frames.format->name, output.name());
    const CodecChoice codec = choose_codec({&container,
                                            movie,
                                            movie != nullptr ? movie->pixels : own,
                                            {frames.width, frames.height},
                                            encoding.quality},
                                           output.name());
    warnings_ = codec.warnings;

    Arguments arguments = {"-y", "-copyts", "-itsoffset", std::to_string(-lead_in_)};
    append(arguments, {"-f", "nut", "-i", "pipe:0"});
    if (movie != nullptr) append(arguments, movie->input());
    append(arguments, {"-map", "0:0", "-filter:v:0", video_filter(clip, own, codec, encoding.tags),
                       "-fps_mode:v:0", "passthrough", "-enc_time_base:v:0", tick_.text()});
    append(arguments, codec.arguments);
    if (!encoding.tags.chroma_location.empty() && codec.pixels.chroma_shift_x > 0)
        append(arguments, {"-chroma_sample_location:v:0", encoding.tags.chroma_location});
    if (frames.fields != Fields::progressive && is_among(codec.codec, "h264 prores"))
        append(arguments, {"-flags:v:0", "+ildct+ilme"});
    if (movie != nullptr) {
        others_.emplace(*movie, container, encoding.path);
        append(arguments, others_->arguments());
        append(warnings_, others_->warnings());
        if (movie->video.number("disposition.default") != 0)
            append(arguments, {"-disposition:v:0", "default"});
        for (const auto& [key, what] : {std::pair{"dv_profile", "Dolby Vision"},
                                        {"num_windows", "HDR10+"},
                                        {"projection", "360-degree"}}) {
            if (!movie->side_data(key).values().empty())
                warnings_.push_back(std::string("the ") + what + " metadata is left out");
        }
        // The clock of a broadcast or a camcorder starts anywhere.
        if (is_among(movie->demuxer, "mpeg mpegts")) {
            append(arguments,
                   {"-output_ts_offset", std::to_string(-movie->format.number("start_time"))});
        }
    }
    if (container.is("mp4 mov")) {
        const bool own_keys = others_ && others_->has_own_keys();
        append(arguments, {"-movflags", own_keys ? "+faststart+use_metadata_tags" : "+faststart"});
    }
    append(arguments, {"-f", container.muxer, file_url(output.draft())});

    process_ = start("ffmpeg", arguments, io::Process::Pipe::to_it, output.name());
    pipe_ = process_->take_pipe();
    const std::string header = nut_header(frames, tick_);
    send(header.data(), header.size());
}

void Encoder::send(const void* data, std::size_t size) {
    if (std::fwrite(data, 1, size, pipe_.get()) == size) return;
    finish();
    output_.fail("ffmpeg stopped before the last frame");
}

void Encoder::write() {
    const std::int64_t time =
        std::max<std::int64_t>(earliest_, std::llround((clip_.time() + lead_in_) / tick_.value()));
    // A frame that is not after the one before has been put one tick later, here or by ffmpeg.
    if (time == earliest_ && tick_.value() * clip_.frames().rate.value() < 0.1) ++crowded_;
    earliest_ = time + 1;
    const std::string marker = nut_marker(time, clip_.size());
    send(marker.data(), marker.size());
    send(clip_.data(), clip_.size());
}

std::vector<std::string> Encoder::finish() {
    pipe_.reset();
    std::vector<std::string> warnings;
    const std::string said = video::finish(*process_, output_.name(), "ffmpeg cannot write it");
    if (!said.empty()) warnings.push_back("ffmpeg says: " + said);
    if (crowded_ > 2) {
        warnings.emplace_back(
            "the input's clock runs backwards, as where files were joined, so some frames pass in "
            "an instant");
    }
    return warnings;
}

}  // namespace phasorblur::video
