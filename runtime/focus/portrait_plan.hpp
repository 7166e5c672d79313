// Depth of field from a mask: a sharp subject over one blur.
//
//   parts ─┬▶ subject ▶ wait ─────────────────────────┬▶ put over
//          ├▶ the rest: its light and coverage ▶ blur ┤
//          └▶ along outlines: what is hidden ─────────┘
//
// A scene keeps every part until its last layer is done with it. Here only the subject waits, and
// only tiles with an outline are unmixed, which makes it small and quick enough for a camera.
#pragma once

#include "focus/map_plan.hpp"
#include "run/any_radius.hpp"

namespace phasorblur::detail {

/// How a portrait is made at one radius.
struct PortraitFrame {
    [[nodiscard]] Reach reach(int spare_samples = 0) const;

    LayerPlan blur;
    int panels;  ///< Side by side. Each is one thread's work at a time.
    Point cell;  ///< The pixels over which what is hidden is averaged.
    /// These two are as generators/focus/portrait.cpp explains. As the radius goes to 0, they make
    /// the picture become the input.
    float fallback;
    float unmixed;
    int rows_below;  ///< How far a row of the result looks.
    int input_lead;  ///< How far the inputs may be ahead of that.
};

struct PortraitPlan : MapPlan {
    /// Most of its memory is rings, which hardly follow the planner's choices.
    static constexpr int margin_divisor = 24;

    PortraitPlan(Kernel own_kernel, Layout image, const FocusMap& map, Options own_options,
                 Thrift own_thrift);

    Executor* lay_out(Arena& arena) const override;
    [[nodiscard]] int workers() const override;
    [[nodiscard]] int delay_rows() const override;
    [[nodiscard]] std::vector<double> layer_radii() const override;

    [[nodiscard]] PortraitFrame frame_at(double radius, Thrift any_thrift) const;
    [[nodiscard]] std::size_t work_bytes(const PortraitFrame& any_frame) const;

    Kernel kernel;
    Thrift thrift;
    PortraitFrame frame;  ///< At the options' radius.
    Bounds bounds;
};

}  // namespace phasorblur::detail
