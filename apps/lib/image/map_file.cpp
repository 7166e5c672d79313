#include "image/map_file.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <limits>
#include <utility>

#include "image/as_floats.hpp"
#include "image/bytes.hpp"
#include "image/file_format.hpp"
#include "image/upright.hpp"
#include "io/errors.hpp"
#include "phasorblur/error.hpp"

namespace phasorblur::image {
namespace {

ConstView first_row(const Info& info, const std::byte* row) {
    return ConstView::interleaved(row, info.width, 1, info.channels, info.sample);
}

/// The values that a MapChannel finds in another reader's rows, as the file stores them.
class OneChannel final : public Reader {
public:
    OneChannel(std::unique_ptr<Reader> whole, std::shared_ptr<MapChannel> channel, bool is_depth)
        : whole_(std::move(whole)), channel_(std::move(channel)), is_depth_(is_depth) {
        const Info& info = whole_->info();
        info_ = {info.width, info.height, 1, info.sample};
        storage_.made_floats = whole_->storage().made_floats;
        storage_.lined_up = whole_->storage().lined_up;
        buffer_bytes_ = whole_->buffer_bytes() + static_cast<double>(info.row_bytes());
    }

private:
    /// Outlines in depths are repaired a band at a time, with its margins.
    ConstView depths_of_row(int y) {
        constexpr int band = 16;
        if (y % band != 0) return depths_.rows_from(y - top_);
        const Info& whole = whole_->info();
        const std::size_t pitch = whole.row_bytes();
        const int top = std::max(y - MapChannel::depth_margin, 0);
        const int rows = y - top + std::min(band + MapChannel::depth_margin, whole.height - y);
        rows_.erase(rows_.begin(),
                    rows_.begin() + static_cast<std::ptrdiff_t>((top - top_) * pitch));
        top_ = top;
        while (rows_.size() < rows * pitch) {
            rows_.resize(rows_.size() + pitch);
            whole_->read_row(&rows_[rows_.size() - pitch]);
        }
        depths_ = channel_->depths(whole.view(rows_.data(), rows));
        return depths_.rows_from(y - top_);
    }

    ConstView values_of_next_row() {
        rows_.resize(whole_->info().row_bytes());
        whole_->read_row(rows_.data());
        return channel_->values(first_row(whole_->info(), rows_.data()));
    }

    void decode(int y, std::byte* row) override {
        const Info& whole = whole_->info();
        const ConstView values = is_depth_ ? depths_of_row(y) : values_of_next_row();
        const std::ptrdiff_t size = bytes_of(info_.sample);
        if (values.pixel_stride == size) {
            std::memcpy(row, values.data, info_.row_bytes());
        } else {
            for (int x = 0; x < info_.width; ++x)
                std::memcpy(row + x * size, values.crop({x, 0, 1, 1}).data, size);
        }
        if (info_.sample == Sample::f32 && whole.metadata.no_data) {
            const auto no_data = static_cast<float>(*whole.metadata.no_data);
            change_each<float>(row, [&](float value) { return value == no_data ? NAN : value; });
        } else if (whole_->storage().maximum > 0) {
            info_.sample == Sample::u8 ? unstretch<std::uint8_t>(row)
                                       : unstretch<std::uint16_t>(row);
        }
    }

    /// The reader stretched the file's maximum to the sample's whole range.
    template <typename Code>
    void unstretch(std::byte* row) const {
        const double gain = 1.0 * whole_->storage().maximum / std::numeric_limits<Code>::max();
        change_each<Code>(row,
                          [&](Code code) { return static_cast<Code>(std::lround(code * gain)); });
    }

    template <typename Value, typename Change>
    void change_each(std::byte* row, const Change& change) const {
        for (int x = 0; x < info_.width; ++x, row += sizeof(Value))
            store(row, 0, change(load<Value>(row, 0)));
    }

    std::unique_ptr<Reader> whole_;
    std::shared_ptr<MapChannel> channel_;
    bool is_depth_;
    std::vector<std::byte> rows_;
    int top_ = 0;  // the first of those
    ConstView depths_;
};

/// One channel, with its edges repeated.
class Extended final : public Reader {
public:
    Extended(std::unique_ptr<Reader> inner, Point before, Point after)
        : inner_(std::move(inner)), before_(before), row_(inner_->info().row_bytes()) {
        info_ = inner_->info();
        info_.width += before.x + after.x;
        info_.height += before.y + after.y;
        storage_ = inner_->storage();
        buffer_bytes_ = inner_->buffer_bytes() + static_cast<double>(row_.size());
    }

private:
    void decode(int y, std::byte* row) override {
        const Info& inner = inner_->info();
        if (y == 0 || (y > before_.y && y < before_.y + inner.height))
            inner_->read_row(row_.data());
        const std::size_t size = bytes_of(info_.sample);
        for (int x = 0; x < info_.width; ++x, row += size)
            std::memcpy(row, &row_[std::clamp(x - before_.x, 0, inner.width - 1) * size], size);
    }

    std::unique_ptr<Reader> inner_;
    Point before_;
    std::vector<std::byte> row_;
};

/// Maps have no signed integers, and only NaN marks a hole.
bool needs_floats(const Info& info) {
    return info.sample == Sample::i16 || (info.metadata.no_data && !info.is_float()) ||
           info.metadata.open_mask;
}

}  // namespace

ReadOptions MapChoices::read_options() const {
    // In the order of MapKind's values.
    const std::array<std::vector<std::string>, 4> usual = {
        {{"coc"}, {"disparity"}, {"depth", "z"}, {"mask", "matte"}}};
    ReadOptions options{channel, usual[static_cast<int>(kind)]};
    options.with_alpha = is_depth();
    options.page = page;
    return options;
}

MapFile::MapFile(io::InputFile& file, const MapChoices& choices, const Info& photo,
                 int picture_orientation)
    : file_(file), choices_(choices), options_(choices.read_options()) {
    file_.make_seekable();
    file_.seek(0);
    if (choices.channel.empty()) look_for_portrait();
    if (portrait_) return;
    names_channels_ = format_of_contents(file_).name == "OpenEXR";
    options_.line_up_with = photo.metadata.native;
    options_.drops_tags = true;
    if (!names_channels_) options_.channel.clear();
    std::unique_ptr<Reader> reader = open_reader(file_, options_);
    if (const Info& stored = reader->info(); needs_floats(stored) && !stored.is_float()) {
        const Sample sample = stored.sample;
        scale_ = {0, sample == Sample::u8 ? 255.0 : sample == Sample::u16 ? 65535.0 : 32767.0};
        reader = as_floats(std::move(reader), 1);
    }
    warnings_ = reader->warnings();
    choose_orientation(*reader, photo, picture_orientation);
    const Info& info = reader->info();
    const double rows = orientation_ == 1 ? 1 : 1.0 + info.height;
    buffer_bytes_ = reader->buffer_bytes() + rows * static_cast<double>(info.row_bytes());
}

MapFile::MapFile(io::InputFile& file, MapKind kind, const Portrait& portrait)
    : file_(file), choices_{kind} {
    use_embedded(portrait);
}

/// An ordinary map may carry broken remains of the photograph from which it was made.
void MapFile::look_for_portrait() {
    std::optional<Portrait> portrait;
    try {
        portrait.emplace(file_);
    } catch (const io::FileError&) {
        damage_ = std::current_exception();
        file_.seek(0);
    }
    if (portrait && portrait->has_maps()) use_embedded(*portrait);
}

void MapFile::use_embedded(const Portrait& portrait) {
    const PortraitContents& contents = portrait.contents();
    const bool is_mask = choices_.kind == MapKind::mask;
    if (choices_.kind == MapKind::radius)
        file_.fail("it holds a phone's maps, and no radii for --coc");
    if (is_mask && !contents.matte)
        file_.fail("it holds a depth map for --disparity, but no matte");
    if (!is_mask && !contents.depth) file_.fail("it holds a matte for --mask, but no depth map");
    portrait_ = portrait;
    if (!is_mask) warnings_ = contents.warnings;
    const MapRange range = contents.coding.range();
    if (choices_.kind == MapKind::disparity && range.least < range.greatest) scale_ = range;
    if (choices_.kind == MapKind::depth && range.least > 0 && range.least < range.greatest)
        scale_ = {1 / range.greatest, 1 / range.least};
    buffer_bytes_ = open_whole()->buffer_bytes();
}

/// The map may have been made from the pixels as they are stored. Only its proportions can tell.
std::optional<int> MapChoices::exif_orientation_for(Point map, Point shown,
                                                    int picture_orientation) const {
    if (picture_orientation == 1) return 1;
    const auto log_aspect = [](Point size) { return std::log(1.0 * size.x / size.y); };
    const double map_aspect = log_aspect(map);
    const double shown_aspect = log_aspect(shown);
    const bool shape_decides =
        swaps_axes(picture_orientation) &&
        std::min(std::abs(map_aspect), std::abs(shown_aspect)) > square_tolerance;
    if (orientation && !(shape_decides && borrows_orientation))
        return orientation == MapOrientation::stored ? picture_orientation : 1;
    if (!shape_decides) return std::nullopt;
    return map_aspect * shown_aspect < 0 ? picture_orientation : 1;
}

void MapFile::choose_orientation(const Reader& map, const Info& photo, int picture_orientation) {
    if (map.storage().orientation != 1) return;
    const std::optional<int> chosen = choices_.exif_orientation_for(
        {map.info().width, map.info().height}, {photo.width, photo.height}, picture_orientation);
    if (!chosen) warnings_.emplace_back(ambiguous_orientation_warning);
    orientation_ = chosen.value_or(1);
}

void MapFile::choose_channel() {
    const std::unique_ptr<Reader> reader = open_whole();
    const Info& info = reader->info();
    const Storage& storage = reader->storage();
    const MapFormat format{choices_.kind,
                           {info.width, info.height, info.channels, {info.sample, info.alpha}},
                           storage.maximum > 0 ? MapRange{0, 1.0 * storage.maximum} : scale_,
                           storage.lossy,
                           storage.palette,
                           storage.made_floats};
    try {
        channel_ = std::make_shared<MapChannel>(format, names_channels_ ? "" : choices_.channel);
    } catch (const Error& error) {
        file_.fail(error.what());
    }
    std::vector<std::byte> row(info.row_bytes());
    for (int y = 0; y < info.height && !channel_->settled(); ++y) {
        reader->read_row(row.data());
        channel_->look(first_row(info, row.data()));
    }
    const std::string warning = channel_->choose();
    if (warning.empty()) return;
    if (damage_) std::rethrow_exception(damage_);  // With its colours, it is the photograph.
    if (names_channels_ && choices_.kind != MapKind::mask) {
        file_.fail(
            "it has colours, and no channel with a name that such maps have; "
            "name one with --map-channel");
    }
    warnings_.push_back(warning);
}

MapFormat MapFile::format(const Reader& opened) const {
    MapFormat format = channel_->format();
    format.layout.width = opened.info().width;
    format.layout.height = opened.info().height;
    return format;
}

std::unique_ptr<Reader> MapFile::open_whole() const {
    if (portrait_) {
        return choices_.kind == MapKind::mask ? portrait_->open_matte()
                                              : portrait_->open_depth(choices_.kind);
    }
    file_.seek(0);
    std::unique_ptr<Reader> reader = open_reader(file_, options_);
    return needs_floats(reader->info()) ? as_floats(std::move(reader), 1) : std::move(reader);
}

void MapFile::follow_growth(const Info& photo, Rect part) {
    options_.line_up_with = photo.metadata.native;
    photo_size_ = {photo.width, photo.height};
    own_part_ = part;
}

std::unique_ptr<Reader> MapFile::open() const {
    std::unique_ptr<Reader> reader = make_upright(
        file_, std::make_unique<OneChannel>(open_whole(), channel_, choices_.is_depth()),
        orientation_);
    if (!own_part_ || reader->storage().lined_up) return reader;
    const Rect part = *own_part_;
    const auto in_map = [&](int x, int y) {
        return Point{static_cast<int>(std::lround(1.0 * x * reader->info().width / part.width)),
                     static_cast<int>(std::lround(1.0 * y * reader->info().height / part.height))};
    };
    const Point before = in_map(part.x, part.y);
    const Point after =
        in_map(photo_size_.x - part.x - part.width, photo_size_.y - part.y - part.height);
    return std::make_unique<Extended>(std::move(reader), before, after);
}

}  // namespace phasorblur::image
