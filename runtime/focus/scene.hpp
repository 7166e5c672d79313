// The rows of the image and the map that are in reach, decoded, and which layers they hold.
#pragma once

#include <cstdint>
#include <optional>

#include "focus/map_places.hpp"

namespace phasorblur::detail {

/// Bit k stands for layer k.
using LayerSet = std::uint64_t;

constexpr bool has(LayerSet layers, int layer) {
    return (layers >> layer & 1) != 0;
}

/// All compositors share it. Calls that write different rows or granules may run at once.
class Scene {
public:
    Scene(Arena& arena, const ScenePlan& plan);

    void start();

    /// Both take the first row of the view. Those of the map come in order. take_light()
    /// returns whether all its samples were finite.
    bool take_light(ConstView rows, Index y) const;
    void take_map(ConstView rows, Index y);

    /// Once a row of places() has these columns.
    void pad_places(Range columns, Index y) const;
    /// Makes the parts of a band's pixels, and notes their layers. Its neighbours have their
    /// places.
    void survey(Range columns, Range band) const;
    /// The layers with a share in the surveyed bands and granules that overlap a rectangle.
    [[nodiscard]] LayerSet layers_in(Range columns, Range rows) const;

    [[nodiscard]] const Ring& light() const { return light_; }
    [[nodiscard]] const Ring& places() const { return places_; }
    [[nodiscard]] const Ring& parts() const { return parts_; }
    /// The places of a small map, at its own size. Someone else enlarges them into places().
    [[nodiscard]] const Ring& small_places() const { return *small_places_; }

private:
    void unmix(Range columns, Index y) const;
    [[nodiscard]] LayerSet* layers_of(Index band) const {
        return layers_ + band % bands_ * granules_;
    }

    const ScenePlan* plan_;
    MapPlaces map_;
    Ring light_;
    Ring places_;
    Ring parts_;  // by part_plane
    std::optional<Ring> small_places_;
    Index bands_;
    Index granules_;
    LayerSet* layers_;
};

}  // namespace phasorblur::detail
