// What this processor can run.
#pragma once

#include <string>

#include "contract/pipelines.hpp"

namespace phasorblur::detail {

/// The best, if `isa` is empty. Throws Error if it is unknown, or this processor lacks it.
const Pipelines& pipelines_for(const std::string& isa);

/// Those of the same instruction set. Only a program that calls this links them.
const FocusPipelines& focus_pipelines_for(const Pipelines& pipelines);

}  // namespace phasorblur::detail
