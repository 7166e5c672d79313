// From the caller's map to rows of floats with no holes.
#pragma once

#include "engine/ring.hpp"
#include "phasorblur/focus.hpp"
#include "pixels/samples.hpp"

namespace phasorblur::detail {

class MapReader {
public:
    /// For rows of `width` values.
    MapReader(Arena& arena, const FocusMap& map, int width, const Pipelines& pipelines);

    /// Above the map, everything is as far as its range goes.
    void start();
    /// Reads the first row of `rows`. Each run of holes takes the farther of the values at its two
    /// ends, and then each hole the value above it if that is farther still: holes are mostly
    /// background that one camera of two could not see, or sky.
    void read(ConstView rows);
    /// The row last read, as a pipeline's input.
    [[nodiscard]] Buffer values() const;

    /// Widens `range` to hold the values in the first row of `rows`.
    void measure(ConstView rows, MapRange& range);

private:
    /// Decodes into the current row, with NaN for each hole. Returns whether there are any.
    bool decode(ConstView row);
    void fill_holes();
    [[nodiscard]] float* row(Index y) const { return rows_.at(0, rows_.slot(y)); }

    MapKind kind_;
    Sample sample_;
    int width_;
    bool larger_is_farther_;
    float farthest_;
    Samples samples_;
    Ring rows_;  // this one, and the one above
    Index current_ = 0;
};

/// What a stored value of 1 becomes in a MapReader's rows.
double decoded_unit(Sample sample);

}  // namespace phasorblur::detail
