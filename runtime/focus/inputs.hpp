// The rows of the image and the map that are in reach, as light and places.
#pragma once

#include <atomic>
#include <cstdint>
#include <optional>

#include "focus/enlarger.hpp"
#include "focus/map_places.hpp"

namespace phasorblur::detail {

/// For one image. The plan and the optics outlive it, and it needs no destroying.
class Inputs {
public:
    /// The rows that others still read, before a batch.
    struct History {
        Index light;
        Index places = 0;
    };
    /// Parts are made `batch` rows at a time.
    Inputs(Arena& arena, const MapPlan& plan, const Optics& optics, Index batch, History history);

    void start();

    [[nodiscard]] Index rows_taken(Input input) const {
        return input == Input::map ? map_rows_ : light_rows_;
    }
    /// To make the parts down to, but not including, row `end`.
    [[nodiscard]] int rows_wanted(Input input, Index end) const;
    [[nodiscard]] bool suffice_for(Index end) const {
        return rows_wanted(Input::image, end) + rows_wanted(Input::map, end) == 0;
    }
    void push(Input input, ConstView rows, int count, Workers& workers);
    [[nodiscard]] std::int64_t non_finite_samples() const { return non_finite_samples_; }

    /// Once the inputs suffice, makes the places that those parts need.
    void place_for(Index end, Workers& workers);
    /// Then writes some columns of a row of parts, by part_plane. Calls may run at once.
    void unmix(Range columns, Index y, FloatRow parts) const;

    [[nodiscard]] const Ring& light() const { return light_; }
    [[nodiscard]] const Ring& places() const { return places_; }

private:
    const MapPlan* plan_;
    MapPlaces map_;
    Ring light_;
    Ring places_;
    std::optional<Ring> small_places_;  // of a small map, at its own size
    Span<Enlarger> enlargers_;          // side by side

    Index light_rows_ = 0;
    Index map_rows_ = 0;
    Index enlarged_rows_ = 0;
    std::atomic<std::int64_t> non_finite_samples_{0};
};

}  // namespace phasorblur::detail
