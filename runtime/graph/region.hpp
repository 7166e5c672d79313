// Rectangles of planes, as the pipelines of depth of field read and write them.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "contract/pipelines.hpp"
#include "engine/ring.hpp"
#include "phasorblur/image.hpp"

namespace phasorblur::detail {

constexpr int in_tiles(int columns) {
    return round_up(columns, tile_columns);
}

/// Rows to be read, each at its own slot.
struct SlottedRows {
    [[nodiscard]] Buffer planes() const {
        return {first, {0, 1, 1}, {0, 1, 1}, {0, plane_count, plane_stride}};
    }
    /// The same where the planes hold 16-bit codes, from one of their columns on.
    [[nodiscard]] Buffer codes(Index column) const {
        return {reinterpret_cast<const std::int16_t*>(first) + column,
                {0, 1, 1},
                {0, 1, 2},
                {0, plane_count, 2 * plane_stride}};
    }
    [[nodiscard]] Buffer slots() const { return {slot_list, {row_count}}; }

    /// The same rows with their origin moved to `corner`.
    [[nodiscard]] SlottedRows from(Point corner) const {
        return {first + corner.x, plane_stride, plane_count, slot_list + corner.y,
                row_count - corner.y};
    }
    [[nodiscard]] SlottedRows only(Range some_planes) const {
        return {first + some_planes.begin * plane_stride, plane_stride, some_planes.size(),
                slot_list, row_count};
    }
    [[nodiscard]] SlottedRows last(int planes) const {
        return only({plane_count - planes, plane_count});
    }

    const float* first;
    int plane_stride;
    int plane_count;
    const Slot* slot_list;
    int row_count;
};

/// Rows at a constant stride, as a pipeline's output needs.
struct Region {
    /// Zeros, of any number of rows and planes, to be read only.
    static Region zeros(int planes = 1) {
        static std::array<float, most_span_columns> row{};
        return {row.data(), {most_span_columns, 1}, planes, 0, 0};
    }

    [[nodiscard]] Buffer buffer() const {
        return {first, {0, size.x, 1}, {0, size.y, row_stride}, {0, planes, plane_stride}};
    }
    [[nodiscard]] float* row(int y, int plane) const {
        return first + Index{y} * row_stride + Index{plane} * plane_stride;
    }
    [[nodiscard]] Region only(Range some_planes) const {
        return {row(0, static_cast<int>(some_planes.begin)), size, some_planes.size(), row_stride,
                plane_stride};
    }
    [[nodiscard]] Region plane(int index) const { return only({index, index + 1}); }
    /// Some of its columns.
    [[nodiscard]] Region part(Index left, int width) const {
        return {first + left, {width, size.y}, planes, row_stride, plane_stride};
    }

    void fill(float value) const {
        for (int y = 0; y < size.y; ++y) {
            for (int i = 0; i < planes; ++i) std::fill_n(row(y, i), size.x, value);
        }
    }
    void copy(const SlottedRows& source) const {
        for (int y = 0; y < size.y; ++y) {
            for (int i = 0; i < planes; ++i)
                std::copy_n(source.only({i, i + 1}).first + source.slot_list[y], size.x, row(y, i));
        }
    }

    float* first;
    Point size;
    int planes;
    int row_stride;
    int plane_stride;
};

/// A region that one pipeline writes and the next one reads.
struct ScratchRegion : Region {
    [[nodiscard]] SlottedRows rows() const { return {first, plane_stride, planes, slots, size.y}; }

    const Slot* slots;
};

/// A worker's bump allocator. Pass it by value: what a copy takes is free again once the copy is
/// gone.
class Scratch {
public:
    explicit Scratch(float* floats) : next_(floats) {}

    static std::size_t floats_for(Point size, int planes) {
        // Each plane may be a region of its own, with its own list of slots.
        return static_cast<std::size_t>(planes) * (plane_floats(size) + round_up(size.y, line));
    }

    ScratchRegion take(Point size, int planes) {
        const Region region{next_, size, planes, size.x, plane_floats(size)};
        auto* slots = reinterpret_cast<Slot*>(region.row(0, planes));
        for (int y = 0; y < size.y; ++y) slots[y] = y * size.x;
        next_ += floats_for(size, planes);
        return {region, slots};
    }

    /// Lists the slots of a region that lies elsewhere. That takes no more than a plane.
    SlottedRows rows_of(const Region& region) {
        auto* slots = reinterpret_cast<Slot*>(next_);
        for (int y = 0; y < region.size.y; ++y) slots[y] = y * region.row_stride;
        next_ += round_up(region.size.y, line);
        return {region.first, region.plane_stride, region.planes, slots, region.size.y};
    }

private:
    static constexpr int line = Arena::alignment / sizeof(float);
    /// An extra cache line keeps the planes from mapping to the same cache sets.
    static int plane_floats(Point size) { return size.x * size.y + line; }

    float* next_;
};

}  // namespace phasorblur::detail
