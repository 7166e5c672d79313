// One layer in one range of columns.
#pragma once

#include <optional>

#include "engine/strip.hpp"
#include "focus/scene.hpp"

namespace phasorblur::detail {

/// Its blurs are the engine's strips. They start when the layer comes into reach, keep running
/// while it stays there, and cost nothing otherwise.
class LayerBlur {
public:
    LayerBlur(Arena& arena, const ScenePlan& plan, const Scene& scene, int layer, Range columns);

    void start();

    [[nodiscard]] Range columns() const { return columns_; }

    /// Writes these rows of the blurred layer, with coverage as a last channel, to the first rows
    /// of `result`, whose column 0 is the image's column `left`. Returns false, having written
    /// nothing, if they would be all zeros.
    bool render(Range rows, const Ring& result, Index left);

private:
    struct Blur {
        Strip strip;
        bool lit;  // of the light, as against coverage
        std::optional<Index> next_row = {};
    };

    void run(Blur& blur, Range rows, const Ring& result, Index column) const;
    void take_share(bool lit, Range columns, Index y, FloatRow share) const;

    const ScenePlan* plan_;
    const Scene* scene_;
    int layer_;
    Range columns_;
    std::optional<Blur> light_;  // the sharp layer has neither
    std::optional<Blur> coverage_;
};

}  // namespace phasorblur::detail
