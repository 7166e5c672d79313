// The rows of sums that a band is added to, for passes that add each row to its neighbours.
#pragma once

#include "base/heap.hpp"
#include "engine/ring.hpp"

namespace phasorblur::detail {

class Targets {
public:
    Targets(Arena& arena, int half_height, int band_rows, std::size_t most_distances)
        : half_height_(half_height),
          reached_(arena.take<Slot>(2 * half_height + band_rows)),
          targets_(arena.take<Slot>(most_distances * 2 * band_rows)) {}

    /// (above or below, distance, row of the band): slots in `sums`, which holds `existing`.
    [[nodiscard]] Buffer of(Range band, const Vector<int>& distances, const Ring& sums,
                            Range existing) const {
        sums.list_slots(band.widened(half_height_), existing, reached_);
        Slot* target = targets_;
        for (int row = 0; row < band.size(); ++row) {
            const Slot* centre = reached_ + half_height_ + row;
            for (const int distance : distances) {
                *target++ = centre[-distance];
                *target++ = centre[distance];
            }
        }
        return {targets_, {2, static_cast<int>(distances.size()), band.size()}};
    }

private:
    int half_height_;
    Slot* reached_;
    Slot* targets_;
};

}  // namespace phasorblur::detail
