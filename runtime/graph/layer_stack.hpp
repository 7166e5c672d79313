// The layers into which a range of radii is cut, and the level on which each is blurred.
#pragma once

#include <array>
#include <optional>

#include "graph/layer_taps.hpp"
#include "graph/tiled_ring.hpp"

namespace phasorblur::detail {

double place_of_radius(double radius);
double radius_at_place(double place);

using Hat = std::array<float, hat_field::count>;

/// How find_layers marks some layers in a surface.
struct LayerMarks {
    Marks own = 0;
    Marks others = 0;  ///< Those of all other layers. The outermost bits stand for many.
};

struct Layer {
    int index;  ///< Its place, unless it is the first or the last.
    int level;
    Side side;
    double radius;  ///< Negative in front of the focus.
    float knot;     ///< The place at which it has the whole of a pixel.
    Hat hat = {};
    LayerMarks marks = {};  ///< On its own level.
    FoldedTaps taps = {};
    /// What the taps sum to. Layers that are not cut from their surface have their share here.
    float gain = 1;
    /// Whether it is blurred straight into the next level, by the taps of Bokeh::halving_taps().
    bool halves = false;
    /// Its own index, and that of any neighbour which is left out.
    Range marked_as = {};
};

/// Layers lie at whole places, whatever the range, and only those at its ends move with it. A layer
/// that comes or goes does so at the radius of its neighbour, or with no share. So the picture is
/// continuous in the range.
class LayerStack {
public:
    /// The radii that there are. A mask has only the farthest, and 0.
    struct Radii {
        /// Those of a live blur. Adding 0 turns -0 into 0.
        static Radii only(double radius) { return {0, radius + 0.0, true}; }

        double nearest;
        double farthest;
        bool only_ends;
    };

    /// The layers have no taps yet.
    LayerStack(const Bokeh& bokeh, Radii radii);
    void draw(const Bokeh& bokeh);

    /// From front to back.
    [[nodiscard]] const Vector<Layer>& layers() const { return layers_; }

    /// For find_layers, on the surfaces of one side and level.
    [[nodiscard]] std::array<float, marking_field::count> marking(Side side, int level) const;
    /// The marks that it gives there to the layers with these indices.
    [[nodiscard]] LayerMarks marks_of(Range indices, Side side, int level) const;

    /// All that is blurred on one level or beyond it.
    struct Onward {
        Hat hat;
        float least_place;
        float greatest_place;
        LayerMarks marks;  ///< On the level below.
    };
    [[nodiscard]] std::optional<Onward> onward(Side side, int level) const;

private:
    /// Of the layers on that level or beyond, the nearest to the focus. Null if there are none.
    [[nodiscard]] const Layer* innermost(Side side, int level) const;
    [[nodiscard]] int first_bit(Side side, int level) const;

    int finest_level_;
    Vector<Layer> layers_;
};

/// The most that a layer's radius can be in any stack.
double largest_radius_of(const Layer& layer);

}  // namespace phasorblur::detail
