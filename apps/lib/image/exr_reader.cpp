// Reads OpenEXR. The image is the data window; the rest of the header travels as Metadata::native.
#include <ImfChannelList.h>
#include <ImfHeader.h>
#include <ImfInputPart.h>
#include <ImfMultiPartInputFile.h>
#include <ImfPartType.h>
#include <ImfRgbaFile.h>
#include <ImfStandardAttributes.h>

#include <cmath>
#include <cstring>

#include "image/codecs.hpp"
#include "image/exr_channels.hpp"
#include "image/exr_chunks.hpp"
#include "image/exr_copier.hpp"
#include "image/exr_streams.hpp"

namespace phasorblur::image {
namespace {

std::string join(const ChannelNames& names) {
    constexpr std::size_t most = 12;
    std::string list;
    for (std::size_t i = 0; i < std::min(names.size(), most); ++i) {
        list += (i == 0 ? "" : ", ") + names[i];
    }
    return names.size() > most ? list + ", ..." : list;
}

/// Those of the first part's view come first, in a file with one for each eye.
std::vector<ExrChannel> flat_channels_of(const Imf::MultiPartInputFile& file) {
    const auto view = [&](int part) {
        return file.header(part).hasView() ? file.header(part).view() : "";
    };
    std::vector<ExrChannel> all;
    for (int part = 0; part < file.parts(); ++part) {
        const Imf::Header& header = file.header(part);
        if (part > 0 && header.hasType() && Imf::isDeepData(header.type())) continue;
        for (auto c = header.channels().begin(); c != header.channels().end(); ++c)
            all.push_back(
                {part, file.parts() > 1 && header.hasName() ? header.name() : "", c.name()});
    }
    std::stable_partition(all.begin(), all.end(),
                          [&](const ExrChannel& channel) { return view(channel.part) == view(0); });
    return all;
}

ChannelNames names_of(const std::vector<ExrChannel>& channels) {
    ChannelNames names(channels.size());
    std::transform(channels.begin(), channels.end(), names.begin(),
                   [](const ExrChannel& channel) { return channel.name; });
    return names;
}

/// `data` with `reach` more on each side that lies inside `display`, but no further than that.
Imath::Box2i grown(Imath::Box2i data, const Imath::Box2i& display, Point reach) {
    for (int axis = 0; axis < 2; ++axis) {
        const std::int64_t more = axis == 0 ? reach.x : reach.y;
        const auto within = [&](std::int64_t room) {
            return static_cast<int>(std::clamp<std::int64_t>(room, 0, more));
        };
        data.min[axis] -= within(std::int64_t{data.min[axis]} - display.min[axis]);
        data.max[axis] += within(std::int64_t{display.max[axis]} - data.max[axis]);
    }
    return data;
}

/// Whether a person would miss any of it.
bool says_more_than_needed(const Imf::Header& header) {
    for (const char* name : {"owner", "comments", "capDate", "latitude", "timeCode", "keyCode",
                             "worldToCamera", "envmap"}) {
        if (header.find(name) != header.end()) return true;
    }
    return header.dataWindow() != header.displayWindow();
}

class ExrReader final : public Reader {
public:
    ExrReader(io::InputFile& file, const ReadOptions& options) : file_(file), source_(file) {
        source_.enter([&] { exr_.emplace(source_, 0); });
        choose_channels(options);
        Imf::Header header = exr_->header(part_number_);
        stored_ = header.dataWindow();
        set_window(stored_);
        stored_width_ = info_.width;
        // Each part, and each pass of a render, may be cropped to its own contents.
        const auto* reference = std::any_cast<Imf::Header>(&options.line_up_with);
        if (reference != nullptr && reference->displayWindow() == header.displayWindow()) {
            set_window(reference->dataWindow());
            outside_ = 0xff;
            storage_.lined_up = true;
        } else {
            set_window(header.dataWindow() = grown(stored_, header.displayWindow(), options.reach));
            storage_.grown_by = {stored_.min.x - corner_.x, stored_.min.y - corner_.y};
        }
        storage_.cropped = grown(stored_, header.displayWindow(), {1, 1}) != stored_;
        const Imath::V2i display = header.displayWindow().size();
        storage_.display = {display.x + 1, display.y + 1};
        storage_.pixel_aspect = header.pixelAspectRatio();
        read_metadata(header);
        constexpr double most_lines_in_a_block = 256;
        constexpr double table_bytes_for_a_line = 24;
        const double height = 1.0 + stored_.max.y - stored_.min.y;
        const double lines =
            header.hasTileDescription() ? header.tileDescription().ySize : most_lines_in_a_block;
        buffer_bytes_ += 2 * std::min(lines, height) * stored_width_ * info_.pixel_bytes() +
                         table_bytes_for_a_line * height;
    }

private:
    void set_window(const Imath::Box2i& window) {
        corner_ = window.min;
        set_size(file_, std::int64_t{window.max.x} - corner_.x + 1,
                 std::int64_t{window.max.y} - corner_.y + 1);
    }

    void choose_channels(const ReadOptions& options) {
        const std::vector<ExrChannel> all = flat_channels_of(*exr_);
        const std::vector<ExrChannel> maps = find_map_channels(all, options);
        if (!options.beside_map && maps.size() > 1) {
            file_.fail("the map could be any of " + join(names_of(maps)) +
                       "; name one with --map-channel");
        }
        const bool is_map = !options.beside_map && (!maps.empty() || !options.channel.empty());
        std::vector<ExrChannel> chosen = is_map ? maps : find_picture_channels(all);
        if (chosen.empty()) {
            file_.fail("there is no " + (is_map ? options.channel : "RGB or Y") +
                       " among its channels: " + join(names_of(all)));
        }
        part_number_ = chosen[0].part;
        if (is_map && options.with_alpha) {
            if (const auto alpha = find_alpha_for(chosen[0], all)) chosen.push_back(*alpha);
        }
        names_ = names_of(chosen);
        const Imf::Header& header = exr_->header(part_number_);
        if (header.hasType() && Imf::isDeepData(header.type()))
            file_.fail("deep images cannot be read; flatten it first");
        const Imf::ChannelList& channels = header.channels();
        const auto is_half = [&](const auto& name) { return channels[name].type == Imf::HALF; };
        info_.sample =
            std::all_of(names_.begin(), names_.end(), is_half) ? Sample::f16 : Sample::f32;
        info_.channels = static_cast<int>(names_.size());
        info_.alpha = info_.channels % 2 == 0 ? Alpha::premultiplied : Alpha::none;
        if (is_map) return;

        has_chroma_ =
            part_number_ == 0 && names_[0] == "Y" && channels.findChannel("RY") != nullptr;
        if (has_chroma_) {
            names_.insert(names_.end(), {"RY", "BY"});
            info_.channels += 2;
            info_.sample = Sample::f16;
        }
        options.keeps_rest ? keep_the_rest(all) : warn_of_the_rest(all, maps);
    }

    [[nodiscard]] bool is_read(const ExrChannel& channel) const {
        return channel.part == part_number_ &&
               std::count(names_.begin(), names_.end(), channel.name) != 0;
    }

    /// Whether it could not lie beside the picture that a writer makes.
    [[nodiscard]] bool is_in_the_way(const ExrChannel& channel) const {
        const Imf::Channel& stored = exr_->header(channel.part).channels()[channel.name];
        const ChannelNames taken = {
            "R", "G", "B", "A", "RY", "BY", info_.colours() == 1 ? "Y" : ""};
        return channel.part == part_number_ &&
               (stored.xSampling != 1 || stored.ySampling != 1 ||
                std::count(taken.begin(), taken.end(), channel.name) != 0);
    }

    void keep_the_rest(const std::vector<ExrChannel>& all) {
        ExrRest rest{&file_, part_number_, has_chroma_ ? ChannelNames() : names_, {}};
        ChannelNames left_out;
        std::vector<ExrChannel> copied;
        for (const ExrChannel& channel : all) {
            if (is_read(channel)) continue;
            if (is_in_the_way(channel)) {
                left_out.push_back(channel.name);
                continue;
            }
            if (channel.part == part_number_) rest.channels.push_back(channel.name);
            if (!is_cryptomatte(channel)) copied.push_back(channel);
        }
        if (!left_out.empty())
            warnings_.push_back("these channels are left out: " + join(left_out));
        if (const std::vector<ExrChannel> sharp = find_picture_channels(copied);
            sharp.size() >= 3) {
            const ExrChannel& red = sharp.front();
            warnings_.push_back("its other colours, such as " + red.name +
                                (red.part_name.empty() ? "" : " in the part " + red.part_name) +
                                ", are copied with no blur");
        }
        if (rest.channels.empty() && exr_->parts() == 1) return;
        info_.metadata.rest = rest;

        // The library holds a chunk of them packed and unpacked, both to read and to write.
        const Imf::Header& header = exr_->header(part_number_);
        const Imath::V2d size = Imath::V2d(header.dataWindow().size()) + Imath::V2d(1);
        const double lines = header.hasTileDescription() ? header.tileDescription().ySize
                             : header.compression() == Imf::DWAB_COMPRESSION ? 256
                                                                             : 32;
        buffer_bytes_ = 4 * std::min(lines, size.y) * size.x * sizeof(float) *
                        static_cast<double>(rest.channels.size());
    }

    void warn_of_the_rest(const std::vector<ExrChannel>& all, const std::vector<ExrChannel>& maps) {
        ChannelNames left_out;
        bool more_parts = false;
        for (const ExrChannel& channel : all) {
            if (!maps.empty() && channel.part == maps[0].part && channel.name == maps[0].name)
                continue;
            more_parts |= channel.part != part_number_;
            if (channel.part == part_number_ && !is_read(channel)) left_out.push_back(channel.name);
        }
        if (!left_out.empty())
            warnings_.push_back("these channels are left out: " + join(left_out));
        if (!more_parts) return;
        const std::string which =
            part_number_ == 0 ? "the first part" : "part " + std::to_string(part_number_ + 1);
        warnings_.push_back("only " + which + " of the file is read");
    }

    void read_metadata(const Imf::Header& header) {
        Metadata& metadata = info_.metadata;
        metadata.native = header;
        metadata.native_matters = says_more_than_needed(header);
        if (Imf::hasChromaticities(header)) {
            const Imf::Chromaticities& c = Imf::chromaticities(header);
            metadata.colour.primaries = {c.white.x, c.white.y, c.red.x,  c.red.y,
                                         c.green.x, c.green.y, c.blue.x, c.blue.y};
        }
        const double density = Imf::hasXDensity(header) ? Imf::xDensity(header) : 0;
        if (density > 0 && std::isfinite(density)) {
            metadata.resolution = {density, density * header.pixelAspectRatio(), true};
        } else if (header.pixelAspectRatio() != 1) {
            constexpr double whole = 1000;  // Other formats hold a ratio as two integers.
            metadata.resolution = {whole, whole * header.pixelAspectRatio(), false};
        }
    }

    void decode(int y, std::byte* row) override {
        if (y == 0) {
            check_chunk_sizes(file_, part_number_);
            source_.enter([&] { start(); });
        }
        const int line = corner_.y + y;
        const int left = std::max(corner_.x, stored_.min.x);
        const int right = std::min(corner_.x + (info_.width - 1), stored_.max.x);
        std::memset(row, outside_, info_.row_bytes());
        if (line < stored_.min.y || line > stored_.max.y || left > right) return;
        source_.enter([&] { has_chroma_ ? read_with_chroma(line) : part_->readPixels(line); });
        const std::size_t size = info_.pixel_bytes();
        std::memcpy(row + (left - corner_.x) * size, &row_[(left - stored_.min.x) * size],
                    (right - left + 1) * size);
    }

    /// Only the library's RGBA interface rebuilds colour from luminance and halved chroma.
    void start() {
        Info stored = info_;
        stored.width = stored_width_;
        if (!has_chroma_) {
            part_.emplace(*exr_, part_number_);
            part_->setFrameBuffer(frame_of_one_row(stored, names_, stored_.min.x, row_));
            return;
        }
        exr_.reset();
        source_.seekg(0);
        rgba_.emplace(source_, 0);
        row_.resize(stored.row_bytes());
        rgba_row_.resize(stored_width_);
        rgba_->setFrameBuffer(Imf::ComputeBasePointer(rgba_row_.data(), {stored_.min.x, 0}, 0), 1,
                              0);
    }

    void read_with_chroma(int line) {
        rgba_->readPixels(line);
        for (int x = 0; x < stored_width_; ++x)
            std::memcpy(&row_[x * info_.pixel_bytes()], &rgba_row_[x], info_.pixel_bytes());
    }

    io::InputFile& file_;
    ExrSource source_;
    std::optional<Imf::MultiPartInputFile> exr_;
    int part_number_ = 0;
    std::optional<Imf::InputPart> part_;
    Imath::Box2i stored_;  // the data window
    int stored_width_ = 0;
    Imath::V2i corner_;
    int outside_ = 0;  // each byte beyond the data window: transparent black, or in a map NaN
    ChannelNames names_;
    std::vector<std::byte> row_;
    bool has_chroma_ = false;
    std::optional<Imf::RgbaInputFile> rgba_;
    std::vector<Imf::Rgba> rgba_row_;
};

}  // namespace

std::unique_ptr<Reader> open_exr(io::InputFile& file, const ReadOptions& options) {
    return std::make_unique<ExrReader>(file, options);
}

}  // namespace phasorblur::image
