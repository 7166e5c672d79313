// What an executor applies as it converts rows, if its stream has lamps or grain.
#pragma once

#include "pixels/grain.hpp"
#include "pixels/lamps.hpp"

namespace phasorblur::detail {

struct Effects {
    [[nodiscard]] Highlights highlights_at(Index column, Index row, int level = 0) const {
        return lamps != nullptr ? lamps->at(column, row, level) : Highlights{};
    }
    [[nodiscard]] Grain grain_at(Index row) const {
        return grain != nullptr ? grain->at(row) : Grain{};
    }

    const LampGains* lamps = nullptr;
    const GrainMeter* grain = nullptr;
};

}  // namespace phasorblur::detail
