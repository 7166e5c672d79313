// From rows of the caller's map to rows of places, on a grid that is no larger than the image.
#pragma once

#include "focus/map_plan.hpp"
#include "focus/map_reader.hpp"

namespace phasorblur::detail {

class MapPlaces {
public:
    /// A grid that will be enlarged has its edges steepened first, which looks this many cells
    /// away.
    static constexpr int steepening_reach = 2;

    /// The optics may change before each start().
    MapPlaces(Arena& arena, const MapPlan& plan, const Optics& optics);

    void start();
    /// Takes row y of the map, from the first row of the view. Writes the rows of the grid that
    /// this finishes into `places`, and returns them.
    Range take(ConstView rows, Index y, const Ring& places);

private:
    void place(Index y, const Ring& places) const;

    const MapPlan* plan_;
    const Optics* optics_;
    MapReader reader_;
    Ring radii_;  // on the grid
    Ring row_;    // of the map, or of the grid
    Index taken_ = 0;
    Index placed_ = 0;
};

}  // namespace phasorblur::detail
