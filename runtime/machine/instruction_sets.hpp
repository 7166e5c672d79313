// What this processor can run.
#pragma once

#include <string>

#include "contract/pipelines.hpp"

namespace phasorblur::detail {

/// The best, if `isa` is empty. Throws Error if it is unknown, or this processor lacks it.
const Pipelines& pipelines_for(const std::string& isa);

}  // namespace phasorblur::detail
