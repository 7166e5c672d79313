// Writes OpenEXR, with the windows, attributes and other channels of any earlier file.
#include <ImfChannelList.h>
#include <ImfHeader.h>
#include <ImfMultiPartOutputFile.h>
#include <ImfOutputPart.h>
#include <ImfPartType.h>
#include <ImfStandardAttributes.h>

#include <cstring>
#include <set>

#include "image/bytes.hpp"
#include "image/codecs.hpp"
#include "image/exr_copier.hpp"
#include "image/exr_streams.hpp"

namespace phasorblur::image {
namespace {

class ExrWriter final : public Writer {
public:
    ExrWriter(io::OutputFile& file, const Info& info) : Writer(info), sink_(file) {
        ChannelNames names = info.colours() == 3 ? ChannelNames{"R", "G", "B"} : ChannelNames{"Y"};
        if (info.alpha != Alpha::none) names.emplace_back("A");
        const auto* rest = std::any_cast<ExrRest>(&info.metadata.rest);
        if (rest != nullptr) copier_.emplace(*rest);
        sink_.enter([&] {
            std::vector<Imf::Header> parts =
                copier_ ? copier_->other_parts() : std::vector<Imf::Header>();
            Imf::Header& header = *parts.insert(parts.begin(), describe());
            Imf::FrameBuffer frame = frame_of_one_row(info, names, header.dataWindow().min.x, row_);
            // Among other layers the picture keeps its own name too, by which a compositor finds
            // it.
            for (std::size_t c = 0; rest != nullptr && c < rest->picture.size(); ++c)
                frame.insert(rest->picture[c], frame[names[c]]);
            for (auto slice = frame.begin(); slice != frame.end(); ++slice)
                header.channels().insert(slice.name(), pixel_type(info));
            if (copier_) copier_->add_channels(header, frame);
            header.setType(Imf::SCANLINEIMAGE);
            exr_.emplace(sink_, parts.data(), static_cast<int>(parts.size()), true, 0);
            picture_.emplace(*exr_, 0).setFrameBuffer(frame);
        });
    }

private:
    /// Whether an attribute is about how the earlier file was stored, about its sharp pixels, or
    /// about channels that are not copied.
    [[nodiscard]] bool goes_stale(const std::string& name) const {
        static const std::set<std::string> stale = {"channels",
                                                    "chunkCount",
                                                    "compression",
                                                    "dwaCompressionLevel",
                                                    "lineOrder",
                                                    "nuke/node_hash",
                                                    "oiio:AverageColor",
                                                    "oiio:SHA-1",
                                                    "preview",
                                                    "tiles",
                                                    "type",
                                                    "version"};
        static const std::set<std::string> of_the_rest = {"BlenderMultiChannel", "idManifest",
                                                          "multiView", "name"};
        return stale.count(name) != 0 ||
               (!copier_ && (of_the_rest.count(name) != 0 || starts_with(name, "cryptomatte/")));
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

    void encode(int y, const std::byte* row) override {
        std::memcpy(row_.data(), row, row_.size());
        if (copier_) copier_->read_line(picture_->header().dataWindow().min.y + y);
        sink_.enter([&] { picture_->writePixels(1); });
    }

    /// The library writes its table of offsets as it closes.
    void finish() override {
        sink_.enter([&] {
            if (copier_) copier_->copy_parts(*exr_);
            picture_.reset();
            exr_.reset();
        });
    }

    ExrSink sink_;
    std::vector<std::byte> row_;
    std::optional<ExrCopier> copier_;
    std::optional<Imf::MultiPartOutputFile> exr_;
    std::optional<Imf::OutputPart> picture_;
};

}  // namespace

std::unique_ptr<Writer> create_exr(io::OutputFile& file, const Info& info,
                                   const WriteOptions& /*options*/) {
    return std::make_unique<ExrWriter>(file, info);
}

}  // namespace phasorblur::image
