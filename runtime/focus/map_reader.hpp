// From the caller's map to rows of floats with no holes.
#pragma once

#include <optional>

#include "engine/ring.hpp"
#include "phasorblur/focus.hpp"
#include "pixels/samples.hpp"

namespace phasorblur::detail {

class MapReader {
public:
    /// For rows of `width` values.
    MapReader(Arena& arena, const FocusMap& map, int width, const Pipelines& pipelines);

    /// For a map of the same kind and sample. Above it, everything is as far as its range goes.
    void start(const FocusMap& map);
    /// Reads the first row of `rows`. Each run of holes takes the farther of the values at its two
    /// ends, and then each hole the value above it if that is farther still: holes are mostly
    /// background that one camera of two could not see, or sky.
    void read(ConstView rows);
    /// The row last read, as a pipeline's input.
    [[nodiscard]] Buffer values() const;

    /// Reads the first row of `rows` as it is, with NaN for each hole, and returns it.
    const float* read_with_holes(ConstView rows);

private:
    /// Decodes into the current row, likewise. Returns whether there may be any holes.
    bool decode(ConstView row);
    void fill_holes();
    [[nodiscard]] float* row(Index y) const { return rows_.at(0, rows_.slot(y)); }

    MapKind kind_;
    Sample sample_;
    int width_;
    bool larger_is_farther_;
    float farthest_;
    std::optional<float> turn_;  // what an inverted map's values are taken from
    Samples samples_;
    Ring rows_;  // this one, and the one above
    Index current_ = 0;
};

/// A MapReader with memory of its own, for looking at a map.
class MapDecoder {
public:
    MapDecoder(const FocusMap& map, int width);
    /// As read_with_holes(), and widens `range` to hold the values.
    const float* decode(ConstView rows, MapRange& range);

private:
    Block memory_;
    std::optional<MapReader> reader_;
};

/// FocusMap::scale, or what stands in for it.
MapRange scale_of(const FocusMap& map);
/// What a stored value of 1 becomes in a MapReader's rows.
double decoded_unit(Sample sample);
/// A stored value, turned over if the map is inverted.
double turned(const FocusMap& map, double value);
/// From a MapReader's value back to the map's own.
double stored_value(const FocusMap& map, double decoded);

}  // namespace phasorblur::detail
