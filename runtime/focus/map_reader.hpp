// From the caller's map to rows of floats with no holes.
#pragma once

#include <optional>

#include "engine/ring.hpp"
#include "phasorblur/focus.hpp"
#include "pixels/samples.hpp"

namespace phasorblur::detail {

class MapReader {
public:
    /// Each row has `width` values.
    MapReader(Arena& arena, const FocusMap& map, int width, const Pipelines& pipelines);

    /// Begins a map of the same kind and sample. The row above the first counts as infinitely far.
    void start(const FocusMap& map);
    /// Reads the first row of `rows`, and fills its holes. A hole takes the farthest of three
    /// values: those at both ends of its run, and the one above it. Holes are mostly sky, or
    /// background that only one camera of a stereo pair could see.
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
    std::optional<float> inverted_from_;  // an inverted map's values are subtracted from this
    Samples samples_;
    Ring rows_;  // this one, and the one above
    Index current_ = 0;
};

/// A MapReader that owns its memory, for surveying a map.
class MapDecoder {
public:
    MapDecoder(const FocusMap& map, int width);
    /// As read_with_holes(), and widens `range` to hold the values.
    const float* decode(ConstView rows, MapRange& range);

private:
    AlignedMemory memory_;
    std::optional<MapReader> reader_;
};

/// FocusMap::scale, or its default for the map's sample.
MapRange scale_of(const FocusMap& map);
/// What a stored value of 1 becomes in a MapReader's rows.
double decoded_unit(Sample sample);
/// Inverts a stored value within the map's scale, if the map asks for that.
double apply_inversion(const FocusMap& map, double value);
/// From a MapReader's value back to the map's own.
double stored_value(const FocusMap& map, double decoded);

}  // namespace phasorblur::detail
