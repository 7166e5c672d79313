#include "graph/tiled_ring.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "phasorblur/error.hpp"

namespace phasorblur::detail {
namespace {

constexpr int floats_in_line = Arena::alignment / sizeof(float);
/// How far past the last row a pipeline may read.
constexpr int overrun = 4 * tile_columns;

/// A stage that is not bordered repeats its edge, unless the image wraps.
Border border_for(const Stage& stage, Border border) {
    const bool wraps = border == Border::wrap_x || border == Border::wrap;
    return stage.bordered || wraps ? border : Border::clamp;
}

}  // namespace

TiledRing::TiledRing(Arena& arena, const Graph& graph, StageId id) {
    const Stage& stage = graph[id];
    const Border border = border_for(stage, graph.border());
    level_ = stage.level;
    planes_ = stage.planes;
    black_planes_ = border == Border::zero ? stage.black_planes : 0;
    sparse_ = stage.sparse;
    ends_clamped_ = stage.ends_clamped;
    across_ = Extent::across(graph.image().x, border);
    down_ = Extent::down(graph.image().y, border);
    width_ = size_at(level_, across_.size);
    height_ = size_at(level_, down_.size);
    margin_ = stage.margin;

    const Index black_rows = black_planes_ > 0 ? 1 : 0;
    const bool whole = stage.ring_rows >= height_ + 2 * black_rows;
    capacity_ = static_cast<int>(whole ? height_ + 2 * black_rows : stage.ring_rows);
    first_slot_ = whole ? black_rows : stage.lag;

    const int left = round_up(margin_, floats_in_line);
    const int tiled = in_tiles(static_cast<int>(width_));
    // Pixels are decoded and encoded in whole granules.
    const int written = level_ == 0 && !sparse_ ? round_up(tiled, granule) : tiled;
    pitch_ = left + std::max(written, round_up(static_cast<int>(width_) + margin_, floats_in_line));
    if (stage.holds_codes) pitch_ = tiled / 2;
    flags_offset_ = pitch_ * planes_ - left;
    // An odd number of cache lines between rows spreads a column over all of the cache's sets.
    const Index lines = ceil_divide(pitch_ * planes_ + tiled / tile_columns, floats_in_line) | 1;
    stride_ = static_cast<int>(lines) * floats_in_line;
    const Index floats = Index{capacity_} * stride_ + overrun;
    if (floats > std::numeric_limits<Slot>::max())
        throw Error(Error::Code::memory_limit, "the plan needs a ring of rows larger than 8 GiB");
    floats_ = arena.take<float>(static_cast<std::size_t>(floats));
    if (floats_ != nullptr) floats_ += left;
}

void TiledRing::start() const {
    for (int i = 0; sparse_ && i < capacity_; ++i)
        std::fill_n(flags_at(i * stride_), ceil_divide(width_, tile_columns), any_flag);
}

Region TiledRing::region(Range columns, Range rows) const {
    return {floats_ + slot(rows.begin) + columns.begin,
            {columns.size(), rows.size()},
            planes_,
            stride_,
            pitch_};
}

Buffer TiledRing::codes(Range columns, Range rows, int plane) const {
    return {region({}, rows).row(0, plane) + columns.begin / 2,
            {0, columns.size(), 1},
            {0, rows.size(), 2 * stride_}};
}

Buffer TiledRing::flags_buffer(Range columns, Range rows) const {
    return {flags_at(slot(rows.begin)) + columns.begin / tile_columns,
            {0, columns.size() / tile_columns, 1},
            {0, rows.size(), stride_}};
}

void TiledRing::set_flags(Range columns, Range rows, TileFlags flags) const {
    TileFlags* first = flags_at(slot(rows.begin)) + columns.begin / tile_columns;
    for (int y = 0; y < rows.size(); ++y, first += stride_)
        std::fill_n(first, columns.size() / tile_columns, flags);
}

void TiledRing::clear(Range columns, Range rows) const {
    const Region band = region(columns, rows);
    TileFlags* flags = flags_at(slot(rows.begin)) + columns.begin / tile_columns;
    for (int y = 0; y < rows.size(); ++y, flags += stride_) {
        for (int tile = 0; tile < columns.size() / tile_columns; ++tile) {
            if (std::exchange(flags[tile], 0) == 0) continue;
            for (int plane = 0; plane < planes_; ++plane)
                std::fill_n(band.row(y, plane) + Index{tile} * tile_columns, tile_columns, 0.0F);
        }
    }
}

Index TiledRing::border_source(Index sample, Index size, const Extent& pixels) const {
    if (!pixels.repeats()) return std::clamp<Index>(sample, 0, size - 1);
    // Pixel centres, about which the image is mirrored, are at whole numbers here.
    const auto period = static_cast<double>(pixels.period());
    const double shift = pixels.border == Border::mirror ? 0.5 : 0;
    double at = position_of(sample, level_) - shift;
    at -= period * std::floor(at / period);
    if (pixels.border == Border::mirror) at = std::min(at, period - at);
    return sample_at_position(at + shift, level_);
}

void TiledRing::wrap_ends(Range rows) const {
    const Index ends = origin_at(level_);
    for (Index y = rows.begin; y < rows.end && across_.border == Border::wrap; ++y) {
        float* row = floats_ + slot(y);
        for (Index i = 0; i < ends; ++i) {
            for (const Index x : {i, width_ - 1 - i})
                row[x] = row[border_source(x, width_, across_)];
        }
    }
    if (down_.border != Border::wrap || rows.end < height_) return;
    for (Index i = 0; i < ends; ++i) {
        for (const Index y : {i, height_ - 1 - i})
            std::copy_n(floats_ + slot(border_source(y, height_, down_)) - margin_,
                        width_ + Index{2} * margin_, floats_ + slot(y) - margin_);
    }
}

void TiledRing::pad_columns(const Region& band) const {
    const auto each_row = [&](const auto& visit) {
        for (int y = 0; y < band.size.y; ++y) {
            for (int plane = 0; plane < planes_; ++plane) visit(band.row(y, plane), plane);
        }
    };
    if (!across_.repeats()) {
        return each_row([&](float* row, int plane) {
            std::fill_n(row - margin_, margin_, plane < black_planes_ ? 0 : row[0]);
            std::fill_n(row + width_, margin_, plane < black_planes_ ? 0 : row[width_ - 1]);
        });
    }
    for (int i = 0; i < margin_; ++i) {
        for (const Index column : {Index{-1} - i, width_ + i}) {
            const Index source = border_source(column, width_, across_);
            each_row([&](float* row, int /*plane*/) { row[column] = row[source]; });
        }
    }
}

void TiledRing::make_black_copy(Index row, Index copy) const {
    const Range columns = Range{0, width_}.widened(margin_);
    const Slot source = slot(row);
    const Region black = region(columns, {copy, copy + 1});
    black.copy(rows_at(&source, 1).from({-margin_, 0}));
    black.only({0, black_planes_}).fill(0);
    std::copy_n(flags_at(source), ceil_divide(width_, tile_columns), flags_at(slot(copy)));
}

void TiledRing::pad(Range rows) const {
    if (margin_ > 0) pad_columns(region({0, width_}, rows));
    if (ends_clamped_) wrap_ends(rows);
    if (black_planes_ == 0) return;
    if (rows.begin == 0) make_black_copy(0, -1);
    if (rows.end == height_) make_black_copy(height_ - 1, height_);
}

void TiledRing::list_slots(Range rows, Slot* slots) const {
    const Range stored = Range{0, height_}.widened(black_planes_ > 0 ? 1 : 0);
    Slot next = slot(std::max(rows.begin, stored.begin));
    for (Index row = rows.begin; row < rows.end; ++row) {
        if (stored.contains(row)) {
            *slots++ = next;
            next = next + stride_ == capacity_ * stride_ ? 0 : next + stride_;
        } else {
            *slots++ = slot(down_.repeats() ? border_source(row, height_, down_)
                                            : std::clamp(row, stored.begin, stored.end - 1));
        }
    }
}

}  // namespace phasorblur::detail
