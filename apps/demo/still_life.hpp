#pragma once

#include <vector>

#include "demo/canvas.hpp"

namespace phasorblur::demo {

/// Marbles and fairy lights on a chequered table, through a pinhole.
struct StillLife {
    static constexpr int width = 1000;
    static constexpr int height = 640;
    static constexpr double focal_length = 50;  ///< In millimetres, on a 36 mm sensor.
    static constexpr double subject_metres = 0.485;

    std::vector<Colour> light;
    std::vector<float> metres;  ///< Along the line of sight.
};

StillLife render_still_life();

}  // namespace phasorblur::demo
