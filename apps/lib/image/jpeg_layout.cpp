#include "image/jpeg_layout.hpp"

#include <algorithm>
#include <map>

#include "image/bytes.hpp"
#include "image/xmp.hpp"

namespace phasorblur::image {
namespace {

/// Steps from marker to marker, past coded pixels and any rubbish.
class MarkerWalk {
public:
    static constexpr int start_of_scan = 0xda;
    static constexpr int end_of_image = 0xd9;

    MarkerWalk(io::InputFile& file, std::uint64_t start, std::uint64_t limit)
        : file_(file), position_(start), limit_(std::min(limit, file.size())) {
        file_.seek(start);
    }

    /// Returns the code of the next marker that ends the picture or has a segment.
    int next() {
        for (bool after_ff = false;;) {
            const int code = static_cast<unsigned char>(take(1)[0]);
            const bool stands_alone = code <= 1 || (code >= 0xd0 && code <= 0xd8) || code == 0xff;
            if (after_ff && !stands_alone) return code;
            after_ff = code == 0xff;
        }
    }

    /// That marker's segment, which lasts until the next call.
    std::string_view segment() {
        const std::size_t size = to_number(take(2), Endian::big);
        return take(std::max<std::size_t>(size, 2) - 2);
    }

    [[nodiscard]] std::uint64_t position() const { return position_; }

private:
    std::string_view take(std::size_t size) {
        if (position_ + size > limit_) file_.fail_truncated();
        if (ahead_.size() < size) {
            const std::size_t held = ahead_.size();
            buffer_.erase(0, buffer_.size() - held);
            buffer_.resize(std::min<std::uint64_t>(size + (1 << 14), limit_ - position_));
            file_.read(&buffer_[held], buffer_.size() - held);
            ahead_ = buffer_;
        }
        const std::string_view taken = ahead_.substr(0, size);
        ahead_.remove_prefix(size);
        position_ += size;
        return taken;
    }

    io::InputFile& file_;
    std::uint64_t position_;
    std::uint64_t limit_;
    std::string buffer_;
    std::string_view ahead_;  // the end of buffer_
};

/// Removes `signature` and the zero after it, if they are there.
bool take_signature(std::string_view& data, std::string_view signature) {
    if (!starts_with(data, std::string(signature) + '\0')) return false;
    data.remove_prefix(signature.size() + 1);
    return true;
}

}  // namespace

JpegHeader read_jpeg_header(io::InputFile& file, std::uint64_t start, std::uint64_t limit) {
    constexpr int app1 = 0xe1, app2 = 0xe2;
    JpegHeader header;
    MarkerWalk walk(file, start, limit);
    std::size_t xmp_bytes = 0;
    for (int marker = 0; marker != MarkerWalk::start_of_scan;) {
        marker = walk.next();
        if (marker == MarkerWalk::end_of_image) file.fail("a JPEG in it has no pixels");
        std::string_view data = walk.segment();
        if (marker == app1 && take_signature(data, {"Exif\0", 5})) {
            if (header.exif.empty()) header.exif = data;
        } else if (marker == app1 && take_signature(data, "http://ns.adobe.com/xap/1.0/")) {
            header.xmp_packets.emplace_back(data);
            xmp_bytes += data.size() + sizeof(std::string);
        } else if (marker == app1 && take_signature(data, "http://ns.adobe.com/xmp/extension/")) {
            header.xmp_extensions.emplace_back(data);
            xmp_bytes += data.size() + sizeof(std::string);
        } else if (marker == app2 && header.pictures.empty() && take_signature(data, "MPF")) {
            for (IndexedPicture picture : parse_picture_index(data)) {
                if (picture.offset == 0 || picture.is_preview) continue;
                picture.offset += walk.position() - data.size();
                header.pictures.push_back(picture);
            }
        }
        if (xmp_bytes > most_embedded_bytes)
            file.fail("its XMP has over " + std::to_string(most_embedded_bytes >> 20) + " MiB");
    }
    header.end = walk.position();
    return header;
}

std::uint64_t find_jpeg_end(io::InputFile& file, const JpegHeader& header) {
    MarkerWalk walk(file, header.end, file.size());
    while (walk.next() != MarkerWalk::end_of_image) walk.segment();
    return walk.position();
}

std::string join_extended_xmp(const io::InputFile& file, const JpegHeader& header) {
    // Each segment starts with the packet's digest in hexadecimal, its size, and an offset in it.
    constexpr std::size_t digest_bytes = 32, lead_bytes = digest_bytes + 8;
    std::string_view digest;
    for (const std::string_view packet : header.xmp_packets) {
        constexpr std::string_view note = ":HasExtendedXMP";
        const std::size_t at = packet.find(note);
        if (at == std::string_view::npos) continue;
        const std::size_t value = packet.find_first_not_of("=>\"' \t\r\n", at + note.size());
        digest = packet.substr(std::min(value, packet.size()), digest_bytes);
    }
    std::map<std::uint64_t, std::string_view> pieces;
    std::uint64_t size = 0;
    for (const std::string_view segment : header.xmp_extensions) {
        if (segment.size() < lead_bytes || segment.substr(0, digest_bytes) != digest) continue;
        size = to_number(segment.substr(digest_bytes, 4), Endian::big);
        pieces[to_number(segment.substr(digest_bytes + 4, 4), Endian::big)] =
            segment.substr(lead_bytes);
    }
    std::string packet;
    for (const auto& [offset, piece] : pieces) {
        if (offset == packet.size()) packet += piece;
    }
    if (packet.size() < size) {
        file.fail("its extended XMP should have " + std::to_string(size) +
                  " bytes, but breaks off after " + std::to_string(packet.size()));
    }
    return packet;
}

}  // namespace phasorblur::image
