// One portrait on its way from top to bottom.
#pragma once

#include "focus/hidden.hpp"
#include "focus/lazy_strip.hpp"

namespace phasorblur::detail {

/// It goes down a band at a time, and the result follows PortraitFrame::rows_below behind. The
/// calls are those of Executor. It needs no destroying.
class Portrait {
public:
    Portrait(Arena& arena, const PortraitPlan& plan, const PortraitFrame& frame,
             const Optics& optics);

    void start();

    [[nodiscard]] const Inputs& inputs() const { return inputs_; }
    [[nodiscard]] int rows_wanted(Input input) const;
    void push(Input input, ConstView rows, int count, Workers& workers);

    [[nodiscard]] int rows_ready() const;
    void pull(View rows, int count, Workers& workers);
    [[nodiscard]] bool done() const { return pulled_ == plan_->layout.height; }

private:
    /// Some columns, which one worker takes at a time. They rest while the subject covers them.
    struct Part {
        Part(Arena& arena, const PortraitPlan& plan, const LayerPlan& blur, Range own_columns);

        Range columns;
        LazyStrip light;
        LazyStrip coverage;
        Ring covered;  // a band of the coverage's result
        Ring hidden;   // rows of cells, spread over the columns
        Ring parts;    // one row, in which the subject's is also made; the spare has no subject
        FloatRow chroma_sums{};
        Index next_hidden = 0;
    };

    [[nodiscard]] Index band_end() const;
    void advance(Workers& workers);
    void split(const Part& part, Range band) const;
    void render(Part& part, Range rows, View result) const;
    void put_subject_over(Part& part, Index y, FloatRow coverage, FloatRow row) const;

    [[nodiscard]] auto light_behind() const {
        return [this](Range columns, Index y, FloatRow row) {
            subject_.light_behind(columns, y, row);
        };
    }
    [[nodiscard]] auto share_behind() const {
        return [this](Range columns, Index y, FloatRow row) {
            subject_.share_behind(columns, y, row);
        };
    }

    const PortraitPlan* plan_;
    const PortraitFrame* frame_;
    Inputs inputs_;
    Subject subject_;
    HiddenCells hidden_;
    Span<Part> parts_;

    // Counts of rows.
    Index split_ = 0;
    Index pulled_ = 0;
};

}  // namespace phasorblur::detail
