#include "video/y4m.hpp"

#include <charconv>
#include <sstream>

namespace phasorblur::video {
namespace {

/// A line that starts with the word `keyword`, with its newline.
std::string read_line(io::InputFile& input, const std::string& keyword, const char* otherwise) {
    constexpr std::size_t longest = 4096;
    std::string line;
    for (char letter = 0; letter != '\n'; line += letter) {
        input.read(&letter, 1);
        const std::size_t at = line.size();
        const bool fits = at < keyword.size()
                              ? letter == keyword[at]
                              : at > keyword.size() || letter == ' ' || letter == '\n';
        if (!fits) input.fail(otherwise);
        if (at == longest) input.fail("a Y4M line is longer than 4096 bytes");
    }
    return line;
}

int size_in(const io::InputFile& input, const char* name, const std::string& text, int most) {
    int size = 0;
    const char* end = text.data() + text.size();
    if (std::from_chars(text.data(), end, size).ptr == end && size >= 1 && size <= most)
        return size;
    input.fail(std::string("the ") + name + " is \"" + text + "\", but must be from 1 to " +
               std::to_string(most));
}

/// The 8-bit kinds differ only in where chroma is sited, which a blur leaves as it is.
const PixelFormat* format_of_colour_space(const std::string& tag) {
    for (const char* plain : {"420", "420jpeg", "420mpeg2", "420paldv"}) {
        if (tag == plain) return find_pixel_format("yuv420p");
    }
    if (tag == "mono") return find_pixel_format("gray");
    if (tag == "422" || tag == "444") return find_pixel_format("yuv" + tag + "p");
    return find_pixel_format((tag.rfind("mono", 0) == 0 ? "gray" + tag.substr(4) : "yuv" + tag) +
                             "le");
}

}  // namespace

Y4mHeader read_y4m_header(io::InputFile& input) {
    Y4mHeader header;
    header.line = read_line(
        input, "YUV4MPEG2",
        "this is not Y4M or any other known kind of video; for raw frames give --raw and --size");
    Frames& frames = header.frames;
    std::string colour_space = "420";
    std::istringstream words(header.line.substr(header.line.find_first_of(" \n")));
    for (std::string word; words >> word;) {
        const std::string value = word.substr(1);
        if (word[0] == 'W') frames.width = size_in(input, "width", value, max_width);
        if (word[0] == 'H') frames.height = size_in(input, "height", value, max_height);
        if (word[0] == 'C') colour_space = value;
        if (word[0] == 'I')
            frames.fields = value == "b"                   ? Fields::bottom_first
                            : value == "t" || value == "m" ? Fields::top_first
                                                           : Fields::progressive;
        if (word[0] == 'F') frames.rate = Ratio::parse(value);
        if (word == "XCOLORRANGE=FULL") frames.full_range = true;
        if (word == "XCOLORRANGE=LIMITED") frames.full_range = false;
        if (word[0] == 'A') frames.pixel_aspect = Ratio::parse(value);
    }
    if (frames.width == 0 || frames.height == 0)
        input.fail("the Y4M header lacks a width or a height");
    frames.format = format_of_colour_space(colour_space);
    if (frames.format == nullptr) {
        input.fail("the colour space is " + colour_space +
                   ", but must be 4:2:0, 4:2:2, 4:4:4 or mono, of 8 to 16 bits; give ffmpeg "
                   "-pix_fmt yuv420p");
    }
    return header;
}

std::string y4m_line(const Frames& frames) {
    const PixelFormat& format = *frames.format;
    const bool is_grey = format.packing == PixelFormat::Packing::grey;
    if (!is_grey && format.packing != PixelFormat::Packing::planes) return "";
    const std::string bits = format.bits == 8 ? "" : std::to_string(format.bits);
    const std::string colour_space = is_grey ? "mono" + bits
                                     : format.name == "yuv420p"
                                         ? "420mpeg2"
                                         : format.name.substr(3, bits.empty() ? 3 : 4) + bits;
    return "YUV4MPEG2 W" + std::to_string(frames.width) + " H" + std::to_string(frames.height) +
           " F" + frames.rate.text(':') + " I" + "ptb"[static_cast<int>(frames.fields)] + " A" +
           (frames.pixel_aspect.known() ? frames.pixel_aspect.text(':') : "0:0") + " C" +
           colour_space + " XCOLORRANGE=" + (frames.is_limited() ? "LIMITED\n" : "FULL\n");
}

std::string read_y4m_marker(io::InputFile& input) {
    return read_line(input, "FRAME", "a frame does not start with FRAME");
}

}  // namespace phasorblur::video
