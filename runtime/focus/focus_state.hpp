// What the stages of depth of field read from their stream, beyond what any graph's stages do.
#pragma once

#include "focus/defocus_plan.hpp"
#include "focus/history.hpp"
#include "graph/job.hpp"

namespace phasorblur::detail {

struct FocusState {
    [[nodiscard]] const FocusPipelines& pipelines() const { return *plan.focus_pipelines; }

    const DefocusPlan& plan;
    Setting setting;
    History history;
};

}  // namespace phasorblur::detail
