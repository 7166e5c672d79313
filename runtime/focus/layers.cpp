// From surfaces to blurred layers. Each level blurs its own layers, and hands the rest on.
#include "focus/focus_state.hpp"
#include "focus/stages.hpp"

namespace phasorblur::detail {
namespace {

/// The far surface and the near one, as a job reads them.
class SurfaceWindows {
public:
    explicit SurfaceWindows(const Job& job)
        : job_(job), windows_{InputWindow(job, 0), InputWindow(job, 1)} {}

    /// Finds what each tile reads, with this reach.
    void look(Point reach) {
        reach_ = reach;
        marks_ = {windows_[0].marks(reach), windows_[1].marks(reach)};
    }
    [[nodiscard]] SpanMarks marks() const { return marks_[0] | marks_[1]; }
    [[nodiscard]] Marks marks_in(int surface, Range run) const {
        Marks all = 0;
        for (Index x = run.begin; x < run.end; x += tile_columns)
            all |= marks_[surface][(x - job_.columns.begin) / tile_columns];
        return all;
    }
    [[nodiscard]] SlottedRows rows(int surface, Range run) const {
        return windows_[surface].rows(run, reach_);
    }

    /// Calls cut(rows, adds) for each surface that has any of the `wanted` layers.
    template <typename Cut>
    void cut_each(Range run, Marks wanted, const Cut& cut) const {
        bool adds = false;
        for (const int surface : {0, 1}) {
            if ((marks_in(surface, run) & wanted) != 0)
                cut(rows(surface, run), std::exchange(adds, true));
        }
    }

private:
    const Job& job_;
    std::array<InputWindow, 2> windows_;
    std::array<SpanMarks, 2> marks_{};
    Point reach_;
};

void reduce_surfaces(const Job& job) {
    const Stage& stage = job.stage();
    const LayerStack& stack = job.stack;
    const auto onward = stack.onward(stage.side, stage.level);
    if (!onward) return job.ring().clear(job.columns, job.rows);

    SurfaceWindows surfaces(job);
    surfaces.look({});
    const Marks wanted = onward->marks.own;
    const auto marking = stack.marking(stage.side, stage.level);
    const bool from_finest = job.graph[stage.inputs[0].from].side == Side::both;
    enum class Takes { nothing, some, all };
    const auto takes = [&](int tile) {
        const Range own = job.tile(tile);
        const Marks far = surfaces.marks_in(0, own);
        const Marks near = surfaces.marks_in(1, own);
        if (((far | near) & wanted) == 0) return Takes::nothing;
        return from_finest && near == 0 && (far & onward->marks.others) == 0 ? Takes::all
                                                                             : Takes::some;
    };
    job.each_run(takes, [&](Range run, Takes taken) {
        if (taken == Takes::nothing) return job.ring().clear(run, job.rows);
        const Region reduced = job.output(run);
        const Region share_and_place = reduced.only({stage.planes - 2, stage.planes});
        if (taken == Takes::all) {
            // Every share is 1, so the mean place needs no weights.
            const SlottedRows whole = surfaces.rows(0, run);
            job.pyramid.halve(whole.planes(), whole.slots(), reduced.buffer());
        } else {
            const Point size{in_tiles(children_of(run, stage.level).size()),
                             children_of(job.rows, stage.level).size()};
            const ScratchRegion cut = Scratch(job.scratch).take(size, stage.planes);
            surfaces.cut_each(run, wanted, [&](const SlottedRows& surface, bool adds) {
                job.focus->pipelines().cut_onward(surface.planes(), surface.slots(),
                                                  Buffer(onward->hat.data(), {hat_field::count}),
                                                  onward->least_place, onward->greatest_place, adds,
                                                  cut.buffer(), cut.buffer());
            });
            job.pyramid.halve(cut.rows().planes(), cut.rows().slots(), reduced.buffer());
            job.focus->pipelines().mean_place(share_and_place.buffer(),
                                              share_and_place.plane(1).buffer());
        }
        job.focus->pipelines().find_layers(share_and_place.buffer(),
                                           Buffer(marking.data(), {marking_field::count}),
                                           job.inside(run), job.ring().marks_buffer(run, job.rows));
    });
}

/// Adds up the layers of one job, from front to back.
class LevelCompositor {
public:
    explicit LevelCompositor(const Job& job)
        : job_(job),
          surfaces_(job),
          planes_(job.plan.layout.channels + 1),
          sharp_planes_(job.stage().side == Side::both ? job.plan.sharp_planes() : 0) {}

    void run() {
        const Stage& stage = job_.stage();
        surfaces_.look(stage.inputs[0].reach);
        const Marks present =
            surfaces_.marks_in(0, job_.columns) | surfaces_.marks_in(1, job_.columns);
        if (stage.side == Side::front) add_coarser_levels();
        for (const Layer& layer : job_.stack.layers()) {
            if (layer.level != stage.level || layer.side != stage.side) continue;
            if ((present & layer.marks.own) == 0) continue;
            if (layer.index >= 0) note_foreground();
            add_layer(layer);
        }
        note_foreground();
        if (stage.side == Side::back) add_coarser_levels();
        clear_unwritten(job_.columns);
    }

private:
    void add_layer(const Layer& layer) {
        const Marks wanted = layer.marks.own;
        const Point reach = layer.taps.reach();
        surfaces_.look(reach);
        job_.where(surfaces_.marks(), wanted, [&](Range run) {
            Scratch scratch = job_.scratch;
            SlottedRows sharp = surfaces_.rows(0, run).only({0, planes_});
            // A surface that holds no other layer needs no cutting.
            if (surfaces_.marks_in(1, run) != 0 ||
                (surfaces_.marks_in(0, run) & layer.marks.others) != 0) {
                const ScratchRegion cut = scratch.take(
                    {run.size() + 2 * reach.x, job_.rows.size() + 2 * reach.y}, planes_);
                surfaces_.cut_each(run, wanted, [&](const SlottedRows& surface, bool adds) {
                    job_.focus->pipelines().cut(surface.planes(), surface.slots(),
                                                Buffer(layer.hat.data(), {hat_field::count}), adds,
                                                cut.buffer(), cut.buffer());
                });
                sharp = cut.rows();
            }
            add(run, scratch, [&](const Region& all) {
                const Region to = all.only({sharp_planes_, all.planes});
                layer.taps.empty() ? to.copy(sharp) : layer.taps.convolve(job_.pyramid, sharp, to);
                if (sharp_planes_ > 0) draw_sharp_plane(job_, all, layer.radius);
            });
        });
    }

    void add_coarser_levels() {
        const InputWindow coarser(job_, 2);
        job_.where(coarser.marks(), any_mark, [&](Range run) {
            add(run, job_.scratch,
                [&](const Region& to) { coarser.enlarge(run, 0, to, job_.scratch); });
        });
    }

    /// Puts what draw(region) draws under the layers so far.
    template <typename Draw>
    void add(Range run, Scratch scratch, const Draw& draw) {
        const Region sums = job_.output(run).only({0, sharp_planes_ + planes_});
        const unsigned tiles = bits_of(run);
        if ((written_ & tiles) == 0) {
            draw(sums);
        } else {
            clear_unwritten(run);
            const ScratchRegion layer = scratch.take(sums.size, sums.planes);
            draw(layer);
            const SlottedRows before = scratch.rows_of(sums);
            job_.focus->pipelines().under(layer.rows().planes(), layer.rows().slots(),
                                          before.planes(), before.slots(), 0, sums.buffer());
        }
        written_ |= tiles;
        job_.ring().mark(run, job_.rows, any_mark);
    }

    /// If the stage has planes for them, copies the sums so far there, once.
    void note_foreground() {
        const int planes = sharp_planes_ + planes_;
        if (job_.stage().planes == planes || std::exchange(noted_foreground_, true)) return;
        clear_unwritten(job_.columns);
        if (written_ == 0) return;
        const Region all = job_.output(job_.columns);
        all.only({planes, all.planes}).copy(Scratch(job_.scratch).rows_of(all));
    }

    void clear_unwritten(Range run) const {
        for (Index x = run.begin; x < run.end; x += tile_columns) {
            const Range tile{x, x + tile_columns};
            if ((written_ & bits_of(tile)) == 0) job_.ring().clear(tile, job_.rows);
        }
    }

    [[nodiscard]] unsigned bits_of(Range run) const {
        return ((1U << run.size() / tile_columns) - 1)
               << (run.begin - job_.columns.begin) / tile_columns;
    }

    const Job& job_;
    SurfaceWindows surfaces_;
    int planes_;  // the light, and the coverage
    int sharp_planes_;
    bool noted_foreground_ = false;
    unsigned written_ = 0;  // a bit for each tile
};

void blur_layers(const Job& job) {
    LevelCompositor(job).run();
}

void enlarge_layers(const Job& job) {
    const InputWindow coarser(job, 0);
    job.make_where(coarser.marks(), any_mark,
                   [&](Range run) { coarser.enlarge(run, 0, job.output(run), job.scratch); });
}

}  // namespace

StageId add_reduction(Graph& graph, Surfaces surfaces, Side side) {
    const Stage& finer = graph[surfaces.far];
    Stage stage{reduce_surfaces,
                finer.level + 1,
                finer.planes,
                {Link{surfaces.far}, Link{surfaces.near}},
                side};
    stage.window_scratch = stage.planes;
    stage.sparse = stage.surface = true;
    stage.black_planes = finer.black_planes;
    return graph.add(stage);
}

StageId add_layers(Graph& graph, Side side, Link far, Link near, StageId coarser, int sharp_planes,
                   bool notes_foreground) {
    const Stage& surface = graph[far.from];
    Stage stage{blur_layers, surface.level, surface.planes - 1, {far, near, Link{coarser}}, side};
    stage.window_scratch = stage.planes;
    stage.planes += sharp_planes;
    stage.band_scratch = stage.planes + 1;
    stage.planes *= notes_foreground ? 2 : 1;
    stage.sparse = true;
    return graph.add(stage);
}

StageId add_enlargement(Graph& graph, StageId coarser) {
    Stage stage{enlarge_layers, graph[coarser].level - 1, graph[coarser].planes, {Link{coarser}}};
    stage.sparse = true;
    return graph.add(stage);
}

}  // namespace phasorblur::detail
