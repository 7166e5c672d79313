#include "image/writer.hpp"

#include <algorithm>
#include <cstring>
#include <vector>

#include "image/file_format.hpp"

namespace phasorblur::image {
namespace {

/// Hands on only the channels that the other writer takes, and repeats grey if that takes RGB.
class ChannelWriter final : public Writer {
public:
    ChannelWriter(const Info& info, std::unique_ptr<Writer> inner)
        : Writer(info), inner_(std::move(inner)), row_(inner_->info().row_bytes()) {}

private:
    void encode(int /*y*/, const std::byte* row) override {
        const std::size_t size = bytes_of(info().sample);
        const Info& stored = inner_->info();
        std::byte* to = row_.data();
        for (int x = 0; x < info().width; ++x, row += info().pixel_bytes()) {
            for (int c = 0; c < stored.channels; ++c, to += size) {
                const int from = c < stored.colours() ? c % info().colours() : info().colours();
                std::memcpy(to, row + from * size, size);
            }
        }
        inner_->write_row(row_.data());
    }

    std::unique_ptr<Writer> inner_;
    std::vector<std::byte> row_;
};

}  // namespace

std::unique_ptr<Writer> create_writer(io::OutputFile& file, const FileFormat& format,
                                      const Info& info, const WriteOptions& options) {
    if (info.colours() == 3 && format.colours == Colours::grey) {
        file.fail("the image is in colour, but " + format.name + " holds only grey");
    }
    Info stored = info;
    if (format.alphas.empty()) stored.alpha = Alpha::none;
    stored.channels = (format.colours == Colours::rgb ? 3 : info.colours()) +
                      (stored.alpha == Alpha::none ? 0 : 1);
    std::unique_ptr<Writer> writer = format.create(file, stored, options);
    if (stored.channels == info.channels) return writer;
    return std::make_unique<ChannelWriter>(info, std::move(writer));
}

}  // namespace phasorblur::image
