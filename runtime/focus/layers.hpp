// The optics: which radius a map's value stands for, and the radii of the layers.
#pragma once

#include <array>
#include <vector>

#include "contract/buffer.hpp"
#include "contract/pipelines.hpp"
#include "phasorblur/focus.hpp"

namespace phasorblur::detail {

/// The scale on which layers are evenly spaced. Its sign is the radius's.
double depth_of(double radius);

/// There is a layer at each end of the map's range and at the focus, so a constant map, a flat
/// background and a sharp subject each take a single blur, at exactly their radius.
struct LayerSpacing {
    /// Throws Error if the map's range, focus or lens cannot work.
    LayerSpacing(const FocusMap& map, int image_width, const Options& options);

    /// Of a value as a MapReader decodes it.
    [[nodiscard]] float radius_at(float value) const;
    [[nodiscard]] double largest_radius() const;
    [[nodiscard]] Buffer buffer() const { return {fields.data(), {spacing_field::count}}; }

    std::vector<double> radii;  ///< Signed, from the nearest.
    std::array<float, spacing_field::count> fields{};

private:
    MapKind kind_;
};

}  // namespace phasorblur::detail
