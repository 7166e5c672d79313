// Which radius a map's value stands for.
#pragma once

#include <algorithm>
#include <array>

#include "contract/buffer.hpp"
#include "contract/pipelines.hpp"
#include "phasorblur/focus.hpp"

namespace phasorblur::detail {

/// The mapping for one focus and radius. Making one does not allocate.
struct Optics {
    /// `radius` is as Options::radius. Throws Error if the map's range, focus or lens cannot work.
    Optics(const FocusMap& focus_map, int image_width, double radius);

    /// The signed radius for a value from a MapReader.
    [[nodiscard]] float radius_at(float value) const;
    [[nodiscard]] double largest_radius() const { return std::max(-nearest, farthest); }
    [[nodiscard]] Buffer buffer() const { return {fields.data(), {optics_field::count}}; }

    FocusMap map;
    double nearest;  ///< The signed radii at the ends of the range.
    double farthest;
    double range;  ///< The width of the range of the defocus pipeline's output.
    std::array<float, optics_field::count> fields{};
};

/// A matte, described as the mask that it is.
FocusMap mask_of(const Matte& matte);

}  // namespace phasorblur::detail
