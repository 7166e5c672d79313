// OpenEXR. The image is the data window; the rest of the header travels as Metadata::native.
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfIO.h>
#include <ImfInputPart.h>
#include <ImfMultiPartInputFile.h>
#include <ImfOutputFile.h>
#include <ImfPartType.h>
#include <ImfRgbaFile.h>
#include <ImfStandardAttributes.h>

#include <cmath>
#include <cstring>
#include <set>

#include "image/codecs.hpp"
#include "image/exr_channels.hpp"

namespace phasorblur::image {
namespace {

using ChannelNames = std::vector<std::string>;

/// OpenEXR rewords some exceptions of its streams and swallows others, so the first is kept here.
class FirstFailure {
public:
    template <typename Body>
    void record(const Body& body) {
        try {
            body();
        } catch (...) {
            if (!failure_) failure_ = std::current_exception();
            throw;
        }
    }

    void rethrow() const {
        if (failure_) std::rethrow_exception(failure_);
    }

    /// Runs calls into the library, and turns its exceptions into ours.
    template <typename File, typename Calls>
    void translate(const File& file, const char* prefix, const Calls& calls) const {
        try {
            calls();
        } catch (const Iex::BaseExc& error) {
            rethrow();
            file.fail(prefix + std::string(error.what()));
        }
    }

private:
    std::exception_ptr failure_;
};

class ExrSource final : public Imf::IStream {
public:
    explicit ExrSource(io::InputFile& file) : IStream(file.name().c_str()), file_(file) {
        file_.make_seekable();
    }

    bool read(char* data, int size) override {
        failure_.record([&] { file_.read(data, size); });
        return true;
    }
    std::uint64_t tellg() override { return file_.position(); }
    void seekg(std::uint64_t position) override {
        failure_.record([&] { file_.seek(position); });
    }

    template <typename Calls>
    void enter(const Calls& calls) {
        failure_.translate(file_, "cannot read the OpenEXR file: ", calls);
    }

private:
    io::InputFile& file_;
    FirstFailure failure_;
};

class ExrSink final : public Imf::OStream {
public:
    explicit ExrSink(io::OutputFile& file) : OStream(file.name().c_str()), file_(file) {
        file_.make_seekable();
    }

    void write(const char* data, int size) override {
        failure_.record([&] { file_.write(data, size); });
    }
    std::uint64_t tellp() override { return file_.position(); }
    void seekp(std::uint64_t position) override {
        failure_.record([&] { file_.seek(position); });
    }

    template <typename Calls>
    void enter(const Calls& calls) {
        failure_.translate(file_, "cannot write OpenEXR: ", calls);
        failure_.rethrow();
    }

private:
    io::OutputFile& file_;
    FirstFailure failure_;
};

Imf::PixelType pixel_type(const Info& info) {
    return info.sample == Sample::f16 ? Imf::HALF : Imf::FLOAT;
}

/// Maps every row of the data window to the one packed `row`.
Imf::FrameBuffer frame_of_one_row(const Info& info, const ChannelNames& names, int left,
                                  std::vector<std::byte>& row) {
    row.resize(info.row_bytes());
    Imf::FrameBuffer frame;
    for (std::size_t c = 0; c < names.size(); ++c) {
        Imf::Slice slice = Imf::Slice::Make(pixel_type(info), &row[c * bytes_of(info.sample)],
                                            {left, 0}, info.width, 1, info.pixel_bytes());
        slice.yStride = 0;
        frame.insert(names[c], slice);
    }
    return frame;
}

std::string join(const ChannelNames& names) {
    constexpr std::size_t most = 12;
    std::string list;
    for (std::size_t i = 0; i < std::min(names.size(), most); ++i) {
        list += (i == 0 ? "" : ", ") + names[i];
    }
    return names.size() > most ? list + ", ..." : list;
}

/// The picture in a file: its RGB or Y, else that of its first layer, else its only channel.
ChannelNames find_picture(const Imf::ChannelList& channels) {
    std::set<std::string> layers;
    channels.layers(layers);
    ChannelNames prefixes = {""};
    for (const std::string& layer : layers) {
        const bool is_beauty = layer.find("Combined") != std::string::npos;  // As Blender calls it.
        prefixes.insert(is_beauty ? prefixes.begin() + 1 : prefixes.end(), layer + ".");
    }
    for (const std::string& prefix : prefixes) {
        const auto has = [&](const char* name) { return channels.findChannel(prefix + name); };
        ChannelNames names;
        if (has("R") && has("G") && has("B")) {
            names = {prefix + "R", prefix + "G", prefix + "B"};
        } else if (has("Y") && !has("X")) {
            names = {prefix + "Y"};
        } else {
            continue;
        }
        if (has("A")) names.push_back(prefix + "A");
        return names;
    }
    auto first = channels.begin();
    const bool is_alone = first != channels.end() && ++first == channels.end();
    return is_alone ? ChannelNames{channels.begin().name()} : ChannelNames();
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

class ExrReader final : public Reader {
public:
    ExrReader(io::InputFile& file, const ReadOptions& options) : source_(file) {
        source_.enter([&] { exr_.emplace(source_, 0); });
        const int part = choose_channels(file, options);
        const Imf::Header& header = exr_->header(part);
        stored_ = header.dataWindow();
        set_window(file, stored_);
        stored_width_ = info_.width;
        // Each part, and each pass of a render, may be cropped to its own contents.
        const auto* frame = std::any_cast<Imf::Header>(&options.frame);
        if (frame != nullptr && frame->displayWindow() == header.displayWindow() && !has_chroma_)
            set_window(file, frame->dataWindow());
        source_.enter([&] { part_.emplace(*exr_, part); });
        read_metadata(header);
        constexpr double most_lines_in_a_block = 256;
        const double lines =
            header.hasTileDescription() ? header.tileDescription().ySize : most_lines_in_a_block;
        buffer_bytes_ =
            2 * std::min<double>(lines, info_.height) * stored_width_ * info_.pixel_bytes();
    }

private:
    void set_window(const io::InputFile& file, const Imath::Box2i& window) {
        corner_ = window.min;
        set_size(file, std::int64_t{window.max.x} - corner_.x + 1,
                 std::int64_t{window.max.y} - corner_.y + 1);
    }

    /// Returns their part.
    int choose_channels(const io::InputFile& file, const ReadOptions& options) {
        const std::vector<ExrChannel> all = flat_channels_of(*exr_);
        const std::vector<ExrChannel> maps = find_map_channels(all, options);
        if (!options.beside_map && maps.size() > 1) {
            file.fail("the map could be any of " + join(names_of(maps)) +
                      "; name one with --map-channel");
        }
        const bool is_map = !options.beside_map && (!maps.empty() || !options.channel.empty());
        const int part = is_map && !maps.empty() ? maps[0].part : 0;
        const Imf::ChannelList& channels = exr_->header(part).channels();
        names_ = is_map ? names_of(maps) : find_picture(channels);
        if (names_.empty()) {
            file.fail("there is no " + (is_map ? options.channel : "RGB or Y") +
                      " among its channels: " + join(names_of(all)));
        }
        const auto is_half = [&](const auto& name) { return channels[name].type == Imf::HALF; };
        info_.sample =
            std::all_of(names_.begin(), names_.end(), is_half) ? Sample::f16 : Sample::f32;
        info_.channels = static_cast<int>(names_.size());
        info_.alpha = info_.channels % 2 == 0 ? Alpha::premultiplied : Alpha::none;
        if (is_map) return part;

        has_chroma_ = names_[0] == "Y" && channels.findChannel("RY") != nullptr;
        if (has_chroma_) {
            names_.insert(names_.end(), {"RY", "BY"});
            info_.channels += 2;
            info_.sample = Sample::f16;
        }
        warn_of_the_rest(all, maps);
        return part;
    }

    void warn_of_the_rest(const std::vector<ExrChannel>& all, const std::vector<ExrChannel>& maps) {
        ChannelNames left_out;
        bool more_parts = false;
        for (const ExrChannel& channel : all) {
            if (!maps.empty() && channel.part == maps[0].part && channel.name == maps[0].name)
                continue;
            more_parts |= channel.part > 0;
            if (channel.part == 0 && std::count(names_.begin(), names_.end(), channel.name) == 0)
                left_out.push_back(channel.name);
        }
        if (!left_out.empty())
            warnings_.push_back("these channels are left out: " + join(left_out));
        if (more_parts) warnings_.emplace_back("only the first part of the file is read");
    }

    void read_metadata(const Imf::Header& header) {
        Metadata& metadata = info_.metadata;
        metadata.native = header;
        if (Imf::hasChromaticities(header)) {
            const Imf::Chromaticities& c = Imf::chromaticities(header);
            metadata.colour.primaries = {c.white.x, c.white.y, c.red.x,  c.red.y,
                                         c.green.x, c.green.y, c.blue.x, c.blue.y};
        }
        const double density = Imf::hasXDensity(header) ? Imf::xDensity(header) : 0;
        if (density > 0 && std::isfinite(density)) {
            metadata.resolution = {density, density * header.pixelAspectRatio(), true};
        }
    }

    void decode(int y, std::byte* row) override {
        source_.enter([&] { has_chroma_ ? decode_with_chroma(y, row) : decode_plain(y, row); });
    }

    /// What lies outside the data window is NaN: a hole in a map.
    void decode_plain(int y, std::byte* row) {
        if (y == 0) {
            Info stored = info_;
            stored.width = stored_width_;
            part_->setFrameBuffer(frame_of_one_row(stored, names_, stored_.min.x, row_));
        }
        const int line = corner_.y + y;
        const int left = std::max(corner_.x, stored_.min.x);
        const int right = std::min(corner_.x + (info_.width - 1), stored_.max.x);
        std::memset(row, 0xff, info_.row_bytes());
        if (line < stored_.min.y || line > stored_.max.y || left > right) return;
        part_->readPixels(line);
        const std::size_t size = info_.pixel_bytes();
        std::memcpy(row + (left - corner_.x) * size, &row_[(left - stored_.min.x) * size],
                    (right - left + 1) * size);
    }

    /// Only the library's RGBA interface rebuilds colour from luminance and halved chroma.
    void decode_with_chroma(int y, std::byte* row) {
        if (y == 0) {
            part_.reset();
            exr_.reset();
            source_.seekg(0);
            rgba_.emplace(source_, 0);
            rgba_row_.resize(info_.width);
            rgba_->setFrameBuffer(Imf::ComputeBasePointer(rgba_row_.data(), {corner_.x, 0}, 0), 1,
                                  0);
        }
        rgba_->readPixels(corner_.y + y);
        for (const Imf::Rgba& pixel : rgba_row_) {
            std::memcpy(row, &pixel, info_.pixel_bytes());
            row += info_.pixel_bytes();
        }
    }

    ExrSource source_;
    std::optional<Imf::MultiPartInputFile> exr_;
    std::optional<Imf::InputPart> part_;
    Imath::Box2i stored_;  // the data window
    int stored_width_ = 0;
    Imath::V2i corner_;
    ChannelNames names_;
    std::vector<std::byte> row_;
    bool has_chroma_ = false;
    std::optional<Imf::RgbaInputFile> rgba_;
    std::vector<Imf::Rgba> rgba_row_;
};

class ExrWriter final : public Writer {
public:
    ExrWriter(io::OutputFile& file, const Info& info) : Writer(info), sink_(file) {
        ChannelNames names = info.colours() == 3 ? ChannelNames{"R", "G", "B"} : ChannelNames{"Y"};
        if (info.alpha != Alpha::none) names.emplace_back("A");
        sink_.enter([&] {
            Imf::Header header = describe();
            for (const std::string& name : names) header.channels().insert(name, pixel_type(info));
            exr_.emplace(sink_, header, 0);
            exr_->setFrameBuffer(frame_of_one_row(info, names, header.dataWindow().min.x, row_));
        });
    }

private:
    /// Whether an attribute is about how the earlier file was stored, or holds its sharp picture.
    static bool goes_stale(const std::string& name) {
        static const std::set<std::string> stale = {
            "channels",  "chunkCount", "compression", "dwaCompressionLevel",
            "lineOrder", "multiView",  "name",        "preview",
            "tiles",     "type",       "version"};
        return stale.count(name) != 0;
    }

    [[nodiscard]] Imf::Header describe() const {
        const Metadata& metadata = info().metadata;
        Imf::Header header(info().width, info().height);
        if (const auto* earlier = std::any_cast<Imf::Header>(&metadata.native)) {
            for (auto a = earlier->begin(); a != earlier->end(); ++a) {
                if (!goes_stale(a.name())) header.insert(a.name(), a.attribute());
            }
        }
        if (const auto& p = metadata.colour.primaries) {
            const auto point = [&](int i) { return Imath::V2f((*p)[2 * i], (*p)[2 * i + 1]); };
            Imf::addChromaticities(header, {point(1), point(2), point(3), point(0)});
        }
        if (const auto& resolution = metadata.resolution) {
            if (resolution->per_inch) Imf::addXDensity(header, static_cast<float>(resolution->x));
            header.pixelAspectRatio() = std::clamp(resolution->y / resolution->x, 1e-5, 1e5);
        }
        return header;
    }

    void encode(int /*y*/, const std::byte* row) override {
        std::memcpy(row_.data(), row, row_.size());
        sink_.enter([&] { exr_->writePixels(1); });
    }

    /// The library writes its table of offsets as it closes.
    void finish() override {
        sink_.enter([&] { exr_.reset(); });
    }

    ExrSink sink_;
    std::vector<std::byte> row_;
    std::optional<Imf::OutputFile> exr_;
};

}  // namespace

std::unique_ptr<Reader> open_exr(io::InputFile& file, const ReadOptions& options) {
    return std::make_unique<ExrReader>(file, options);
}

std::unique_ptr<Writer> create_exr(io::OutputFile& file, const Info& info,
                                   const WriteOptions& /*options*/) {
    return std::make_unique<ExrWriter>(file, info);
}

}  // namespace phasorblur::image
