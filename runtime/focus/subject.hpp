// A portrait's subject, which waits for the blur behind it.
#pragma once

#include "focus/inputs.hpp"
#include "focus/layer_map.hpp"
#include "focus/portrait_plan.hpp"

namespace phasorblur::detail {

/// A portrait's tiles, as sets of its two layers.
namespace tile {
enum : LayerSet { subject = 1, background = 2, both = 3 };
}

/// Its rows are the light's channels, and then the share of each pixel that it leaves. Calls that
/// write different tiles may run at once.
class Subject {
public:
    Subject(Arena& arena, const PortraitPlan& plan, const PortraitFrame& frame,
            const Inputs& inputs);

    [[nodiscard]] const LayerMap& tiles() const { return tiles_; }
    /// Tells the tiles of some columns of a band apart, by their places.
    void classify(Range columns, Range band) const;

    /// Both take a run of tiles of this kind. Only those with `both` have a share.
    void store(LayerSet kind, Range run, Index y, FloatRow row) const;
    void load(LayerSet kind, Range run, Index y, FloatRow row) const;

    /// What is left of any columns of a row when the subject is taken away: its light, or its share
    /// of each pixel. Rows that have left the rings must be all of one layer.
    void light_behind(Range columns, Index y, FloatRow row) const;
    void share_behind(Range columns, Index y, FloatRow row) const;

private:
    [[nodiscard]] View stored(Range run, Index y, int plane) const;

    const PortraitPlan* plan_;
    const Inputs* inputs_;
    LayerMap tiles_;
    Sample sample_;
    Samples samples_;
    int rows_;
    std::ptrdiff_t pitch_;  // in bytes
    std::byte* planes_;
};

}  // namespace phasorblur::detail
