// Renders a range of columns from top to bottom: every layer in turn, and then the backdrop.
#pragma once

#include "focus/backdrop.hpp"
#include "focus/layer_blur.hpp"

namespace phasorblur::detail {

/// One thread's scratch, which stays in its cache from one compositor to the next.
struct Scratch {
    Scratch(Arena& arena, const ScenePlan& plan);
    void start() const;

    Ring layer;       ///< A band of one layer, blurred: light, and then coverage.
    Ring sums;        ///< The same, of the layers so far.
    Ring foreground;  ///< Their coverage when the focus was reached.
    Ring backdrop;    ///< A row.
};

class Compositor {
public:
    /// Only lays out memory. Nothing is touched until start().
    Compositor(Arena& arena, const ScenePlan& plan, const Scene& scene, Range columns);

    void start();
    /// Makes its columns of the next rows of the result, from row `first` on. The scene has
    /// surveyed the rows that they need.
    void render(Index first, View rows, const Scratch& scratch);

private:
    [[nodiscard]] LayerSet layers_near(Range rows) const;
    void copy_layer(LayerSet only, Range rows, View result, const Scratch& scratch);
    void add_layers(LayerSet present, Range rows, const Scratch& scratch);
    void add_part(Range columns, int rows, bool dimmed, const Scratch& scratch) const;
    void complete(Range rows, View result, const Scratch& scratch);
    void encode(FloatRow light, Index y, View pixels) const;

    const ScenePlan* plan_;
    const Scene* scene_;
    Range columns_;
    FloatRow chroma_sums_{};
    Span<Span<LayerBlur>> layers_;  // from the nearest, each in parts side by side
    Backdrop backdrop_;
};

}  // namespace phasorblur::detail
