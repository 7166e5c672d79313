// Between the caller's integer pixels and planes of 16-bit codes, which live plans work on.
#pragma once

#include <array>
#include <cstdint>

#include "phasorblur/plan.hpp"
#include "pixels/yuv.hpp"

namespace phasorblur::detail {

/// As contract/live_pipelines.hpp defines it.
using Code = std::int16_t;
/// Where each plane's row starts.
using CodeRows = std::array<Code*, max_channels>;

/// The planes are the channels in their stored order, or else Y', Cb and Cr, each at its own size.
class CodeFormat {
public:
    /// Whether codes can carry the input through to the output, with bits to spare.
    static bool suits(const Layout& layout, const Options& options);

    CodeFormat(const Layout& layout, const Pipelines& pipelines);

    [[nodiscard]] int planes() const { return planes_; }
    [[nodiscard]] bool has_chroma() const { return has_chroma_; }
    /// The pixels that share one sample of a plane.
    [[nodiscard]] Point cell(int plane) const { return plane > 0 ? chroma_cell_ : Point{1, 1}; }
    /// Whether the samples are bytes that span their whole range.
    [[nodiscard]] bool whole_bytes() const { return sample_bytes_ == 1 && white_ == white_byte; }
    /// The code of white, or of opaque.
    [[nodiscard]] float white() const { return white_; }
    /// Between the codes of Y'CbCr and R'G'B' from 0 to 1.
    [[nodiscard]] const YuvMatrices& matrices() const { return matrices_; }

    /// These work on the first row of a view, and skip planes whose row is null. Unpacking may
    /// write a tile past a row's end, and packing may read as far.
    void unpack(ConstView pixels, const CodeRows& rows) const;
    void pack(const CodeRows& rows, View pixels) const;

private:
    using Coding = std::array<std::int32_t, coding_field::count>;

    [[nodiscard]] const Coding& coding(int plane) const {
        return codings_[has_chroma_ && plane > 0 ? 1 : 0];
    }
    /// How many pixels of 8-bit RGB the pipelines can take with all their channels at once.
    [[nodiscard]] int whole_pixels(ConstView pixels) const;
    /// How many of a plane's samples the pipelines can take in place.
    [[nodiscard]] int samples_in_words(ConstView plane) const;
    void unpack_plane(ConstView plane, const Coding& coding, Code* codes) const;
    void pack_plane(const Code* codes, const Coding& coding, View plane) const;

    const LivePipelines* pipelines_;
    int planes_;
    int sample_bytes_;
    bool has_chroma_;
    Point chroma_cell_{1, 1};
    float white_;
    std::array<Coding, 2> codings_{};  // for all but chroma, and for chroma
    YuvMatrices matrices_;
};

}  // namespace phasorblur::detail
