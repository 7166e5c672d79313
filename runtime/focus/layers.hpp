// The radii of a scene's layers.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "contract/buffer.hpp"
#include "contract/pipelines.hpp"

namespace phasorblur::detail {

/// The scale on which layers are evenly spaced. Its sign is the radius's.
double depth_of(double radius);

/// There is a layer at each end of the range and at the focus, so a constant map, a flat background
/// and a sharp subject each take a single blur, at exactly their radius.
struct LayerSpacing {
    /// Between these signed radii.
    LayerSpacing(double nearest, double farthest);

    [[nodiscard]] double largest_radius() const { return std::max(-radii.front(), radii.back()); }
    [[nodiscard]] Buffer buffer() const { return {fields.data(), {spacing_field::count}}; }

    std::vector<double> radii;  ///< Signed, from the nearest.
    std::array<float, spacing_field::count> fields{};
};

}  // namespace phasorblur::detail
