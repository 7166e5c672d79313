// A uniform blur: its image's plan, and the bounds within which a stream can plan for a new radius.
#pragma once

#include "run/bounds.hpp"
#include "run/executor.hpp"
#include "run/image_plan.hpp"

namespace phasorblur::detail {

/// Null if it has them.
const char* why_no_tiles(const Executable& plan);

struct BlurPlan final : Executable {
    /// The arguments have been checked.
    BlurPlan(Kernel kernel, Layout layout, Options options, MemorySaving saving);

    Executor* lay_out(Arena& arena) const override;
    [[nodiscard]] int workers() const override;
    [[nodiscard]] double largest_radius() const override {
        return kernel.kind() == Kernel::Kind::psf ? halo().y
                                                  : std::max(options.radius, options.max_radius);
    }
    [[nodiscard]] Point halo() const override { return bounds.reach.halo; }
    [[nodiscard]] int delay_rows() const override { return bounds.reach.delay_rows; }
    [[nodiscard]] double expected_error() const override { return image_plan.error(); }
    [[nodiscard]] const char* isa() const override {
        return image_plan.planes[0].blur.pipelines->isa;
    }

    [[nodiscard]] const PlanePlan& tiled() const {
        return for_tiles ? *for_tiles : image_plan.planes[0];
    }
    [[nodiscard]] ImagePlan image_plan_at(double radius, MemorySaving saving) const;

    Kernel kernel;
    MemorySaving saving;
    std::optional<PlanePlan> for_tiles;  ///< If they have a method of their own.
    ImagePlan image_plan;                ///< At the options' radius.
    Bounds bounds;
};

}  // namespace phasorblur::detail
