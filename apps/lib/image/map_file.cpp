#include "image/map_file.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <utility>

#include "image/as_floats.hpp"
#include "image/bytes.hpp"
#include "image/file_format.hpp"
#include "image/upright.hpp"

namespace phasorblur::image {
namespace {

/// A row's samples as numbers, with white at 1.
class SampleRow {
public:
    explicit SampleRow(const Info& info) : info_(info), bytes_(info.row_bytes()) {}

    [[nodiscard]] std::byte* data() { return bytes_.data(); }
    [[nodiscard]] const std::byte* bytes_at(int x, int channel) const {
        return &bytes_[x * info_.pixel_bytes() + std::size_t{1} * channel * bytes_of(info_.sample)];
    }

    [[nodiscard]] float at(int x, int channel) const {
        const std::byte* sample = bytes_at(x, channel);
        if (info_.sample == Sample::f32) return load<float>(sample, 0);
        if (info_.sample == Sample::u8)
            return static_cast<float>(load<std::uint8_t>(sample, 0)) / 255;
        const auto bits = load<std::uint16_t>(sample, 0);
        return info_.sample == Sample::u16 ? static_cast<float>(bits) / 65535 : float_of_half(bits);
    }

    [[nodiscard]] int brightest(int x) const {
        int best = 0;
        for (int channel = 1; channel < info_.colours(); ++channel)
            best = at(x, channel) > at(x, best) ? channel : best;
        return best;
    }

private:
    const Info& info_;
    std::vector<std::byte> bytes_;
};

class OneChannel final : public Reader {
public:
    /// In place of a channel: each pixel's brightest, or white wherever it is not black.
    static constexpr int brightest = -1;
    static constexpr int any_colour = -2;

    OneChannel(std::unique_ptr<Reader> whole, int channel)
        : whole_(std::move(whole)), row_(whole_->info()), channel_(channel) {
        const Info& info = whole_->info();
        info_ = {info.width, info.height, 1, info.sample};
        storage_.made_floats = whole_->storage().made_floats;
        storage_.lined_up = whole_->storage().lined_up;
        buffer_bytes_ = whole_->buffer_bytes() + static_cast<double>(info.row_bytes());
    }

private:
    void decode(int /*y*/, std::byte* row) override {
        const bool as_read = whole_->info().channels == 1 && channel_ == 0 &&
                             whole_->storage().maximum == 0 && !whole_->info().metadata.no_data;
        if (as_read) return whole_->read_row(row);
        whole_->read_row(row_.data());
        const int size = bytes_of(info_.sample);
        const auto maximum = static_cast<float>(whole_->storage().maximum);
        const auto no_data = static_cast<float>(whole_->info().metadata.no_data.value_or(NAN));
        for (int x = 0; x < info_.width; ++x, row += size) {
            const int channel = channel_ >= 0 ? channel_ : row_.brightest(x);
            if (channel_ == any_colour) {
                std::memset(row, row_.at(x, channel) > 0 ? 0xff : 0, size);
            } else if (size == 4 && row_.at(x, channel) == no_data) {
                store(row, 0, NAN);
            } else if (maximum > 0) {
                // The reader stretched it to the sample's whole range.
                const long code = std::lround(row_.at(x, channel) * maximum);
                size == 1 ? store(row, 0, static_cast<std::uint8_t>(code))
                          : store(row, 0, static_cast<std::uint16_t>(code));
            } else {
                std::memcpy(row, row_.bytes_at(x, channel), size);
            }
        }
    }

    std::unique_ptr<Reader> whole_;
    SampleRow row_;
    int channel_;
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

struct Contents {
    bool alpha_varies = false;
    double coloured = 0;  ///< The share of its pixels that are clearly not grey.
};

Contents look_through(Reader& reader) {
    const Info& info = reader.info();
    const float noise = reader.storage().lossy ? 0.06F : 0.01F;
    SampleRow row(info);
    Contents contents;
    std::optional<float> first_alpha;
    for (int y = 0; y < info.height; ++y) {
        reader.read_row(row.data());
        for (int x = 0; x < info.width; ++x) {
            if (info.alpha != Alpha::none) {
                const float alpha = row.at(x, info.colours());
                if (!first_alpha) first_alpha = alpha;
                contents.alpha_varies |= std::abs(alpha - *first_alpha) > 0.25F;
            }
            if (info.colours() == 1) continue;
            const auto [least, most] = std::minmax({row.at(x, 0), row.at(x, 1), row.at(x, 2)});
            contents.coloured += most - least > noise * std::max(most, 1.0F) ? 1 : 0;
        }
    }
    contents.coloured /= 1.0 * info.width * info.height;
    return contents;
}

/// Maps have no signed integers, and only NaN marks a hole.
bool needs_floats(const Info& info) {
    return info.sample == Sample::i16 || (info.metadata.no_data && !info.is_float());
}

int channel_named(const std::string& name, const Info& info, const io::InputFile& file) {
    const std::string letters =
        std::string(info.colours() == 3 ? "RGB" : "Y") + (info.alpha != Alpha::none ? "A" : "");
    const char letter = name.size() == 1 ? static_cast<char>(name[0] & ~0x20) : '?';
    if (const std::size_t place = letters.find(letter); place != std::string::npos)
        return static_cast<int>(place);
    // Grey is every colour.
    if (info.colours() == 1 && (letter == 'R' || letter == 'G' || letter == 'B')) return 0;
    std::string list;
    for (const char own : letters) list += (list.empty() ? "" : ", ") + std::string(1, own);
    file.fail("there is no " + name + " among its channels: " + list);
}

}  // namespace

ReadOptions MapChoices::read_options() const {
    // In the order of MapKind's values.
    const std::array<std::vector<std::string>, 4> usual = {
        {{"coc"}, {"disparity"}, {"depth", "z"}, {"mask", "matte"}}};
    return {channel, usual[static_cast<int>(kind)]};
}

MapFile::MapFile(io::InputFile& file, const MapChoices& choices, const Info& photo, int turn)
    : file_(file), choices_(choices), options_(choices.read_options()) {
    file_.make_seekable();
    names_channels_ = format_of_contents(file_).name == "OpenEXR";
    options_.frame = photo.metadata.native;
    options_.drops_tags = true;
    if (!names_channels_) options_.channel.clear();
    std::unique_ptr<Reader> reader = open_reader(file_, options_);
    if (const Sample sample = reader->info().sample; needs_floats(reader->info())) {
        scale_ = {0, sample == Sample::u8 ? 255.0 : sample == Sample::u16 ? 65535.0 : 32767.0};
        reader = as_floats(std::move(reader), 1);
    }
    warnings_ = reader->warnings();
    choose_turn(*reader, photo, turn);
    const Info& info = reader->info();
    const double rows = turn_ == 1 ? 1 : 1.0 + info.height;
    buffer_bytes_ = reader->buffer_bytes() + rows * static_cast<double>(info.row_bytes());
}

/// A map with no turn of its own may have been made from the pixels as they are stored. Only its
/// proportions can tell.
void MapFile::choose_turn(const Reader& map, const Info& photo, int turn) {
    if (turn == 1 || map.storage().orientation != 1) return;
    const auto wideness = [](const Info& info) { return std::log(1.0 * info.width / info.height); };
    const double own = wideness(map.info());
    const double shown = wideness(photo);
    const bool tells = turn >= 5 && std::min(std::abs(own), std::abs(shown)) > 0.03;
    const bool told = choices_.orientation && !(tells && choices_.borrows_orientation);
    if (told ? choices_.orientation == MapOrientation::stored : tells && own * shown < 0)
        turn_ = turn;
    if (choices_.orientation || tells) return;
    warnings_.emplace_back(
        "the photograph has an EXIF turn, and the map's shape does not tell whether it was made "
        "before that. It is taken to be upright; --map-orientation stored or upright settles it");
}

void MapFile::choose_channel() {
    const std::unique_ptr<Reader> reader = open_whole();
    const Info& info = reader->info();
    const bool mask = choices_.kind == MapKind::mask;
    if (const int maximum = reader->storage().maximum; maximum > 0) scale_ = {0, 1.0 * maximum};
    // JPEG leaves ripples in a mask's black and white.
    if (mask && reader->storage().lossy) scale_ = {8, 247};
    if (!choices_.channel.empty() && !names_channels_) {
        channel_ = channel_named(choices_.channel, info, file_);
        return;
    }
    if (info.channels == 1) return;

    const Contents contents = look_through(*reader);
    if (mask && contents.alpha_varies) {
        channel_ = info.colours();
    } else if (mask && contents.coloured > 0 && reader->storage().palette) {
        channel_ = OneChannel::any_colour;  // A segmenter's labels.
    } else if (contents.coloured < 0.01) {
        return;
    } else if (mask) {
        channel_ = OneChannel::brightest;
        warnings_.emplace_back(
            "the mask is in colour, so each pixel's brightest channel is read; "
            "--map-channel names one");
    } else if (names_channels_) {
        file_.fail(
            "it has colours, and no channel with a name that such maps have; "
            "name one with --map-channel");
    } else {
        warnings_.emplace_back(
            "the map is in colour, and only its red is read. A false-colour picture of a map has "
            "lost its values: save them as grey, or name their channel with --map-channel");
    }
}

std::unique_ptr<Reader> MapFile::open_whole() const {
    file_.seek(0);
    std::unique_ptr<Reader> reader = open_reader(file_, options_);
    return needs_floats(reader->info()) ? as_floats(std::move(reader), 1) : std::move(reader);
}

void MapFile::follow_growth(const Info& photo, Rect part) {
    options_.frame = photo.metadata.native;
    photo_size_ = {photo.width, photo.height};
    own_part_ = part;
}

std::unique_ptr<Reader> MapFile::open() const {
    std::unique_ptr<Reader> reader =
        make_upright(file_, std::make_unique<OneChannel>(open_whole(), channel_), turn_);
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
