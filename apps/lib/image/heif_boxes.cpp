#include "image/heif_boxes.hpp"

#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "image/bytes.hpp"
#include "image/upright.hpp"

namespace phasorblur::image {
namespace {

/// Removes a big-endian number from the front, or as much of it as there is.
std::uint64_t take_big_endian(std::string_view& data, std::size_t size) {
    const std::string_view bytes = data.substr(0, size);
    data.remove_prefix(bytes.size());
    return to_number(bytes, Endian::big);
}

/// Removes the version and the flags with which some boxes start.
int take_version(std::string_view& data) {
    return static_cast<int>(take_big_endian(data, 4) >> 24);
}

struct Box {
    std::string_view type;
    std::string_view contents;
};

/// Removes the first box, if it is whole.
std::optional<Box> take_box(std::string_view& data) {
    if (data.size() < 8) return std::nullopt;
    std::uint64_t size = to_number(data.substr(0, 4), Endian::big);
    const std::size_t header = size == 1 ? 16 : 8;
    if (size == 0) size = data.size();
    if (header == 16) size = to_number(data.substr(8, 8), Endian::big);
    if (size < header || size > data.size()) return std::nullopt;
    const Box box = {data.substr(4, 4), data.substr(header, size - header)};
    data.remove_prefix(size);
    return box;
}

std::string_view contents_of(std::string_view boxes, std::string_view type) {
    while (const std::optional<Box> box = take_box(boxes)) {
        if (box->type == type) return box->contents;
    }
    return {};
}

int orientation_of_property(const Box& property) {
    constexpr std::array<int, 4> anticlockwise = {1, 8, 3, 6};
    constexpr std::array<int, 2> mirrored = {4, 2};
    if (property.contents.empty()) return 1;
    if (property.type == "irot") return anticlockwise[property.contents[0] & 3];
    return property.type == "imir" ? mirrored[property.contents[0] & 1] : 1;
}

/// `ipco` lists the properties, and each `ipma` says which of them an item has, in order.
void read_orientations(std::string_view iprp, HeifBoxes& boxes) {
    constexpr std::size_t most_properties = 1 << 15;
    std::vector<int> orientations = {1};  // They count from 1.
    std::string_view properties = contents_of(iprp, "ipco");
    while (const std::optional<Box> property = take_box(properties)) {
        if (orientations.size() < most_properties)
            orientations.push_back(orientation_of_property(*property));
    }
    while (const std::optional<Box> box = take_box(iprp)) {
        if (box->type != "ipma") continue;
        std::string_view data = box->contents;
        const std::size_t id_bytes = take_big_endian(data, 1) == 0 ? 2 : 4;
        const std::size_t index_bytes = 1 + (take_big_endian(data, 3) & 1);
        for (std::uint64_t items = take_big_endian(data, 4); items > 0 && !data.empty(); --items) {
            const auto item = static_cast<std::uint32_t>(take_big_endian(data, id_bytes));
            for (std::uint64_t count = take_big_endian(data, 1); count > 0; --count) {
                // The top bit says whether the property is essential.
                const std::size_t index =
                    take_big_endian(data, index_bytes) & (index_bytes == 1 ? 0x7f : 0x7fff);
                if (index < orientations.size() && orientations[index] != 1)
                    boxes.orientations[item] =
                        combined_orientation(boxes.orientation_of(item), orientations[index]);
            }
        }
    }
}

void find_tone_maps(std::string_view iinf, HeifBoxes& boxes) {
    const std::size_t count_bytes = take_version(iinf) == 0 ? 2 : 4;
    take_big_endian(iinf, count_bytes);  // The number of entries.
    while (std::optional<Box> entry = take_box(iinf)) {
        const std::size_t id_bytes = take_version(entry->contents) < 3 ? 2 : 4;
        const auto item = static_cast<std::uint32_t>(take_big_endian(entry->contents, id_bytes));
        take_big_endian(entry->contents, 2);  // How it is protected.
        if (starts_with(entry->contents, "tmap")) boxes.tone_maps.insert(item);
    }
}

std::string format_box(std::string_view type, std::string_view contents) {
    return to_bytes(contents.size() + 8, 4, Endian::big).append(type).append(contents);
}

/// Each box in `iref` has an item, a count, and the items that it refers to.
std::string unshared_references(std::string_view iref, std::uint64_t primary,
                                const HeifBoxes& boxes) {
    std::string kept(iref.substr(0, 4));
    const std::size_t id_bytes = take_version(iref) == 0 ? 2 : 4;
    while (const std::optional<Box> box = take_box(iref)) {
        if (box->type != "auxl" && box->type != "cdsc" && box->type != "thmb") {
            kept += format_box(box->type, box->contents);
            continue;
        }
        std::string_view data = box->contents;
        const std::uint64_t item = take_big_endian(data, id_bytes);
        std::optional<std::uint64_t> owner;
        for (std::uint64_t count = take_big_endian(data, 2); count > 0 && !data.empty(); --count) {
            const auto other = static_cast<std::uint32_t>(take_big_endian(data, id_bytes));
            if (other == primary || (!owner && boxes.tone_maps.count(other) == 0)) owner = other;
        }
        if (!owner) continue;
        kept += format_box(box->type, to_bytes(item, id_bytes, Endian::big) +
                                          to_bytes(1, 2, Endian::big) +
                                          to_bytes(*owner, id_bytes, Endian::big));
    }
    return kept;
}

}  // namespace

int HeifBoxes::orientation_of(std::uint32_t item) const {
    const auto found = orientations.find(item);
    return found == orientations.end() ? 1 : found->second;
}

HeifBoxes parse_heif_boxes(std::string_view file) {
    HeifBoxes boxes;
    bool has_meta = false;
    std::string_view rest = file;
    while (std::optional<Box> box = take_box(rest)) {
        if (box->type == "ftyp" && boxes.size > 0) return boxes;
        boxes.size = file.size() - rest.size();
        boxes.has_film |= box->type == "mpvd";
        boxes.has_sequence |= box->type == "moov";
        if (box->type != "meta" || std::exchange(has_meta, true)) continue;
        take_version(box->contents);
        find_tone_maps(contents_of(box->contents, "iinf"), boxes);
        read_orientations(contents_of(box->contents, "iprp"), boxes);
    }
    const std::string_view type = rest.size() >= 8 ? rest.substr(4, 4) : "";
    boxes.cut_short = boxes.size == 0 || type == "meta" || type == "mdat";
    return boxes;
}

void unshare_heif_items(std::string& file, const HeifBoxes& boxes) {
    file.resize(boxes.size);
    std::string_view children = contents_of(file, "meta");
    std::string meta(children.substr(0, 4));
    take_version(children);
    std::string_view pitm = contents_of(children, "pitm");
    const std::size_t id_bytes = take_version(pitm) == 0 ? 2 : 4;
    const std::string_view iref = contents_of(children, "iref");
    const std::string references =
        unshared_references(iref, take_big_endian(pitm, id_bytes), boxes);
    if (references == iref) return;
    while (const std::optional<Box> box = take_box(children)) {
        if (box->type != "iref") meta += format_box(box->type, box->contents);
    }
    meta += format_box("iref", references);

    // The old box becomes padding, and the new one goes last. So no other may run to the end.
    std::string_view rest = file;
    for (std::size_t start = 0; const std::optional<Box> box = take_box(rest);) {
        const std::size_t end = file.size() - rest.size();
        if (box->type == "meta") std::string_view("free").copy(&file[start + 4], 4);
        if (to_number(file.substr(start, 4), Endian::big) == 0)
            to_bytes(end - start, 4, Endian::big).copy(&file[start], 4);
        start = end;
    }
    file += format_box("meta", meta);
}

}  // namespace phasorblur::image
