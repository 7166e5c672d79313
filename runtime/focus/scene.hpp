// The parts of the pixels that are in reach, and which layers they hold.
#pragma once

#include <optional>

#include "focus/inputs.hpp"
#include "focus/layer_map.hpp"
#include "focus/scene_plan.hpp"

namespace phasorblur::detail {

/// All compositors share it.
class Scene {
public:
    Scene(Arena& arena, const ScenePlan& plan, const Optics& optics);

    void start();
    /// Makes the parts of some columns of a band, and notes their layers. Calls may run at once.
    void survey(Range columns, Range band) const;
    /// A row of them, by part_plane. Where the plan does not unmix, every plane is the places,
    /// which makes each pixel all far part.
    [[nodiscard]] Buffer parts(Range columns, Index y) const;

    Inputs inputs;
    LayerMap layers;

private:
    const ScenePlan* plan_;
    std::optional<Ring> parts_;
};

}  // namespace phasorblur::detail
