// What a FocusStream asks of a scene's executor and of a portrait's.
#pragma once

#include "focus/map_plan.hpp"

namespace phasorblur::detail {

class FocusExecutor : public Executor {
public:
    [[nodiscard]] virtual const MapPlan& plan() const = 0;
    /// For a map of the plan's kind, size and sample. Even if it throws, start() must follow.
    virtual void refocus(const Optics& optics) = 0;
    [[nodiscard]] virtual int delay_rows() const = 0;
};

}  // namespace phasorblur::detail
