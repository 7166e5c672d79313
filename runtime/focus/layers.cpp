// From surfaces to blurred layers. Each level blurs its own layers, and downsamples the rest for
// the next.
#include "focus/focus_state.hpp"
#include "focus/stages.hpp"

namespace phasorblur::detail {
namespace {

/// The far surface and the near one, as a job reads them.
class SurfaceWindows {
public:
    explicit SurfaceWindows(const Job& job)
        : job_(job), windows_{InputWindow(job, 0), InputWindow(job, 1)} {}

    /// Sets the reach, and gathers the flags that each tile sees within it.
    void set_reach(Point reach) {
        reach_ = reach;
        flags_ = {windows_[0].flags(reach), windows_[1].flags(reach)};
    }
    [[nodiscard]] SpanFlags flags() const { return flags_[0] | flags_[1]; }
    [[nodiscard]] TileFlags flags_in(int surface, Range run) const {
        TileFlags all = 0;
        for (Index x = run.begin; x < run.end; x += tile_columns)
            all |= flags_[surface][(x - job_.columns.begin) / tile_columns];
        return all;
    }
    [[nodiscard]] SlottedRows rows(int surface, Range run) const {
        return windows_[surface].rows(run, reach_);
    }

    /// Calls extract(rows, adds) for each surface that has any of the `wanted` layers.
    template <typename Extract>
    void extract_each(Range run, TileFlags wanted, const Extract& extract) const {
        bool adds = false;
        for (const int surface : {0, 1}) {
            if ((flags_in(surface, run) & wanted) != 0)
                extract(rows(surface, run), std::exchange(adds, true));
        }
    }

private:
    const Job& job_;
    std::array<InputWindow, 2> windows_;
    std::array<SpanFlags, 2> flags_{};
    Point reach_;
};

void reduce_surfaces(const Job& job) {
    const Stage& stage = job.stage();
    const LayerStack& stack = job.stack;
    const auto onward = stack.onward(stage.side, stage.level);
    if (!onward) return job.ring().clear(job.columns, job.rows);

    SurfaceWindows surfaces(job);
    surfaces.set_reach({});
    const TileFlags wanted = onward->flags.own;
    const auto flagging = stack.flagging(stage.side, stage.level);
    const bool from_finest = job.graph[stage.inputs[0].from].side == Side::both;
    enum class Takes { nothing, some, all };
    const auto takes = [&](int tile) {
        const Range columns = job.tile(tile);
        const TileFlags far = surfaces.flags_in(0, columns);
        const TileFlags near = surfaces.flags_in(1, columns);
        if (((far | near) & wanted) == 0) return Takes::nothing;
        return from_finest && near == 0 && (far & onward->flags.others) == 0 ? Takes::all
                                                                             : Takes::some;
    };
    job.each_run(takes, [&](Range run, Takes taken) {
        if (taken == Takes::nothing) return job.ring().clear(run, job.rows);
        const Region reduced = job.output(run);
        const Region alpha_and_position = reduced.only({stage.planes - 2, stage.planes});
        if (taken == Takes::all) {
            // Alpha is 1 everywhere, so the position can be averaged without weights.
            const SlottedRows whole = surfaces.rows(0, run);
            job.pyramid.downsample(whole.planes(), whole.slots(), reduced.buffer());
        } else {
            const Point size{in_tiles(children_of(run, stage.level).size()),
                             children_of(job.rows, stage.level).size()};
            const ScratchRegion extracted = Scratch(job.scratch).take(size, stage.planes);
            surfaces.extract_each(run, wanted, [&](const SlottedRows& surface, bool adds) {
                job.focus->pipelines().extract_onward(
                    surface.planes(), surface.slots(),
                    Buffer(onward->hat.data(), {hat_field::count}), onward->least_position,
                    onward->greatest_position, adds, extracted.buffer(), extracted.buffer());
            });
            job.pyramid.downsample(extracted.rows().planes(), extracted.rows().slots(),
                                   reduced.buffer());
            job.focus->pipelines().mean_position(alpha_and_position.buffer(),
                                                 alpha_and_position.plane(1).buffer());
        }
        job.focus->pipelines().find_layers(alpha_and_position.buffer(),
                                           Buffer(flagging.data(), {flagging_field::count}),
                                           job.inside(run), job.ring().flags_buffer(run, job.rows));
    });
}

/// Blurs and composites the layers of one job, from front to back.
class LevelCompositor {
public:
    explicit LevelCompositor(const Job& job)
        : job_(job),
          surfaces_(job),
          planes_(job.plan.layout.channels + 1),
          sharp_planes_(job.stage().side == Side::both ? job.plan.sharp_planes() : 0),
          sum_planes_(sharp_planes_ + planes_ + job.plan.bokeh.fringe_planes()) {}

    void run() {
        const Stage& stage = job_.stage();
        surfaces_.set_reach(stage.inputs[0].reach);
        const TileFlags present =
            surfaces_.flags_in(0, job_.columns) | surfaces_.flags_in(1, job_.columns);
        if (stage.side == Side::front) add_coarser_levels();
        for (const Layer& layer : job_.stack.layers()) {
            if (layer.level != stage.level || layer.side != stage.side) continue;
            if ((present & layer.flags.own) == 0) continue;
            if (layer.index >= 0) save_foreground();
            add_layer(layer);
        }
        save_foreground();
        if (stage.side == Side::back) add_coarser_levels();
        clear_unwritten(job_.columns);
    }

private:
    void add_layer(const Layer& layer) {
        const TileFlags wanted = layer.flags.own;
        const Point reach = layer.reach;
        surfaces_.set_reach(reach);
        job_.where(surfaces_.flags(), wanted, [&](Range run) {
            Scratch scratch = job_.scratch;
            SlottedRows sharp = surfaces_.rows(0, run).only({0, planes_});
            // If a tile holds only this layer, the surface is blurred as it is.
            if (surfaces_.flags_in(1, run) != 0 ||
                (surfaces_.flags_in(0, run) & layer.flags.others) != 0) {
                const ScratchRegion extracted = scratch.take(
                    {run.size() + 2 * reach.x, job_.rows.size() + 2 * reach.y}, planes_);
                surfaces_.extract_each(run, wanted, [&](const SlottedRows& surface, bool adds) {
                    job_.focus->pipelines().extract_layer(
                        surface.planes(), surface.slots(),
                        Buffer(layer.hat.data(), {hat_field::count}), adds, extracted.buffer(),
                        extracted.buffer());
                });
                sharp = extracted.rows();
            }
            add(run, scratch, [&](const Region& all) {
                job_.blur(layer, sharp, run, all.only({sharp_planes_, all.planes}));
                if (sharp_planes_ > 0) draw_sharp_plane(job_, all, layer.radius);
            });
        });
    }

    void add_coarser_levels() {
        const InputWindow coarser(job_, 2);
        job_.where(coarser.flags(), any_flag, [&](Range run) {
            add(run, job_.scratch,
                [&](const Region& to) { coarser.upsample(run, 0, to, job_.scratch); });
        });
    }

    /// Composites what draw(region) draws under the layers so far.
    template <typename Draw>
    void add(Range run, Scratch scratch, const Draw& draw) {
        const Region sums = job_.output(run).only({0, sum_planes_});
        const unsigned tiles = bits_of(run);
        if ((written_ & tiles) == 0) {
            draw(sums);
        } else {
            clear_unwritten(run);
            const ScratchRegion layer = scratch.take(sums.size, sums.planes);
            draw(layer);
            put_under(job_, layer.rows(), scratch.rows_of(sums), 0, sums);
        }
        written_ |= tiles;
        job_.ring().set_flags(run, job_.rows, any_flag);
    }

    /// Saves the sums of the layers in front of the focus, once, if the stage has planes for them.
    void save_foreground() {
        if (job_.stage().planes == sum_planes_ || std::exchange(saved_foreground_, true)) return;
        clear_unwritten(job_.columns);
        if (written_ == 0) return;
        const Region all = job_.output(job_.columns);
        all.only({sum_planes_, all.planes}).copy(Scratch(job_.scratch).rows_of(all));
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
    int sum_planes_;  // both of those, and any of a fringe
    bool saved_foreground_ = false;
    unsigned written_ = 0;  // a bit for each tile
};

void blur_layers(const Job& job) {
    LevelCompositor(job).run();
}

void upsample_layers(const Job& job) {
    const InputWindow coarser(job, 0);
    job.make_where(coarser.flags(), any_flag,
                   [&](Range run) { coarser.upsample(run, 0, job.output(run), job.scratch); });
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
    stage.sparse = stage.bordered = true;
    stage.black_planes = finer.black_planes;
    return graph.add(stage);
}

StageId add_layers(Graph& graph, Side side, Link far, Link near, StageId coarser, int extra_planes,
                   bool saves_foreground) {
    const Stage& surface = graph[far.from];
    Stage stage{blur_layers, surface.level, surface.planes - 1, {far, near, Link{coarser}}, side};
    stage.window_scratch = stage.planes;
    stage.planes += extra_planes;
    stage.band_scratch = stage.planes + 1;
    stage.planes *= saves_foreground ? 2 : 1;
    stage.sparse = true;
    return graph.add(stage);
}

StageId add_upsampling(Graph& graph, StageId coarser) {
    Stage stage{upsample_layers, graph[coarser].level - 1, graph[coarser].planes, {Link{coarser}}};
    stage.sparse = true;
    return graph.add(stage);
}

}  // namespace phasorblur::detail
