// Google's two conventions: "Depthmap Metadata" (GDepth) and "Dynamic Depth 1.0".
#include <algorithm>
#include <cmath>

#include "image/bytes.hpp"
#include "image/portrait_finders.hpp"

namespace phasorblur::image {
namespace {

namespace schema {
constexpr std::string_view google = "http://ns.google.com/photos/";
constexpr std::string_view gdepth = "http://ns.google.com/photos/1.0/depthmap";
constexpr std::string_view gimage = "http://ns.google.com/photos/1.0/image";
constexpr std::string_view gfocus = "http://ns.google.com/photos/1.0/focus";
constexpr std::string_view camera = "http://ns.google.com/photos/dd/1.0/camera";
constexpr std::string_view depth_map = "http://ns.google.com/photos/dd/1.0/depthmap";
constexpr std::string_view image = "http://ns.google.com/photos/dd/1.0/image";
constexpr std::string_view item = "http://ns.google.com/photos/dd/1.0/item";
}  // namespace schema

/// Both conventions store Near as black and Far as white, and call them distances.
struct GoogleRange {
    GoogleRange(const XmpNode& map, std::string_view its_schema, const io::InputFile& file) {
        const std::string format = in_lower_case(map.text(its_schema, "Format"));
        if (format != "rangeinverse" && format != "rangelinear")
            file.fail("its depth map's format is neither RangeInverse nor RangeLinear");
        const std::optional<double> black = map.number(its_schema, "Near");
        const std::optional<double> white = map.number(its_schema, "Far");
        if (!black || !white || *black < 0 || *white < 0 || *black + *white == 0)
            file.fail("its depth map's Near and Far are not two distances");
        const std::string units = in_lower_case(map.text(its_schema, "Units"));
        if (units == "mm") metres = 0.001;
        // Pixel phones say dioptres, yet give numbers that rise with distance.
        in_dioptres = units == "diopters" && *black > *white;
        // A distance of 0 has no disparity. One code's worth of the range replaces it.
        const double least = in_dioptres ? 0 : std::max(*black, *white) / 255;
        coding = {disparity(*black > 0 ? *black : least), disparity(*white > 0 ? *white : least),
                  (format == "rangelinear") != in_dioptres};
    }

    [[nodiscard]] double disparity(double value) const {
        return in_dioptres ? value : 1 / (value * metres);
    }

    double metres = 1;
    bool in_dioptres = false;
    DepthCoding coding;
};

std::optional<EmbeddedImage> embedded_in_base64(std::string_view text, const std::string& what,
                                                const io::InputFile& file) {
    if (text.empty()) return std::nullopt;
    std::optional<std::string> bytes = decode_base64(text);
    if (!bytes) file.fail(what + " in its XMP is not Base64");
    return EmbeddedImage{std::make_shared<const std::string>(std::move(*bytes))};
}

void read_gdepth(const XmpNode& xmp, const io::InputFile& file, PortraitContents& contents) {
    contents.depth = embedded_in_base64(xmp.text(schema::gdepth, "Data"), "the depth map", file);
    if (!contents.depth) return;
    contents.convention = "GDepth";
    const GoogleRange range(xmp, schema::gdepth, file);
    contents.coding = range.coding;
    contents.original =
        embedded_in_base64(xmp.text(schema::gimage, "Data"), "the sharp original", file);

    if (const double distance = xmp.number(schema::gfocus, "FocalDistance").value_or(0);
        distance > 0)
        contents.sharp_disparities = {range.disparity(distance), range.disparity(distance)};
    const std::optional<double> x = xmp.number(schema::gfocus, "FocalPointX");
    const std::optional<double> y = xmp.number(schema::gfocus, "FocalPointY");
    if (x && y) contents.focus_area = Area{*x, *y};
}

/// The files that follow a Dynamic Depth picture, one after another.
class Container {
public:
    Container(const XmpNode& xmp, io::InputFile& file, const JpegHeader& header) : file_(file) {
        list_items(xmp);
        // They should start where the picture ends. A gain map may come between, and a film after.
        if (length_ <= file_.size() && starts_at(file_.size() - length_)) return;
        if (!header.pictures.empty() &&
            starts_at(header.pictures.back().offset + header.pictures.back().size))
            return;
        const std::uint64_t end = find_jpeg_end(file_, header);
        if (end + length_ > file_.size()) file_.fail("the file ends before its container does");
        if (!starts_at(end)) file_.fail("the images in its container are not where its XMP says");
    }

    /// Nothing for the picture itself.
    std::optional<EmbeddedImage> cut(std::string_view uri, const std::string& what) {
        for (const Item& item : items_) {
            if (item.uri != uri) continue;
            if (item.size == 0) return std::nullopt;
            return copy_embedded(file_, start_ + item.offset, item.size, what);
        }
        file_.fail(what + " is not among the items of its container");
    }

private:
    struct Item {
        std::string_view uri;
        std::uint64_t offset;
        std::uint64_t size;
        bool must_be_image;
    };

    void list_items(const XmpNode& xmp) {
        constexpr std::size_t most_items = 64;
        const std::vector<const XmpNode*> listed = xmp.holders_of(schema::item, "Mime");
        if (listed.size() > most_items)
            file_.fail("its container has over " + std::to_string(most_items) + " items");
        for (const XmpNode* node : listed) {
            const auto count = [&](std::string_view name) {
                const double bytes = node->number(schema::item, name).value_or(0);
                if (bytes < 0 || bytes > static_cast<double>(file_.size()))
                    file_.fail("an item in its container does not fit in the file");
                return static_cast<std::uint64_t>(bytes);
            };
            const std::string_view mime = node->text(schema::item, "Mime");
            // The picture comes first, with no length. Any other such item shares the bytes before.
            const std::string_view uri = node->text(schema::item, "DataURI");
            Item item = {uri, length_, uri == "primary_image" ? 0 : count("Length"),
                         mime == "image/jpeg" || mime == "image/png"};
            length_ += item.size + count("Padding");
            if (item.size == 0 && !items_.empty()) {
                item.offset = items_.back().offset;
                item.size = items_.back().size;
            }
            items_.push_back(item);
        }
    }

    bool starts_at(std::uint64_t start) {
        start_ = start;
        return std::all_of(items_.begin(), items_.end(), [&](const Item& item) {
            if (start + item.offset + item.size > file_.size()) return false;
            if (item.size == 0 || !item.must_be_image) return true;
            file_.seek(start + item.offset);
            const std::string_view head = file_.peek(4);
            return starts_with(head, "\xff\xd8\xff") || head == "\x89PNG";
        });
    }

    io::InputFile& file_;
    std::vector<Item> items_;
    std::uint64_t length_ = 0;
    std::uint64_t start_ = 0;
};

/// The table is pairs of floats: a distance, and the radius that the phone gave it.
MapRange least_blurred(std::string_view focal_table, const GoogleRange& range) {
    const std::string table = decode_base64(focal_table).value_or("");
    const auto* floats = reinterpret_cast<const std::byte*>(table.data());
    MapRange sharp;
    float least = INFINITY;
    for (std::size_t i = 0; i + 2 <= table.size() / sizeof(float); i += 2) {
        const float distance = load<float>(floats, i),
                    radius = std::abs(load<float>(floats, i + 1));
        if (!(distance > 0 && std::isfinite(distance) && radius <= least)) continue;
        if (radius < least) sharp = {};
        least = radius;
        const double disparity = range.disparity(distance);
        sharp = {std::min(sharp.least, disparity), std::max(sharp.greatest, disparity)};
    }
    return sharp;
}

void read_dynamic_depth(const XmpNode& xmp, io::InputFile& file, const JpegHeader& header,
                        PortraitContents& contents) {
    const std::vector<const XmpNode*> cameras = xmp.holders_of(schema::camera, "DepthMap");
    const XmpNode& camera = cameras.empty() ? xmp : *cameras[0];
    const std::string_view uri = camera.text(schema::depth_map, "DepthURI");
    if (uri.empty()) return;
    contents.convention = "Dynamic Depth";
    const GoogleRange range(camera, schema::depth_map, file);
    contents.coding = range.coding;
    // Such a map says how much to blur, and its distances are made up.
    if (in_lower_case(camera.text(schema::depth_map, "ItemSemantic")) == "segmentation")
        contents.coding.linear_in_distance = false;
    contents.sharp_disparities = least_blurred(camera.text(schema::depth_map, "FocalTable"), range);

    Container container(xmp, file, header);
    contents.depth = container.cut(uri, "the depth map");
    if (!contents.depth) file.fail("the depth map in its container is empty");
    if (in_lower_case(camera.text(schema::image, "ItemSemantic")) == "original")
        contents.original =
            container.cut(camera.text(schema::image, "ItemURI"), "the sharp original");
}

}  // namespace

void find_google_portrait(io::InputFile& file, const JpegHeader& header,
                          PortraitContents& contents) {
    const std::string extension = join_extended_xmp(file, header);
    std::vector<std::string_view> packets(header.xmp_packets.begin(), header.xmp_packets.end());
    packets.push_back(extension);
    const auto names_depth = [](std::string_view packet) {
        return contains(packet, schema::gdepth) || contains(packet, schema::depth_map);
    };
    if (std::none_of(packets.begin(), packets.end(), names_depth)) return;

    constexpr std::size_t most_packets = 8;
    if (packets.size() > most_packets) file.fail("it has too many XMP packets");
    XmpNode xmp;
    for (const std::string_view packet : packets) {
        if (contains(packet, schema::google)) xmp.children.push_back(parse_xmp(packet, file));
    }
    read_dynamic_depth(xmp, file, header, contents);
    if (!contents.depth) read_gdepth(xmp, file, contents);
    if (!contents.depth && xmp.find(schema::gdepth, "Format") != nullptr)
        file.fail("its XMP describes a depth map, but the map has been removed");
}

}  // namespace phasorblur::image
