// The memory that a blur takes on a GPU.
#pragma once

#include <algorithm>

#include "gpu/blur/tables.hpp"

namespace phasorblur::detail {

/// How the work is divided. Both are even.
struct Partition {
    /// The most that a band of this image has.
    [[nodiscard]] int rows_in(const Layout& layout) const {
        return layout.height == unknown_height ? band_rows : std::min(band_rows, layout.height);
    }

    int band_rows;
    int strip_width;
};

/// The bytes of each buffer. All of them are allocated at once, and kept.
struct BufferSizes {
    struct Plane {
        std::size_t ring = 0;  ///< Each strip has one.
        std::array<std::size_t, PlaneTables::count> tables{};
    };

    /// For an area of the result that is `width` wide, from a source that is `source_width` wide.
    BufferSizes(const ImageTables& image_plan, const Layout& layout, Partition partition, int width,
                int source_width);

    /// Grows to hold the other's too, with an eighth to spare if `generously`.
    void include(const BufferSizes& other, bool generously);
    /// Doubles the resamplers' tables, for a ratio that holds only between two surveyed radii.
    void allow_more_phases();
    [[nodiscard]] bool covers(const BufferSizes& other) const;
    [[nodiscard]] std::size_t largest() const;
    [[nodiscard]] std::size_t total() const;

    int strips;
    std::array<std::size_t, 2> scratch{};  ///< Stages ping-pong between the two.
    std::array<Plane, 2> planes{};
    std::size_t input;  ///< A band of the host's pixels, which the host holds too.
    std::size_t output;
};

/// The ring capacity that any band needs.
int ring_rows(const ImageTables& image_plan, const PlaneTables& plane, Partition partition);

}  // namespace phasorblur::detail
