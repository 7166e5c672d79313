// Renders a range of columns from top to bottom: every layer in turn, and then the backdrop.
#pragma once

#include <optional>
#include <vector>

#include "focus/backdrop.hpp"
#include "focus/enlarger.hpp"
#include "focus/lane.hpp"

namespace phasorblur::detail {

/// One thread's scratch, which stays in its cache from panel to panel.
struct Easel {
    Easel(Arena& arena, const FocusBlueprint& blueprint);
    void start() const;

    Ring share;     ///< A row of one layer, to be blurred.
    Ring layer;     ///< A course of it blurred: light, and then coverage.
    Ring sums;      ///< The same, of the layers so far.
    Ring veil;      ///< Their coverage when the focus was reached.
    Ring backdrop;  ///< A row.
};

class Panel {
public:
    /// Only lays out memory. Nothing is touched until start().
    Panel(Arena& arena, const FocusBlueprint& blueprint, const Scene& scene, Range columns);

    void start();
    /// Finishes its columns of the scene's next rows, which begin on a band.
    void survey(Range rows);
    /// Makes its columns of the next rows of the result, from row `first` on. Every panel has
    /// surveyed the rows that they need.
    void render(Index first, View rows, const Easel& easel);

    /// What it holds outside the arena.
    [[nodiscard]] std::size_t own_bytes() const { return lanes_.capacity() * sizeof(Lane); }

private:
    [[nodiscard]] Layers layers_near(Range rows) const;
    void copy_layer(Layers only, Range rows, View result, const Easel& easel);
    void add_layers(Layers present, Range rows, const Easel& easel);
    void complete(Range rows, View result, const Easel& easel);

    const FocusBlueprint* blueprint_;
    const Scene* scene_;
    Range columns_;
    std::optional<Enlarger> enlarger_;
    std::vector<Lane> lanes_;  // from the nearest layer
    Backdrop backdrop_;
};

}  // namespace phasorblur::detail
