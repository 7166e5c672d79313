// The stages that live blurs and depth of field both have. A live blur has no others:
//
//   image ─▶ codes ─┬▶ bins ─▶ blur ─▶ finish ─┬▶ merge
//                   └──────────────────────────┘
#pragma once

#include <vector>

#include "graph/graph_plan.hpp"

namespace phasorblur::detail {

class GraphBuilder {
public:
    /// Begins with the source of light. The plan and the layers must outlive it.
    GraphBuilder(const GraphPlan& plan, const LayerStack& layers, Batch batch);

    /// The picture as it is. Its levels are added as they are first asked for.
    StageId light_at(int level);
    /// The same, on the level from which a live plan with one radius starts.
    StageId light_for_one_radius();
    /// Blurs a surface of that level, and merges it into the picture. `lines` are as in
    /// add_merge().
    void add_one_radius(StageId surface, StageId lines);

    Graph finished() &&;

protected:
    /// Of a layer's radius, however a stream changes it.
    [[nodiscard]] double bound_on(const Layer& layer) const;
    /// How far the layers on one side and level read.
    [[nodiscard]] Point reach_at(Side side, int level) const;

    const LayerStack& stack;
    Graph graph;

private:
    /// The finer of the blurred layers of one radius.
    [[nodiscard]] const Layer& finest_blurred_layer() const;

    const GraphPlan& plan_;
    std::vector<StageId> light_;  // by level
};

}  // namespace phasorblur::detail
