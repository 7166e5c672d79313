#pragma once

#include "demo/canvas.hpp"

namespace phasorblur::demo {

inline constexpr int scene_width = 1000;
inline constexpr int scene_height = 750;
/// The blur that the scene's lamps are balanced for.
inline constexpr double scene_radius = 21;

/// A harbour at nightfall. Its lamps are up to hundreds of times brighter than white, as real ones
/// are, which is what makes them spread into bright discs.
Canvas draw_night_scene();

}  // namespace phasorblur::demo
