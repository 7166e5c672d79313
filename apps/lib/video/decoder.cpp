#include "video/decoder.hpp"

#include <algorithm>
#include <utility>

#include "io/errors.hpp"

namespace phasorblur::video {
namespace {

/// The least of the library's formats that holds all that these pixels do.
const PixelFormat* working_format(const PixelTraits& pixels) {
    const bool is_deep = pixels.bits > 8;
    if (pixels.alpha)
        return find_pixel_format(is_deep || (pixels.colour && !pixels.rgb) ? "rgba64le" : "rgba");
    if (pixels.rgb) return find_pixel_format(is_deep ? "rgb48le" : "rgb24");
    const std::string planes = !pixels.colour               ? "gray"
                               : pixels.chroma_shift_x == 0 ? "yuv444p"
                               : pixels.chroma_shift_y == 0 ? "yuv422p"
                                                            : "yuv420p";
    if (!is_deep) return find_pixel_format(planes);
    const PixelFormat* same = find_pixel_format(planes + std::to_string(pixels.bits) + "le");
    return same != nullptr ? same : find_pixel_format(planes + "16le");
}

/// All but the size and the pixel aspect, which ffmpeg may rotate or crop.
Frames frames_of(const Movie& movie) {
    Frames frames{0, 0, working_format(movie.pixels)};
    if (!movie.tags.range.empty()) frames.full_range = movie.tags.range == "pc";
    frames.rate = movie.rate;
    const char order = (movie.video.text("field_order") + 'p')[0];
    frames.fields = order == 't'   ? Fields::top_first
                    : order == 'b' ? Fields::bottom_first
                                   : Fields::progressive;
    return frames;
}

Arguments decoding(const Movie& movie, const Frames& frames) {
    Arguments arguments = {"-copyts"};
    // ffmpeg's own decoders ignore WebM's alpha.
    if (const std::string codec = movie.video.text("codec_name");
        movie.pixels.alpha && is_among(codec, "vp8 vp9"))
        append(arguments, {"-c:v", codec == "vp8" ? "libvpx" : "libvpx-vp9"});
    append(arguments, movie.input());
    const std::string& format = frames.format->name;
    const bool full_range = frames.full_range.value_or(!movie.pixels.colour);
    append(arguments, {"-map", "0:" + movie.index(), "-map_metadata", "-1", "-map_chapters", "-1"});
    append(arguments, {"-vf", conversion(movie.pixels, PixelTraits::of(format, movie.name), format,
                                         movie.matrix(), full_range)});
    append(arguments, {"-fps_mode", "passthrough", "-enc_time_base", movie.video.text("time_base"),
                       "-output_ts_offset", std::to_string(movie.lead_in())});
    append(arguments, {"-c:v", "rawvideo", "-f", "nut", "-write_index", "0", "pipe:1"});
    return arguments;
}

}  // namespace

std::string conversion(const PixelTraits& from, const PixelTraits& to, const std::string& format,
                       Matrix matrix, bool full_range) {
    const auto range = [&](const PixelTraits& side) {
        return side.rgb || full_range ? "pc" : "tv";
    };
    std::string filter = "scale=flags=bicubic+accurate_rnd+full_chroma_int+full_chroma_inp";
    filter += std::string(":in_range=") + range(from) + ":out_range=" + range(to);
    if (from.rgb != to.rgb) {
        filter += from.rgb ? ":out_color_matrix=" : ":in_color_matrix=";
        filter += matrix == Matrix::bt2020 ? "bt2020" : matrix_tag(matrix);
    }
    return filter + ",format=" + format;
}

template <typename Read>
void Decoder::reading(const Read& read) try {
    read();
} catch (const io::FileError&) {
    if (pipe_.peek(1).empty()) conclude();
    throw;
}

Decoder::Decoder(const Movie& movie)
    : movie_(movie),
      frames_(frames_of(movie)),
      process_(start("ffmpeg", decoding(movie, frames_), io::Process::Pipe::from_it, movie.name)),
      pipe_(process_->take_pipe(), movie.name) {
    reading([&] { nut_.emplace(pipe_); });
    frames_.width = nut_->size().x;
    frames_.height = nut_->size().y;
    frames_.pixel_aspect = nut_->pixel_aspect();
}

std::optional<double> Decoder::next_time() {
    if (next_ || ended_) return next_;
    reading([&] { next_ = nut_->begin_frame(); });
    if (next_) {
        *next_ -= movie_.lead_in();
    } else {
        conclude();
    }
    return next_;
}

void Decoder::read(std::byte* frame) {
    reading([&] { nut_->read_frame(frame, static_cast<std::size_t>(frames_.bytes())); });
    last_ = std::exchange(next_, std::nullopt);
}

/// ffmpeg succeeds on a file that was cut short, and only complains.
void Decoder::conclude() {
    ended_ = true;
    complaint_ = finish(*process_, movie_.name, "ffmpeg cannot decode it");
    const std::string cause = complaint_.empty() ? "" : " (" + complaint_ + ")";
    if (!last_) pipe_.fail("its video has no frames" + cause);
    if (!complaint_.empty() && *last_ + 2.5 / movie_.rate.value() < movie_.stated_end())
        pipe_.fail("the file ends too soon" + cause);
}

}  // namespace phasorblur::video
