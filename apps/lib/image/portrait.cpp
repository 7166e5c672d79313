#include "image/portrait.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "image/bytes.hpp"
#include "image/upright.hpp"

namespace phasorblur::image {
namespace {

/// Whether one is clearly tall and the other wide.
bool are_transposed(Point one, Point other) {
    const double a = std::log(1.0 * one.x / one.y), b = std::log(1.0 * other.x / other.y);
    return a * b < 0 && std::min(std::abs(a), std::abs(b)) > square_tolerance;
}

/// An embedded image is stored in its picture's orientation, whether or not it declares that too.
/// Only where its shape rules that out does it keep the orientation that it declares, or have none.
int orientation_for_embedded(const Reader& embedded, Point picture, int picture_orientation) {
    const int declared = embedded.storage().orientation;
    const Point read{embedded.info().width, embedded.info().height};
    for (const int orientation :
         {picture_orientation == 1 ? declared : picture_orientation, declared, 1}) {
        const bool swaps = swaps_axes(orientation) != swaps_axes(declared);
        if (!are_transposed(swaps ? Point{read.y, read.x} : read, picture)) return orientation;
    }
    return declared;
}

class EmbeddedReader final : public Reader {
public:
    EmbeddedReader(EmbeddedImage embedded, const std::string& name, Point picture,
                   int picture_orientation)
        : embedded_(std::move(embedded)), file_(*embedded_.file, name) {
        ReadOptions options;
        options.item = embedded_.item;
        options.drops_tags = true;
        inner_ = open_reader(file_, options);
        check_size(inner_->info(), picture);
        const int orientation = orientation_for_embedded(*inner_, picture, picture_orientation);
        const int rest =
            combined_orientation(inverse_orientation(inner_->storage().orientation), orientation);
        inner_ = make_upright(file_, std::move(inner_), rest);
        info_ = inner_->info();
        storage_ = inner_->storage();
        storage_.orientation = orientation;
        buffer_bytes_ = inner_->buffer_bytes() + static_cast<double>(embedded_.file->size());
        if (info_.is_float() || info_.sample == Sample::i16)
            file_.fail("its samples are not codes of up to 16 bits");
    }

    /// It keeps only its own colour tags, if it has any.
    void stand_in_for(const Info& picture, const std::vector<std::string>& warnings) {
        const ColourTags own = info_.metadata.colour;
        info_.metadata = picture.metadata;
        if (!own.icc_profile.empty() || own.cicp) info_.metadata.colour = own;
        warnings_ = warnings;
    }

private:
    /// A picture may have been shrunk since, and its embedded images not.
    void check_size(const Info& embedded, Point picture) const {
        constexpr double always_allowed = 64e6;
        if (1.0 * embedded.width * embedded.height <=
            std::max(4.0 * picture.x * picture.y, always_allowed))
            return;
        file_.fail("it is " + std::to_string(embedded.width) + " x " +
                   std::to_string(embedded.height) + " pixels, which is far more than the picture");
    }

    void decode(int /*y*/, std::byte* row) override { inner_->read_row(row); }

    EmbeddedImage embedded_;
    io::InputFile file_;
    std::unique_ptr<Reader> inner_;
};

unsigned first_code(const std::byte* row, const Info& info, int x) {
    const std::size_t i = std::size_t{1} * x * info.channels;
    return info.sample == Sample::u8 ? load<std::uint8_t>(row, i) : load<std::uint16_t>(row, i);
}

/// Gives the disparities or distances that the codes of a depth map's first channel stand for.
class DepthReader final : public Reader {
public:
    DepthReader(std::unique_ptr<Reader> codes, const DepthCoding& coding, MapKind kind)
        : codes_(std::move(codes)),
          row_(untouched(codes_->info().row_bytes())),
          values_(codes_->info().sample == Sample::u8 ? 1 << 8 : 1 << 16) {
        info_ = {codes_->info().width, codes_->info().height, 1, Sample::f32};
        storage_.orientation = codes_->storage().orientation;
        buffer_bytes_ =
            codes_->buffer_bytes() + static_cast<double>(values_.size() * sizeof(float));

        // The reader has stretched the stored codes to its sample's whole range.
        const auto whole = static_cast<double>(values_.size() - 1);
        const double most = codes_->storage().maximum > 0 ? codes_->storage().maximum : whole;
        const auto [black, white] = coding.codes.least >= 0 && coding.codes.greatest <= most &&
                                            coding.codes.least + 1 <= coding.codes.greatest
                                        ? coding.codes
                                        : MapRange{0, most};
        for (std::size_t i = 0; i < values_.size(); ++i) {
            const double code = std::round(static_cast<double>(i) * most / whole);
            const auto disparity = static_cast<float>(
                coding.disparity(std::clamp((code - black) / (white - black), 0.0, 1.0)));
            values_[i] = kind == MapKind::depth ? 1 / disparity : disparity;
        }
    }

private:
    void decode(int /*y*/, std::byte* row) override {
        codes_->read_row(row_.get());
        for (int x = 0; x < info_.width; ++x)
            store(row, x, values_[first_code(row_.get(), codes_->info(), x)]);
    }

    std::unique_ptr<Reader> codes_;
    Memory row_;
    std::vector<float> values_;  // by code
};

/// Calls visit(row, x) for a grid of at most 128 x 128 pixels in an area of the upright map.
template <typename Visit>
void visit_area(Reader& map, const Area& area, const Visit& visit) {
    struct Steps {
        Steps(double centre, double fraction, int size)
            : first(index(centre - fraction / 2, size)),
              last(index(centre + fraction / 2, size)),
              step(1 + (last - first) / 128) {}
        static int index(double fraction, int size) {
            return static_cast<int>(std::clamp(fraction * size, 0.0, size - 1.0));
        }
        int first, last, step;
    };
    const Steps columns(area.centre_x, area.width, map.info().width);
    const Steps rows(area.centre_y, area.height, map.info().height);
    const Memory row = untouched(map.info().row_bytes());
    for (int y = 0; y <= rows.last; ++y) {
        map.read_row(row.get());
        if (y < rows.first || (y - rows.first) % rows.step != 0) continue;
        for (int x = columns.first; x <= columns.last; x += columns.step) visit(row.get(), x);
    }
}

constexpr Area whole_area = {0.5, 0.5, 1, 1};

}  // namespace

Portrait::Portrait(io::InputFile& file) : name_(file.name()) {
    file.make_seekable();
    contents_ = find_portrait_contents(file);
    file.seek(0);
    if (!has_maps()) return;
    ReadOptions options;
    options.beside_map = true;
    const std::unique_ptr<Reader> picture = open_reader(file, options);
    picture_ = picture->info();
    orientation_ = picture->storage().orientation;
    picture_warnings_ = picture->warnings();
    file.seek(0);
}

std::unique_ptr<Reader> Portrait::open(const EmbeddedImage& embedded, const char* what) const {
    return std::make_unique<EmbeddedReader>(embedded, name_ + ", " + what, size(), orientation_);
}

std::unique_ptr<Reader> Portrait::open_sharpest(io::InputFile& file) const {
    ReadOptions options;
    options.beside_map = true;
    std::unique_ptr<Reader> reader =
        contents_.original ? open_original() : open_reader(file, options);
    if (contents_.has_gain_map) reader->leave_out_gain_map();
    return reader;
}

std::unique_ptr<Reader> Portrait::open_original() const {
    auto reader = std::make_unique<EmbeddedReader>(
        contents_.original.value(), name_ + ", its sharp original", size(), orientation_);
    reader->stand_in_for(picture_, picture_warnings_);
    return reader;
}

std::unique_ptr<Reader> Portrait::open_depth(MapKind kind) const {
    return std::make_unique<DepthReader>(open(contents_.depth.value(), "its depth map"),
                                         contents_.coding, kind);
}

std::unique_ptr<Reader> Portrait::open_matte() const {
    return open(contents_.matte.value(), "its matte");
}

std::optional<Area> Portrait::focus_area() const {
    const auto is_inside = [](const Area& area) {
        return std::max(std::abs(area.centre_x - 0.5), std::abs(area.centre_y - 0.5)) <= 0.5 &&
               area.width >= 0 && area.height >= 0;
    };
    std::optional<Area> stored = contents_.focus_area;
    if (const std::vector<int>& pixels = contents_.subject_area;
        !(stored && is_inside(*stored)) && !pixels.empty()) {
        const double width = swaps_axes(orientation_) ? picture_.height : picture_.width;
        const double height = swaps_axes(orientation_) ? picture_.width : picture_.height;
        stored = Area{pixels[0] / width, pixels[1] / height};
        if (pixels.size() > 2) stored->width = pixels[2] / width;
        if (pixels.size() > 2) stored->height = pixels.back() / height;
    }
    if (!stored || !is_inside(*stored)) return std::nullopt;
    const auto [x, y] = stored_point(inverse_orientation(orientation_),
                                     {stored->centre_x - 0.5, stored->centre_y - 0.5});
    Area area = {x + 0.5, y + 0.5, stored->width, stored->height};
    if (swaps_axes(orientation_)) std::swap(area.width, area.height);
    return area;
}

bool Portrait::names_focus() const {
    return !contents_.sharp_disparities.empty() || focus_area();
}

double Portrait::focus() const {
    const MapRange sharp = contents_.sharp_disparities;
    const MapRange range = contents_.coding.range();
    const double middle =
        std::clamp((sharp.least + sharp.greatest) / 2, range.least, range.greatest);
    if (sharp.least == sharp.greatest) return middle;

    constexpr Area centre = {0.5, 0.5, 0.5, 0.5};
    std::vector<float> values;
    visit_area(*open_depth(MapKind::disparity),
               sharp.empty() ? focus_area().value_or(centre) : whole_area,
               [&](const std::byte* row, int x) {
                   const auto value = load<float>(row, x);
                   if (sharp.empty() || (value >= sharp.least && value <= sharp.greatest))
                       values.push_back(value);
               });
    if (sharp.empty()) {
        // An area holds background as well. Its subject is what is nearer than its mean.
        const auto mean = static_cast<float>(std::accumulate(values.begin(), values.end(), 0.0) /
                                             static_cast<double>(values.size()));
        const auto is_behind = [&](float value) { return value < mean; };
        values.erase(std::remove_if(values.begin(), values.end(), is_behind), values.end());
    }
    if (values.empty()) return middle;
    const auto chosen = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
    std::nth_element(values.begin(), chosen, values.end());
    return *chosen;
}

double Portrait::decoding_bytes() const {
    return std::max(contents_.depth ? open_depth(MapKind::disparity)->buffer_bytes() : 0,
                    contents_.matte ? open_matte()->buffer_bytes() : 0);
}

bool Portrait::has_subject(std::optional<Point> pixel) const {
    if (!contents_.matte) return false;
    const std::unique_ptr<Reader> matte = open_matte();
    const Info& info = matte->info();
    const unsigned half = info.sample == Sample::u8 ? 0x80 : 0x8000;
    const Area area =
        pixel ? Area{(pixel->x + 0.5) / picture_.width, (pixel->y + 0.5) / picture_.height}
              : whole_area;
    bool shows = false;
    visit_area(*matte, area,
               [&](const std::byte* row, int x) { shows |= first_code(row, info, x) >= half; });
    return shows;
}

}  // namespace phasorblur::image
