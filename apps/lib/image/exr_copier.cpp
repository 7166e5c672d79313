#include "image/exr_copier.hpp"

#include <ImfChannelList.h>
#include <ImfDeepScanLineInputPart.h>
#include <ImfDeepScanLineOutputPart.h>
#include <ImfDeepTiledInputPart.h>
#include <ImfDeepTiledOutputPart.h>
#include <ImfOutputPart.h>
#include <ImfPartType.h>
#include <ImfTiledInputPart.h>
#include <ImfTiledOutputPart.h>

#include <algorithm>

namespace phasorblur::image {
namespace {

/// The chunks stay compressed.
template <typename Input, typename Output>
void copy_chunks(Imf::MultiPartInputFile& input, int from, Imf::MultiPartOutputFile& output,
                 int to) {
    Input part(input, from);
    Output(output, to).copyPixels(part);
}

}  // namespace

ExrCopier::ExrCopier(const ExrRest& rest) : rest_(rest), source_(*rest.file) {
    source_.enter([&] { exr_.emplace(source_, 0); });
}

void ExrCopier::add_channels(Imf::Header& header, Imf::FrameBuffer& frame) {
    if (rest_.channels.empty()) return;
    const Imath::Box2i& window = header.dataWindow();
    const std::size_t width = window.size().x + 1;
    row_.resize(width * rest_.channels.size());
    Imf::FrameBuffer own;
    std::uint32_t* samples = row_.data();
    for (const std::string& name : rest_.channels) {
        const Imf::Channel& channel = exr_->header(rest_.part).channels()[name];
        Imf::Slice slice = Imf::Slice::Make(channel.type, samples, {window.min.x, 0},
                                            static_cast<std::int64_t>(width), 1, sizeof *samples);
        slice.yStride = 0;
        header.channels().insert(name, channel);
        frame.insert(name, slice);
        own.insert(name, slice);
        samples += width;
    }
    source_.enter([&] { part_.emplace(*exr_, rest_.part).setFrameBuffer(own); });
}

void ExrCopier::read_line(int line) {
    if (!part_) return;
    const Imath::Box2i& stored = part_->header().dataWindow();
    if (line == stored.max.y + 1) std::fill(row_.begin(), row_.end(), 0);
    if (line < stored.min.y || line > stored.max.y) return;
    source_.enter([&] { part_->readPixels(line); });
}

std::vector<Imf::Header> ExrCopier::other_parts() const {
    std::vector<Imf::Header> headers;
    for (int part = 0; part < exr_.value().parts(); ++part) {
        if (part != rest_.part) headers.push_back(exr_->header(part));
    }
    return headers;
}

void ExrCopier::copy_parts(Imf::MultiPartOutputFile& output) {
    using namespace Imf;
    for (int from = 0, to = 1; from < exr_.value().parts(); ++from) {
        if (from == rest_.part) continue;
        const std::string& type = exr_->header(from).type();
        const auto copy = type == TILEDIMAGE ? copy_chunks<TiledInputPart, TiledOutputPart>
                          : type == DEEPTILE ? copy_chunks<DeepTiledInputPart, DeepTiledOutputPart>
                          : type == DEEPSCANLINE
                              ? copy_chunks<DeepScanLineInputPart, DeepScanLineOutputPart>
                              : copy_chunks<InputPart, OutputPart>;
        source_.enter([&] { copy(*exr_, from, output, to++); });
    }
}

}  // namespace phasorblur::image
