// The sharp picture of a live plan, which waits as codes until the blurred one is merged into it.
#pragma once

#include <array>

#include "base/border.hpp"
#include "graph/graph.hpp"
#include "graph/region.hpp"
#include "pixels/codes.hpp"

namespace phasorblur::detail {

/// It takes the place of the rings of the graph's light and of its result. Rows and columns here
/// are a plane's own, except for those of the caller's pixels. The format outlives it.
class CodeRing {
public:
    /// The result's lag is even.
    CodeRing(Arena& arena, const Graph& graph, const CodeFormat& format);

    /// Begins an image.
    void start() const;
    /// The first row of `pixels` is the image's `row`. Different rows may be done at once.
    void take(ConstView pixels, Index row) const;
    void give(Index row, View pixels) const;

    /// The rows of a plane that end with these of the image's.
    [[nodiscard]] Range rows_of(int plane, Range image_rows) const;
    /// Those of one band of the result, to be read or written in place.
    [[nodiscard]] Buffer band(int plane, Range columns, Range rows) const;

    /// For readers. The row may lie outside the image.
    [[nodiscard]] Slot slot_of(int plane, Index row) const;
    /// The same, as if the border were Border::clamp.
    [[nodiscard]] Slot nearest_slot(int plane, Index row) const;
    /// Planes of one size from this one on, starting at an even column. A pipeline takes them as
    /// elements of `bytes` each.
    [[nodiscard]] Buffer planes_from(int plane, Index column, int bytes) const;

private:
    struct Plane {
        Extent across;
        Extent down;
        int cell_rows;
        int capacity;  // not counting the black row, which comes last
        Index first_slot;
        int stride;   // codes from one row to the next
        int apart;    // to the next plane
        Code* first;  // column 0 of slot 0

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
