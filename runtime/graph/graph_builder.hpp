// The stages that live blurs and depth of field both have. A live blur has no others:
//
//   image ─▶ codes ─┬▶ bins ─▶ blur ─▶ normalise ─┬▶ merge
//                   └─────────────────────────────┘
#pragma once

#include <vector>

#include "graph/graph_plan.hpp"

namespace phasorblur::detail {

class GraphBuilder {
public:
    /// Begins with the source of light. The plan and the layers must outlive it.
    GraphBuilder(const GraphPlan& plan, const LayerStack& layers, Batch batch);

    /// The sharp picture on a level. Each level's stage is added on first use.
    StageId light_at(int level);
    /// The same, on the level from which a live plan with one radius starts.
    StageId light_for_one_radius();
    /// Blurs a surface of that level, and merges it into the picture. `coefficients` are as in
    /// add_merge().
    void add_one_radius(StageId surface, StageId coefficients);

    Graph finished() &&;

protected:
    /// An upper bound on a layer's radius, however a stream changes the radii.
    [[nodiscard]] double bound_on(const Layer& layer) const;
    /// How far the layers on one side and level read.
    [[nodiscard]] Point reach_at(Side side, int level) const;

    const LayerStack& stack;
    Graph graph;

private:
    /// With one radius, the finer of the one or two blurred layers.
    [[nodiscard]] const Layer& finest_blurred_layer() const;

    const GraphPlan& plan_;
    std::vector<StageId> light_;  // by level
};

}  // namespace phasorblur::detail
