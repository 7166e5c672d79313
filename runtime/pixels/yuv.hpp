// Between Y'CbCr and planes of R'G'B'.
#pragma once

#include <array>
#include <optional>

#include "base/arena.hpp"
#include "pixels/samples.hpp"

namespace phasorblur::detail {

/// Where black and grey lie, and how far the signals swing, in units of the largest code.
struct YuvLevels {
    explicit YuvLevels(const Format& format);

    float black;
    float luma_swing;
    float grey;
    float chroma_swing;
};

/// Between R'G'B' and Y'CbCr that counts from black and grey.
struct YuvMatrices {
    using Matrix3 = std::array<float, 9>;  ///< Row by row.

    /// Identity matrices.
    YuvMatrices() = default;
    explicit YuvMatrices(const Format& format);

    Matrix3 to_rgb = {1, 0, 0, 0, 1, 0, 0, 0, 1};
    Matrix3 from_rgb = to_rgb;
};

/// Holds the chroma of an even row until the odd row below it comes.
struct ChromaCarry {
    /// Room for the sums of rows this wide.
    static FloatRow sums_in(Arena& arena, int width);

    FloatRow sums{};
    bool last_row = false;  ///< At the image's last row, an even row has no partner.
};

/// A chroma sample is repeated over its cell of pixels on the way in, and is their mean on the way
/// out. The one undoes the other exactly, so chroma stays sited wherever it was. Nothing is clipped
/// to the RGB cube, so every flat colour comes back.
class YuvRows {
public:
    /// The arguments are as for Samples.
    YuvRows(const Pipelines& pipelines, const Format& format, float white, bool polynomial);

    /// These work on the first row of `pixels`, as Samples does.
    void read(ConstView pixels, FloatRow rgb) const;
    /// Starts at an even column, and overwrites `rgb`. It dithers if it is given the row's
    /// position.
    void write(FloatRow rgb, View pixels, ChromaCarry carry, std::optional<Point> dither_at) const;

private:
    const Pipelines* pipelines_;
    bool polynomial_;
    Point cell_;
    Samples luma_;
    Samples chroma_;
    YuvMatrices matrices_;
};

/// Sets the chroma's phase for whole rows that start at the image's row `first`.
template <typename Void>
BasicView<Void> starting_at(Index first, BasicView<Void> rows) {
    rows.chroma.phase = {0, static_cast<int>(first % chroma_cell(rows.chroma.subsampling).y)};
    return rows;
}

/// A view's chroma, as an image of two channels.
template <typename Void>
BasicView<Void> chroma_of(const BasicView<Void>& view) {
    const auto& chroma = view.chroma;
    const Point cell = chroma_cell(chroma.subsampling);
    return {chroma.data,
            static_cast<int>(ceil_divide(chroma.phase.x + view.width, cell.x)),
            static_cast<int>(ceil_divide(Index{chroma.phase.y} + view.height, cell.y)),
            chroma.pixel_stride,
            chroma.row_stride,
            chroma.channel_stride};
}

}  // namespace phasorblur::detail
