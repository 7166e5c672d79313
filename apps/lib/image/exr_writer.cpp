// Writes OpenEXR, with the windows and attributes of an earlier file where there was one.
#include <ImfChannelList.h>
#include <ImfHeader.h>
#include <ImfOutputFile.h>
#include <ImfStandardAttributes.h>

#include <cstring>
#include <set>

#include "image/bytes.hpp"
#include "image/codecs.hpp"
#include "image/exr_streams.hpp"

namespace phasorblur::image {
namespace {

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
    /// Whether an attribute is about how the earlier file was stored, or about its sharp pixels.
    static bool goes_stale(const std::string& name) {
        static const std::set<std::string> stale = {"BlenderMultiChannel",
                                                    "channels",
                                                    "chunkCount",
                                                    "compression",
                                                    "dwaCompressionLevel",
                                                    "idManifest",
                                                    "lineOrder",
                                                    "multiView",
                                                    "name",
                                                    "nuke/node_hash",
                                                    "oiio:AverageColor",
                                                    "oiio:SHA-1",
                                                    "preview",
                                                    "tiles",
                                                    "type",
                                                    "version"};
        return stale.count(name) != 0 || starts_with(name, "cryptomatte/");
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

std::unique_ptr<Writer> create_exr(io::OutputFile& file, const Info& info,
                                   const WriteOptions& /*options*/) {
    return std::make_unique<ExrWriter>(file, info);
}

}  // namespace phasorblur::image
