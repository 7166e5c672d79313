// One layer in one range of columns.
#pragma once

#include <optional>

#include "focus/lazy_strip.hpp"
#include "focus/scene.hpp"

namespace phasorblur::detail {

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
    void run(bool lit, Range rows, const Ring& result, Index column);
    /// Of the light if `lit`, and else of coverage.
    void take_share(bool lit, Range columns, Index y, FloatRow share) const;

    const ScenePlan* plan_;
    const Scene* scene_;
    int layer_;
    Range columns_;
    std::optional<LazyStrip> light_;  // the sharp layer has neither
    std::optional<LazyStrip> coverage_;
};

}  // namespace phasorblur::detail
