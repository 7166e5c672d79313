// The sharp picture of a live plan, kept as codes until the blurred picture is merged into it.
#pragma once

#include <array>

#include "base/border.hpp"
#include "graph/graph.hpp"
#include "graph/region.hpp"
#include "pixels/codes.hpp"

namespace phasorblur::detail {

/// It replaces the rings of the graph's first stage and of its result. Rows and columns are counted
/// in the plane's own samples, except where they index the caller's pixels. The format must outlive
/// it.
class CodeRing {
public:
    /// The lag of the graph's result must be even.
    CodeRing(Arena& arena, const Graph& graph, const CodeFormat& format);

    /// Begins an image.
    void start() const;
    /// These unpack and pack the first row of `pixels`, which is `row` of the image. Threads may
    /// work on different rows at once.
    void take(ConstView pixels, Index row) const;
    void give(Index row, View pixels) const;

    /// The rows of a plane that these rows of the image complete.
    [[nodiscard]] Range rows_of(int plane, Range image_rows) const;
    /// A rectangle within one band of the result, to be read or written in place.
    [[nodiscard]] Buffer band(int plane, Range columns, Range rows) const;

    [[nodiscard]] Code* row(int plane, Index y) const { return planes_[plane].row(y); }
    /// From a row of the first plane to that of the next, if they are of one size.
    [[nodiscard]] int plane_stride() const { return planes_[0].plane_stride; }

    /// The slot of any row, with the border applied if it lies outside the image.
    [[nodiscard]] Slot slot_of(int plane, Index row) const;
    /// The same, as if the border were Border::clamp, unless it wraps.
    [[nodiscard]] Slot nearest_slot(int plane, Index row) const;
    /// This plane and those after it, which must be of one size, from an even `column` on. The
    /// pipeline reads them as elements of `bytes` each.
    [[nodiscard]] Buffer planes_from(int plane, Index column, int bytes) const;

private:
    struct Plane {
        Extent across;
        Extent down;
        int cell_rows;
        int capacity;  // not counting the black row, which comes last
        Index first_slot;
        int stride;        // codes from one row to the next
        int plane_stride;  // codes from this plane to the next
        Code* first;       // column 0 of slot 0

        [[nodiscard]] Code* row(Index y) const {
            return first + modulo(y + first_slot, capacity) * stride;
        }
        [[nodiscard]] Slot slot(const Code* start) const {
            return static_cast<Slot>((start - first) * sizeof(Code) / sizeof(float));
        }
        void pad(Code* start) const;
    };

    const CodeFormat* format_;
    std::array<Plane, max_channels> planes_{};
};

}  // namespace phasorblur::detail
