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

/// 0:0 means that it is unknown.
double aspect_in(const io::InputFile& input, const std::string& text) {
    std::istringstream reader(text);
    double width = 0;
    double height = 0;
    char colon = 0;
    if (!(reader >> width >> colon >> height) || width <= 0 || height <= 0) return 1;
    constexpr int most = 8;
    if (width > most * height || height > most * width)
        input.fail("the pixel aspect is " + text + ", but must be from 1:8 to 8:1");
    return width / height;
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
    header.line = read_line(input, "YUV4MPEG2",
                            "this is not Y4M video; for raw frames give --raw and --size");
    Frames& frames = header.frames;
    std::string colour_space = "420";
    std::istringstream words(header.line.substr(header.line.find_first_of(" \n")));
    for (std::string word; words >> word;) {
        const std::string value = word.substr(1);
        if (word[0] == 'W') frames.width = size_in(input, "width", value, max_width);
        if (word[0] == 'H') frames.height = size_in(input, "height", value, max_height);
        if (word[0] == 'C') colour_space = value;
        if (word[0] == 'I') header.interlaced = value == "t" || value == "b" || value == "m";
        if (word == "XCOLORRANGE=FULL") frames.full_range = true;
        if (word == "XCOLORRANGE=LIMITED") frames.full_range = false;
        if (word[0] == 'A') frames.pixel_aspect = aspect_in(input, value);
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

std::string read_y4m_marker(io::InputFile& input) {
    return read_line(input, "FRAME", "a frame does not start with FRAME");
}

}  // namespace phasorblur::video
