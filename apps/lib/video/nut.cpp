#include "video/nut.hpp"

namespace phasorblur::video {
namespace {

constexpr std::string_view nut_signature{"nut/multimedia container\0", 25};
constexpr std::string_view main_start = "NM\x7A\x56\x1F\x5F\x04\xAD";
constexpr std::string_view stream_start = "NS\x11\x40\x5B\xF2\xF9\xDB";
constexpr std::string_view syncpoint_start = "NK\xE4\xAD\xEE\xCA\x45\x69";
constexpr std::string_view info_start = "NI\xAB\x68\xB5\x96\xBA\x78";

/// A longer packet has a checksum in its header.
constexpr std::uint64_t nut_small = 4096;

/// The first is a property of a frame. The others say which fields its header has.
enum NutFlag : std::uint64_t {
    is_key = 1,
    has_time = 8,
    has_stream = 16,
    has_size = 32,
    has_checksum = 64,
    has_reserved = 128,
    has_prefix = 1024,
    has_match_time = 2048,
    has_flags = 4096,
};

/// Numbers have seven bits to a byte, highest first. The top bit says that more follow.
std::uint64_t read_number(io::InputFile& input) {
    std::uint64_t number = 0;
    for (unsigned char byte = 0x80; byte >= 0x80; number = number << 7 | (byte & 0x7f))
        input.read(&byte, 1);
    return number;
}

std::string coded(std::initializer_list<std::uint64_t> numbers) {
    std::string bytes;
    for (const std::uint64_t number : numbers) {
        for (int shift = 63; shift > 0; shift -= 7) {
            if (number >> shift != 0) bytes += static_cast<char>(number >> shift | 0x80);
        }
        bytes += static_cast<char>(number & 0x7f);
    }
    return bytes;
}

std::int64_t read_signed(io::InputFile& input) {
    const std::uint64_t number = read_number(input);
    const auto half = static_cast<std::int64_t>(number / 2);
    return number % 2 == 1 ? half + 1 : -half;
}

std::string read_bytes(io::InputFile& input, std::uint64_t size) {
    if (size > 1 << 28) input.fail("ffmpeg's output is not understood");
    std::string bytes(static_cast<std::size_t>(size), 0);
    input.read(bytes.data(), bytes.size());
    return bytes;
}

Ratio read_ratio(io::InputFile& input) {
    return {static_cast<int>(read_number(input)), static_cast<int>(read_number(input))};
}

std::string counted(const std::string& text) {
    return coded({text.size()}) + text;
}

std::string with_checksum(std::string bytes) {
    std::uint32_t crc = 0;
    for (const char byte : bytes) {
        crc ^= std::uint32_t{static_cast<unsigned char>(byte)} << 24;
        for (int bit = 0; bit < 8; ++bit) crc = crc << 1 ^ (crc >> 31) * 0x04C11DB7;
    }
    for (const int shift : {24, 16, 8, 0}) bytes += static_cast<char>(crc >> shift);
    return bytes;
}

std::string small_packet(std::string_view start, const std::string& body) {
    return std::string(start) + counted(with_checksum(body));
}

std::string fourcc_of(const PixelFormat& format) {
    const auto bits = static_cast<char>(format.bits);
    const auto chroma = static_cast<int>(format.subsampling);
    switch (format.packing) {
        case PixelFormat::Packing::rgb:
            return {'R', 'G', 'B', static_cast<char>(3 * bits)};
        case PixelFormat::Packing::rgba:
            return bits == 8 ? "RGBA" : "RBA\x40";
        case PixelFormat::Packing::grey:
            return bits == 8 ? "Y800" : std::string{'Y', '1', 0, bits};
        default:
            if (bits == 8) return chroma == 0 ? "I420" : chroma == 1 ? "Y42B" : "444P";
            return {'Y', '3', "\x0B\x0A"[chroma], bits};
    }
}

}  // namespace

NutReader::NutReader(io::InputFile& input) : input_(input) {
    if (read_bytes(input_, nut_signature.size()) != nut_signature)
        input_.fail("ffmpeg's output is not understood");
    while (size_.x == 0) read_packet();
    if (codes_.size() != 256) input_.fail("ffmpeg's output is not understood");
}

void NutReader::read_packet() {
    const std::string start = read_bytes(input_, main_start.size());
    const std::uint64_t size = read_number(input_);
    if (size > nut_small) read_bytes(input_, 4);
    const std::string body = read_bytes(input_, size);
    io::InputFile packet(body, input_.name());
    // The headers come again, further on.
    if (start == main_start && codes_.empty()) read_main_header(packet);
    if (start == stream_start) read_stream_header(packet);
    if (start == syncpoint_start) time_ = static_cast<std::int64_t>(read_number(packet));
}

void NutReader::read_main_header(io::InputFile& packet) {
    const std::uint64_t version = read_number(packet);
    const std::uint64_t streams = read_number(packet);
    read_number(packet);  // The greatest distance between syncpoints.
    const std::uint64_t time_bases = read_number(packet);
    if (version != 3 || streams != 1 || time_bases != 1)
        packet.fail("ffmpeg's output is not understood");
    tick_ = read_ratio(packet).value();

    // Each run of codes states its first few fields, and most others stay as they were.
    for (FrameCode code; codes_.size() < 256;) {
        code.flags = read_number(packet);
        const std::uint64_t fields = read_number(packet);
        if (fields > 0) code.time_step = read_signed(packet);
        if (fields > 1) code.size_factor = read_number(packet);
        if (fields > 2) read_number(packet);  // The stream.
        code.size = fields > 3 ? read_number(packet) : 0;
        if (fields > 4) read_number(packet);  // How many fields are reserved.
        std::uint64_t count = fields > 5 ? read_number(packet) : code.size_factor - code.size;
        if (fields > 6) read_number(packet);  // The match time.
        if (fields > 7) code.prefix = read_number(packet);
        for (std::uint64_t field = 8; field < fields; ++field) read_number(packet);
        for (; count > 0 && codes_.size() < 256; --count, ++code.size) {
            if (codes_.size() == 'N') codes_.emplace_back();  // That byte starts a packet.
            codes_.push_back(code);
        }
    }
}

void NutReader::read_stream_header(io::InputFile& packet) {
    read_number(packet);                      // The stream.
    read_number(packet);                      // Its class.
    read_bytes(packet, read_number(packet));  // Its four-character code.
    read_number(packet);                      // Its time base.
    short_time_bits_ = static_cast<int>(read_number(packet) % 32);
    for (int i = 0; i < 3; ++i) read_number(packet);  // The longest step, the delay and flags.
    read_bytes(packet, read_number(packet));          // The codec's own data.
    size_ = {static_cast<int>(read_number(packet)), static_cast<int>(read_number(packet))};
    pixel_aspect_ = read_ratio(packet);
}

std::optional<double> NutReader::begin_frame() {
    while (input_.peek(1) == "N") read_packet();
    unsigned char code = 0;
    if (input_.read_some(&code, 1) == 0) return std::nullopt;
    frame_ = codes_[code];
    if ((frame_.flags & has_flags) != 0) frame_.flags ^= read_number(input_);
    const auto has = [&](NutFlag flag) { return (frame_.flags & flag) != 0; };
    if (has(has_stream)) read_number(input_);
    if (has(has_time)) {
        // A short time is the low bits of one that is near the last.
        const auto stated = static_cast<std::int64_t>(read_number(input_));
        const std::int64_t mask = (std::int64_t{1} << short_time_bits_) - 1;
        const std::int64_t earliest = time_ - mask / 2;
        time_ = stated > mask ? stated - mask - 1 : ((stated - earliest) & mask) + earliest;
    } else {
        time_ += frame_.time_step;
    }
    if (has(has_size)) frame_.size += frame_.size_factor * read_number(input_);
    if (has(has_match_time)) read_number(input_);
    if (has(has_prefix)) frame_.prefix = read_number(input_);
    for (std::uint64_t count = has(has_reserved) ? read_number(input_) : 0; count > 0; --count)
        read_number(input_);
    if (has(has_checksum)) read_bytes(input_, 4);
    return static_cast<double>(time_) * tick_;
}

void NutReader::read_frame(std::byte* frame, std::size_t bytes) {
    if (frame_.size != bytes || frame_.prefix != 0)
        input_.fail("ffmpeg gave a frame of another size");
    input_.read(frame, bytes);
}

std::string nut_header(const Frames& frames, Ratio tick) {
    const auto pair = [](int first, int second) {
        return coded({static_cast<std::uint64_t>(first), static_cast<std::uint64_t>(second)});
    };
    const Ratio aspect = frames.pixel_aspect.known() ? frames.pixel_aspect : Ratio{};
    // Version 3, one stream and one time base. All 255 frame codes leave the flags to the frame.
    const std::string main = coded({3, 1, 32767, 1}) + pair(tick.numerator, tick.denominator) +
                             coded({has_flags, 6, 0, 1, 0, 0, 0, 255, 0});
    // Stream 0 is video, whose short times have no bits.
    const std::string stream = coded({0, 0}) + counted(fourcc_of(*frames.format)) +
                               coded({0, 0, 1, 0, 0, 0}) + pair(frames.width, frames.height) +
                               pair(aspect.numerator, aspect.denominator) + coded({0});
    // One text about stream 0. ffmpeg takes the last frame's length from it.
    const std::string info =
        coded({1, 0, 0, 0, 1}) + counted("r_frame_rate") + coded({2}) + counted(frames.rate.text());
    return std::string(nut_signature) + small_packet(main_start, main) +
           small_packet(stream_start, stream) + small_packet(info_start, info);
}

std::string nut_marker(std::uint64_t time, std::uint64_t bytes) {
    return small_packet(syncpoint_start, coded({time, 0})) +
           with_checksum(coded({0, is_key | has_size | has_checksum, bytes}));
}

}  // namespace phasorblur::video
