#include "phone_files.hpp"

#include "image/bytes.hpp"

namespace phasorblur::testing {

using namespace std::string_literals;

namespace {

std::string big_endian(std::uint64_t number, std::size_t size) {
    return image::to_bytes(number, size, image::Endian::big);
}

std::string with_segment(std::string jpeg, char marker, const std::string& data) {
    return jpeg.insert(2, std::string{'\xff', marker} + big_endian(data.size() + 2, 2) + data);
}

template <typename T>
std::vector<T> first_of_each_block(const Picture& picture) {
    const std::vector<T> samples = picture.samples<T>();
    std::vector<T> firsts;
    for (int y = 0; y < picture.info.height; y += 8) {
        for (int x = 0; x < picture.info.width; x += 8)
            firsts.push_back(samples.at((y * picture.info.width + x) * picture.info.channels));
    }
    return firsts;
}

/// The first box of this type in a file, with its header.
std::string box_in(const std::string& file, const char* type) {
    const std::size_t start = file.find(type) - 4;
    return file.substr(start, image::to_number(file.substr(start, 4), image::Endian::big));
}

std::string full_box(const std::string& type, int version, const std::string& contents) {
    return box(type, big_endian(version, 1) + "\0\0\0"s + contents);
}

}  // namespace

std::string encoded(const std::string& extension, const Picture& picture) {
    const std::string path = ".encoded." + extension;
    write_picture(path, picture, {100});
    std::string contents = read_file(path);
    std::filesystem::remove(path);
    return contents;
}

Picture blocks(int columns, const Bytes& codes, int channels) {
    const int rows = static_cast<int>(codes.size()) / columns;
    Bytes samples;
    for (int y = 0; y < 8 * rows; ++y) {
        for (int x = 0; x < 8 * columns; ++x)
            samples.insert(samples.end(), channels, codes[y / 8 * columns + x / 8]);
    }
    return Picture::of({8 * columns, 8 * rows, channels}, samples);
}

Bytes block_codes(const Picture& picture) {
    return first_of_each_block<std::uint8_t>(picture);
}

Floats block_values(const Picture& picture) {
    return first_of_each_block<float>(picture);
}

std::string xmp_packet(const std::string& attributes, const std::string& elements) {
    std::string schemas;
    for (const auto& [prefix, address] :
         {std::pair{"apple", "ns.apple.com/pixeldatainfo/1.0/"},
          {"note", "ns.adobe.com/xmp/note/"},
          {"region", "www.metadataworkinggroup.com/schemas/regions/"},
          {"area", "ns.adobe.com/xmp/sType/Area#"},
          {"depth", "ns.google.com/photos/1.0/depthmap/"},
          {"sharp", "ns.google.com/photos/1.0/image/"},
          {"focus", "ns.google.com/photos/1.0/focus/"},
          {"device", "ns.google.com/photos/dd/1.0/device/"},
          {"item", "ns.google.com/photos/dd/1.0/item/"},
          {"camera", "ns.google.com/photos/dd/1.0/camera/"},
          {"image", "ns.google.com/photos/dd/1.0/image/"},
          {"map", "ns.google.com/photos/dd/1.0/depthmap"}}) {
        if (image::contains(attributes + elements, prefix + ":"s))
            schemas += " xmlns:"s + prefix + "='http://" + address + "'";
    }
    return "<?xpacket begin='' id='W5M0MpCehiHzreSzNTczkc9d'?><x:xmpmeta xmlns:x='adobe:ns:meta/'>"
           "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'><rdf:Description" +
           schemas + " " + attributes + ">" + elements +
           "</rdf:Description></rdf:RDF></x:xmpmeta> <?xpacket end='w'?>\0"s;
}

std::string apple_disparity_xmp() {
    return xmp_packet("apple:IntMinValue='0' apple:IntMaxValue='255' apple:FloatMinValue='1'",
                      "<apple:FloatMaxValue>\n 3.55 </apple:FloatMaxValue>"
                      "<apple:AuxiliaryImageType>disparity</apple:AuxiliaryImageType>");
}

std::string base64(const std::string& bytes) {
    const char* digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const std::string padded = bytes + '\0';
    const auto* bits = reinterpret_cast<const std::byte*>(padded.data());
    std::string text;
    for (std::size_t i = 0; 6 * i < 8 * bytes.size(); ++i)
        text += digits[image::load_bits(bits, i, 6)];
    return text + std::string((4 - text.size() % 4) % 4, '=');
}

std::string exif_data(int orientation, const Words& subject_area) {
    image::Exif exif = camera_exif();
    exif.image[274] = {3, image::to_bytes(orientation, 2, image::Endian::little)};
    for (const std::uint16_t number : subject_area) {
        exif.photo[37396].type = 3;
        exif.photo[37396].bytes += image::to_bytes(number, 2, image::Endian::little);
    }
    return format_exif(exif);
}

std::string with_exif(std::string jpeg, const std::string& exif) {
    return with_segment(std::move(jpeg), '\xe1', "Exif\0\0"s + exif);
}

std::string with_xmp(std::string jpeg, const std::string& packet) {
    return with_segment(std::move(jpeg), '\xe1', "http://ns.adobe.com/xap/1.0/\0"s + packet);
}

std::string with_extended_xmp(std::string jpeg, const std::string& attributes,
                              const std::string& extension) {
    constexpr std::size_t piece = 300;
    const std::string digest(32, 'A');
    const std::string lead =
        "http://ns.adobe.com/xmp/extension/\0"s + digest + big_endian(extension.size(), 4);
    for (std::size_t at = 0; at < extension.size(); at += piece) {
        const std::string segment = lead + big_endian(at, 4).append(extension, at, piece);
        jpeg = with_segment(std::move(jpeg), '\xe1', segment);
    }
    return with_xmp(std::move(jpeg),
                    xmp_packet(attributes + " note:HasExtendedXMP='" + digest + "'"));
}

std::string with_pictures(std::string jpeg, const std::vector<std::string>& pictures) {
    const auto word = [](std::size_t number) {
        return image::to_bytes(number, 4, image::Endian::little);
    };
    image::Exif index;
    image::Exif::Field& entries = index.image[0xb002];
    entries = {7, std::string(16 * (1 + pictures.size()), '\0')};
    std::size_t offset = format_exif(index).size() + jpeg.size() - 2;
    entries.bytes = word(0x30000) + word(0) + word(0) + word(0);
    for (const std::string& picture : pictures) {
        entries.bytes += word(0) + word(picture.size()) + word(offset) + word(0);
        offset += picture.size();
        jpeg += picture;
    }
    return with_segment(std::move(jpeg), '\xe2', "MPF\0"s + format_exif(index));
}

std::string box(const std::string& type, const std::string& contents) {
    return big_endian(contents.size() + 8, 4) + type + contents;
}

std::string avif_file(const std::vector<HeifImage>& images, bool has_tone_map) {
    std::string entries, references, properties, associations;
    std::vector<std::string> items;
    const auto add_item = [&](const std::string& type, const std::string& data) {
        items.push_back(data);
        entries += full_box("infe", 2, big_endian(items.size(), 2) + "\0\0"s + type + '\0');
        return big_endian(items.size(), 2);
    };
    const std::string tone_map = has_tone_map ? add_item("tmap", "gains") : "";
    const std::string primary = big_endian(has_tone_map ? 3 : 1, 2);
    const auto refer = [&](const char* type, const std::string& from, const std::string& to) {
        const std::string owners = (has_tone_map && to == primary ? tone_map : "") + to;
        references += box(type, from + big_endian(owners.size() / 2, 2) + owners);
    };
    if (has_tone_map) refer("cdsc", add_item("mime\0application/rdf+xml"s, "<a/>"), tone_map);
    int property_count = 0;
    for (const HeifImage& one : images) {
        const std::string file = encoded("avif", one.picture);
        const std::string id = add_item("av01", box_in(file, "mdat").substr(8));
        std::vector<std::string> own = {box_in(file, "av1C"), box_in(file, "ispe"),
                                        box_in(file, "colr")};
        if (!one.urn.empty()) {
            own.push_back(full_box("auxC", 0, one.urn + '\0'));
            refer("auxl", id, primary);
        }
        own.insert(own.end(), one.properties.begin(), one.properties.end());
        associations += id + big_endian(own.size(), 1);
        for (const std::string& property : own) {
            properties += property;
            associations += big_endian(0x80 + ++property_count, 1);
        }
        if (!one.xmp.empty()) refer("cdsc", add_item("mime\0application/rdf+xml"s, one.xmp), id);
        if (!one.exif.empty())
            refer("cdsc", add_item("Exif", big_endian(6, 4) + "Exif\0\0"s + one.exif), id);
    }

    std::string file = box("ftyp", "avif\0\0\0\0avifmif1miaf"s), data, locations;
    for (std::size_t i = 0; i < items.size(); ++i) {
        locations += big_endian(i + 1, 2) + big_endian(1, 4) +
                     big_endian(file.size() + 8 + data.size(), 4) + big_endian(items[i].size(), 4);
        data += items[i];
    }
    const std::string count = big_endian(items.size(), 2);
    const std::string meta = full_box(
        "meta", 0,
        full_box("hdlr", 0, "\0\0\0\0pict"s + std::string(13, '\0')) +
            full_box("pitm", 0, primary) + full_box("iinf", 0, count + entries) +
            full_box("iref", 0, references) +
            box("iprp", box("ipco", properties) +
                            full_box("ipma", 0, big_endian(images.size(), 4) + associations)) +
            full_box("iloc", 0, "\x44\0"s + count + locations));
    return file + box("mdat", data) + meta;
}

}  // namespace phasorblur::testing
