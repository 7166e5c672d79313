#pragma once

#include <cstddef>

#include "focus/focus_blueprint.hpp"

namespace phasorblur::detail {

/// What a FocusStream allocates.
std::size_t stream_bytes(const FocusBlueprint& blueprint);

}  // namespace phasorblur::detail
