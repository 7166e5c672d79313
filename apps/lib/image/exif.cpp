#include "image/exif.hpp"

#include <algorithm>
#include <array>

#include "image/bytes.hpp"
#include "image/info.hpp"

namespace phasorblur::image {
namespace {

namespace tag {
constexpr std::uint16_t interoperability_index = 1;
constexpr std::uint16_t description = 270;
constexpr std::uint16_t orientation = 274;
constexpr std::uint16_t x_resolution = 282;
constexpr std::uint16_t y_resolution = 283;
constexpr std::uint16_t resolution_unit = 296;
constexpr std::uint16_t exposure_time = 33434;
constexpr std::uint16_t photo = 34665;
constexpr std::uint16_t gps = 34853;
constexpr std::uint16_t subject_area = 37396;
constexpr std::uint16_t maker_note = 37500;
constexpr std::uint16_t colour_space = 40961;
constexpr std::uint16_t pixel_width = 40962;
constexpr std::uint16_t pixel_height = 40963;
constexpr std::uint16_t interoperability = 40965;
constexpr std::uint16_t subject_location = 41492;
constexpr std::uint16_t unique_id = 42016;

/// Software and date; EXIF's and Flashpix's versions, the components and the colour space.
constexpr std::array<std::uint16_t, 6> routine = {305, 306, 36864, 40960, 37121, 40961};

/// Description, make, model, software, date, artist and copyright; Windows' rating, title, comment,
/// author, keywords and subject.
constexpr std::array<std::uint16_t, 13> descriptive = {
    270, 271, 272, 305, 306, 315, 33432, 18246, 40091, 40092, 40093, 40094, 40095};
}  // namespace tag

bool is_descriptive(std::uint16_t id) {
    return std::count(tag::descriptive.begin(), tag::descriptive.end(), id) != 0;
}

bool is_wanted_at_root(std::uint16_t id) {
    return is_descriptive(id) || id == tag::orientation || id == tag::x_resolution ||
           id == tag::y_resolution || id == tag::resolution_unit || id == tag::photo ||
           id == tag::gps;
}

bool is_wanted_in_branch(std::uint16_t id) {
    return id != tag::maker_note && id != tag::pixel_width && id != tag::pixel_height &&
           id != tag::unique_id;
}

constexpr std::uint16_t long_type = 4;
constexpr std::uint16_t last_plain_type = 12;  // The later ones are offsets, or BigTIFF's alone.
constexpr std::uint16_t long8_type = 16;

bool is_rational(std::uint16_t type) {
    return type == 5 || type == 10;
}

/// The bytes in one value, or 0 for an unknown type.
std::size_t size_of_type(std::uint16_t type) {
    constexpr std::array<std::uint8_t, 19> sizes = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4,
                                                    8, 4, 8, 4, 0, 0, 8, 8, 8};
    return type < sizes.size() ? sizes[type] : type == Exif::Field::utf8 ? 1 : 0;
}

/// A directory is a number of entries, the entries, and the next directory's offset. An entry is a
/// tag and a type of two bytes each, a count, and the values or, if they do not fit, their offset.
struct DirectoryShape {
    explicit DirectoryShape(bool big_tiff) : head(big_tiff ? 8 : 2), word(big_tiff ? 8 : 4) {}
    [[nodiscard]] std::size_t entry() const { return 4 + 2 * word; }

    std::size_t head;
    std::size_t word;  ///< The size of a count and of an offset.
};

class DirectoryParser {
public:
    using Wanted = std::function<bool(std::uint16_t)>;

    /// It keeps no more than `room` bytes in all.
    DirectoryParser(const ReadAt& read_at, std::size_t room)
        : read_at_(read_at),
          order_(read_at(0, 2) == "II" ? Endian::little : Endian::big),
          version_(to_number(read_at(2, 2), order_)),
          shape_(version_ == big_version),
          room_(room) {}

    /// The one at `offset`, or for 0 the first. Empty if the data is no TIFF.
    Exif::Directory root(const Wanted& wanted, std::uint64_t offset = 0) {
        if ((order_ == Endian::big && read_at_(0, 2) != "MM") ||
            (version_ != classic_version && version_ != big_version))
            return {};
        if (offset == 0) offset = to_number(read_at_(shape_.word, shape_.word), order_);
        return parse(offset, wanted);
    }

    /// The directory that a field points to. The field is removed.
    Exif::Directory branch(Exif::Directory& parent, std::uint16_t pointer) {
        const auto node = parent.extract(pointer);
        if (!node) return {};
        return parse(to_number(node.mapped().bytes.substr(0, 8), Endian::little),
                     is_wanted_in_branch);
    }

private:
    static constexpr std::uint64_t classic_version = 42;
    static constexpr std::uint64_t big_version = 43;

    Exif::Directory parse(std::uint64_t offset, const Wanted& wanted) {
        constexpr std::uint64_t most_entries = 1000;
        Exif::Directory directory;
        if (offset == 0) return directory;
        const std::uint64_t count = to_number(read_at_(offset, shape_.head), order_);
        const std::string entries =
            read_at_(offset + shape_.head, std::min(count, most_entries) * shape_.entry());
        for (std::size_t at = 0; at + shape_.entry() <= entries.size(); at += shape_.entry()) {
            const std::string_view entry = std::string_view(entries).substr(at, shape_.entry());
            const auto id = static_cast<std::uint16_t>(to_number(entry.substr(0, 2), order_));
            if (!wanted(id)) continue;
            const bool is_pointer =
                id == tag::photo || id == tag::gps || id == tag::interoperability;
            if (auto field = parse_field(entry, is_pointer)) directory[id] = std::move(*field);
        }
        return directory;
    }

    std::optional<Exif::Field> parse_field(std::string_view entry, bool is_pointer) {
        const auto type = static_cast<std::uint16_t>(to_number(entry.substr(2, 2), order_));
        const std::uint64_t count = to_number(entry.substr(4, shape_.word), order_);
        const bool is_plain = type <= last_plain_type || type == Exif::Field::utf8;
        if (count > room_ || (!is_plain && !is_pointer)) return std::nullopt;
        const std::size_t size = count * size_of_type(type);
        const std::size_t cost = size + shape_.entry() + 1;
        if (size == 0 || cost > room_) return std::nullopt;

        const std::string_view value = entry.substr(4 + shape_.word);
        std::string bytes = size <= shape_.word ? std::string(value.substr(0, size))
                                                : read_at_(to_number(value, order_), size);
        if (bytes.size() != size) return std::nullopt;
        if (order_ == Endian::big) {
            swap_bytes(bytes.data(), size, is_rational(type) ? 4 : size_of_type(type));
        }
        room_ -= cost;
        return Exif::Field{type, std::move(bytes)};
    }

    const ReadAt& read_at_;
    Endian order_;
    std::uint64_t version_;
    DirectoryShape shape_;
    std::size_t room_;
};

/// Removes a field and returns its first value, if that is a positive number, or else `fallback`.
double take_number(Exif::Directory& directory, std::uint16_t id, double fallback) {
    const auto node = directory.extract(id);
    if (!node) return fallback;
    const Exif::Field& field = node.mapped();
    const auto part = [&](std::size_t at, std::size_t size) {
        return static_cast<double>(to_number(field.bytes.substr(at, size), Endian::little));
    };
    const bool rational = is_rational(field.type);
    const double numerator = part(0, rational ? 4 : size_of_type(field.type));
    const double denominator = rational ? part(4, 4) : 1;
    return numerator > 0 && denominator > 0 ? numerator / denominator : fallback;
}

std::optional<Resolution> take_resolution(Exif::Directory& root) {
    constexpr double no_unit = 1, inch = 2, centimetre = 3;
    const double unit = take_number(root, tag::resolution_unit, inch);
    const double scale = unit == centimetre ? 2.54 : 1;
    const double x = take_number(root, tag::x_resolution, 0);
    const double y = take_number(root, tag::y_resolution, x);
    if (x == 0) return std::nullopt;
    return Resolution{x * scale, y * scale, unit != no_unit};
}

/// A directory and then its longer values, for the file offset `start`.
std::string format_directory(const Exif::Directory& directory, std::uint64_t start, bool big_tiff) {
    const DirectoryShape shape(big_tiff);
    const std::uint64_t end = start + shape.head + directory.size() * shape.entry() + shape.word;
    std::string entries = to_bytes(directory.size(), shape.head, Endian::little);
    std::string values;
    for (const auto& [id, field] : directory) {
        const std::size_t size = field.bytes.size();
        entries += to_bytes(id, 2, Endian::little) + to_bytes(field.type, 2, Endian::little);
        entries += to_bytes(size / size_of_type(field.type), shape.word, Endian::little);
        if (size <= shape.word) {
            entries += field.bytes + std::string(shape.word - size, '\0');
        } else {
            entries += to_bytes(end + values.size(), shape.word, Endian::little);
            values += field.bytes + std::string(size % 2, '\0');
        }
    }
    return entries + std::string(shape.word, '\0') + values;
}

void point_to(Exif::Directory& parent, std::uint16_t id, std::uint64_t offset, bool big_tiff) {
    if (offset == 0) return;
    parent[id] = {big_tiff ? long8_type : long_type,
                  to_bytes(offset, DirectoryShape(big_tiff).word, Endian::little)};
}

}  // namespace

bool Exif::matters() const {
    const auto is_routine = [](const auto& field) {
        return std::count(tag::routine.begin(), tag::routine.end(), field.first) != 0;
    };
    return !gps.empty() || !std::all_of(image.begin(), image.end(), is_routine) ||
           !std::all_of(photo.begin(), photo.end(), is_routine);
}

bool Exif::names_adobe_rgb() const {
    // An editor that converts to sRGB says so, and may leave the index as it was.
    constexpr std::uint64_t srgb = 1;
    const auto space = photo.find(tag::colour_space);
    if (space != photo.end() && to_number(space->second.bytes.substr(0, 2), Endian::little) == srgb)
        return false;
    const auto index = interoperability.find(tag::interoperability_index);
    return index != interoperability.end() && starts_with(index->second.bytes, "R03");
}

bool Exif::is_from_camera() const {
    return photo.count(tag::exposure_time) != 0;
}

bool describes_storage(std::string_view description) {
    return (starts_with(description, "{") && contains(description, "\"shape\"")) ||
           starts_with(description, "shape=") || contains(description, "<OME") ||
           (starts_with(description, "ImageJ=") && contains(description, "images=") &&
            !contains(description, "images=1\n"));
}

int parse_exif(const ReadAt& read_at, Metadata& metadata, std::uint64_t directory) {
    constexpr std::size_t jpeg_segment = 65000;
    DirectoryParser parser(read_at, jpeg_segment);
    Exif& exif = metadata.exif;
    exif.image = parser.root(is_wanted_at_root, directory);
    exif.photo = parser.branch(exif.image, tag::photo);
    exif.gps = parser.branch(exif.image, tag::gps);
    exif.interoperability = parser.branch(exif.photo, tag::interoperability);
    for (Exif::Directory* branch : {&exif.photo, &exif.gps, &exif.interoperability}) {
        for (const std::uint16_t stray : {tag::photo, tag::gps, tag::interoperability}) {
            branch->erase(stray);
        }
    }

    if (const auto field = exif.image.find(tag::description);
        field != exif.image.end() && describes_storage(field->second.bytes))
        exif.image.erase(field);

    const std::optional<Resolution> resolution = take_resolution(exif.image);
    if (!metadata.resolution) metadata.resolution = resolution;
    const double orientation = take_number(exif.image, tag::orientation, 1);
    if (orientation < 2 || orientation > 8) return 1;
    exif.photo.erase(tag::subject_area);
    exif.photo.erase(tag::subject_location);
    return static_cast<int>(orientation);
}

std::vector<int> parse_subject_area(std::string_view data) {
    constexpr std::uint16_t short_type = 3;
    const ReadAt read_at = reader_of(data);
    DirectoryParser parser(read_at, 1 << 20);
    Exif::Directory root = parser.root([](std::uint16_t id) { return id == tag::photo; });
    const Exif::Field field = parser.branch(root, tag::photo)[tag::subject_area];
    std::vector<int> numbers;
    if (field.type != short_type || field.bytes.size() < 4 || field.bytes.size() > 8)
        return numbers;
    for (std::size_t at = 0; at < field.bytes.size(); at += 2)
        numbers.push_back(static_cast<int>(to_number(field.bytes.substr(at, 2), Endian::little)));
    return numbers;
}

Exif::Directory parse_fields(const ReadAt& read_at, const std::vector<std::uint16_t>& tags,
                             std::uint64_t directory) {
    const auto wanted = [&](std::uint16_t id) {
        return std::count(tags.begin(), tags.end(), id) != 0;
    };
    return DirectoryParser(read_at, 1 << 24).root(wanted, directory);
}

ReadAt reader_of(std::string_view data) {
    return [data](std::uint64_t offset, std::size_t size) {
        return std::string(offset < data.size() ? data.substr(offset, size) : "");
    };
}

int parse_exif(std::string_view data, Metadata& metadata) {
    constexpr std::string_view jpeg_prefix("Exif\0\0", 6);  // Some put it in other formats too.
    if (starts_with(data, jpeg_prefix)) data.remove_prefix(jpeg_prefix.size());
    return parse_exif(reader_of(data), metadata);
}

ExifBranches format_exif_branches(const Exif& exif, std::uint64_t start, bool big_tiff) {
    ExifBranches branches;
    const auto append = [&](const Exif::Directory& directory) -> std::uint64_t {
        if (directory.empty()) return 0;
        const std::uint64_t offset = start + branches.bytes.size();
        branches.bytes += format_directory(directory, offset, big_tiff);
        return offset;
    };
    Exif::Directory photo = exif.photo;
    point_to(photo, tag::interoperability, append(exif.interoperability), big_tiff);
    branches.photo_offset = append(photo);
    branches.gps_offset = append(exif.gps);
    return branches;
}

std::string format_exif(const Exif& exif) {
    const std::string header("II*\0\x08\0\0\0", 8);
    const auto format_root = [&](const ExifBranches& branches) {
        Exif::Directory root = exif.image;
        point_to(root, tag::photo, branches.photo_offset, false);
        point_to(root, tag::gps, branches.gps_offset, false);
        return header + format_directory(root, header.size(), false);
    };
    // The root comes first and points past itself, so a trial layout finds its size.
    const std::size_t start = format_root(format_exif_branches(exif, header.size(), false)).size();
    const ExifBranches branches = format_exif_branches(exif, start, false);
    return format_root(branches) + branches.bytes;
}

}  // namespace phasorblur::image
