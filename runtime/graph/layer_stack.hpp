// The layers into which a range of radii is divided, and the level on which each is blurred.
#pragma once

#include <array>
#include <optional>

#include "graph/layer_taps.hpp"
#include "graph/tiled_ring.hpp"

namespace phasorblur::detail {

double position_of_radius(double radius);
double radius_at_position(double position);

using Hat = std::array<float, hat_field::count>;

/// The tile flags that find_layers gives to a set of layers.
struct LayerFlags {
    TileFlags own = 0;
    TileFlags others = 0;  ///< The flags of all other layers. Bits 0 and 31 may be in both sets.
};

struct Layer {
    int index;  ///< Its position, unless it is the first or the last.
    int level;
    Side side;
    double radius;  ///< Negative in front of the focus.
    float knot;     ///< The position at which its hat is 1.
    Hat hat = {};
    LayerFlags flags = {};  ///< On its own level.
    FoldedTaps taps = {};
    std::optional<Boxed<FieldTaps>> field_taps =
        {};            ///< In their place, if the kernel has a field.
    Point reach = {};  ///< How far either reads.
    /// What the taps sum to. Layers that blur a whole surface are cross-faded by this, not by a
    /// hat.
    float gain = 1;
    /// Whether it blurs and downsamples in one step, with Bokeh::halving_taps().
    bool halves = false;
    /// The indices whose flags count as its own: its index, and that of any skipped neighbour.
    Range flagged_as = {};
};

/// Layers lie at whole positions, and only the first and last move with the range of radii. A layer
/// appears or disappears either at its neighbour's radius or with zero weight. So the picture
/// changes continuously with the range.
class LayerStack {
public:
    /// The range of signed radii. With `only_ends`, as for a mask, there are only 0 and the
    /// farthest.
    struct Radii {
        /// Those of a live blur. Adding 0 turns -0 into 0.
        static Radii only(double radius) { return {0, radius + 0.0, true}; }

        double nearest;
        double farthest;
        bool only_ends;
    };

    /// The layers have no taps until draw() is called.
    LayerStack(const Bokeh& bokeh, Radii radii);
    void draw(const Bokeh& bokeh);

    /// From front to back.
    [[nodiscard]] const Vector<Layer>& layers() const { return layers_; }

    /// The parameters of find_layers for the surfaces of one side and level.
    [[nodiscard]] std::array<float, flagging_field::count> flagging(Side side, int level) const;
    /// The flags that find_layers then gives to the layers with these indices.
    [[nodiscard]] LayerFlags flags_of(Range indices, Side side, int level) const;

    /// Selects everything that is blurred on a given level or a coarser one.
    struct Onward {
        Hat hat;
        float least_position;
        float greatest_position;
        LayerFlags flags;  ///< On the next finer level.
    };
    [[nodiscard]] std::optional<Onward> onward(Side side, int level) const;

private:
    /// Of the layers on that level or a coarser one, the nearest to the focus. Null if there are
    /// none.
    [[nodiscard]] const Layer* innermost(Side side, int level) const;
    [[nodiscard]] int first_bit(Side side, int level) const;

    int finest_level_;
    Vector<Layer> layers_;
};

/// The most that a layer's radius can be in any stack.
double largest_radius_of(const Layer& layer);

}  // namespace phasorblur::detail
