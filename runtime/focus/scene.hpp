// The parts of the pixels that are in reach, and which layers they hold.
#pragma once

#include "focus/inputs.hpp"
#include "focus/layer_map.hpp"
#include "focus/scene_plan.hpp"

namespace phasorblur::detail {

/// All compositors share it.
struct Scene {
    Scene(Arena& arena, const ScenePlan& plan, const Optics& optics);

    void start();
    /// Makes the parts of some columns of a band, and notes their layers. Calls may run at once.
    void survey(Range columns, Range band) const;

    const FocusPipelines* pipelines;
    bool flat;  ///< With only one layer, pixels have no parts.
    Inputs inputs;
    Ring parts;  ///< By part_plane.
    LayerMap layers;
};

}  // namespace phasorblur::detail
