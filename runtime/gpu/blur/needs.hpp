// The memory that a blur takes on a GPU.
#pragma once

#include <algorithm>

#include "gpu/blur/tables.hpp"

namespace phasorblur::detail {

/// How the work is cut up. Both are even.
struct Cut {
    /// The most that a band of this image has.
    [[nodiscard]] int rows_in(const Layout& layout) const {
        return layout.height == unknown_height ? band_rows : std::min(band_rows, layout.height);
    }

    int band_rows;
    int strip_width;
};

/// The bytes of each buffer. All of them are allocated at once, and kept.
struct Needs {
    struct Plane {
        std::size_t ring = 0;  ///< Each strip has one.
        std::array<std::size_t, PlaneTables::count> tables{};
    };

    /// For an area of the result that is `width` wide, from a source that is `source_width` wide.
    Needs(const FrameTables& frame, const Layout& layout, Cut cut, int width, int source_width);

    /// Grows to hold the other's too, with an eighth to spare if `generously`.
    void include(const Needs& other, bool generously);
    [[nodiscard]] bool covers(const Needs& other) const;
    [[nodiscard]] std::size_t largest() const;
    [[nodiscard]] std::size_t total() const;

    int strips;
    std::array<std::size_t, 2> scratch{};  ///< Stages go from the one to the other.
    std::array<Plane, 2> planes{};
    std::size_t input;  ///< A band of the host's pixels, which the host holds too.
    std::size_t output;
};

/// Enough to make any band.
int ring_rows(const FrameTables& frame, const PlaneTables& plane, Cut cut);

}  // namespace phasorblur::detail
