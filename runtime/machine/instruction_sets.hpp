// What this processor can run.
#pragma once

#include <string>

#include "contract/field_pipelines.hpp"
#include "contract/pipelines.hpp"

namespace phasorblur::detail {

/// The best, if `isa` is empty. Throws Error if it is unknown, or this processor lacks it.
const Pipelines& pipelines_for(const std::string& isa);

/// Those of the same instruction set. Only a program that calls one of these links its table.
const FocusPipelines& focus_pipelines_for(const Pipelines& pipelines);
const FieldPipelines& field_pipelines_for(const Pipelines& pipelines);

}  // namespace phasorblur::detail
