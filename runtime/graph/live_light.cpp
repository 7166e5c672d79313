// A live plan's first stage, which bins codes into light at half the rate, and its last low-rate
// stages, which convert the blurred light back to codes.
#include <array>

#include "graph/code_ring.hpp"
#include "graph/graph_plan.hpp"
#include "graph/job.hpp"
#include "graph/stages.hpp"

namespace phasorblur::detail {
namespace {

Buffer buffer_of(const Cubic& cubic) {
    return {cubic.data(), {3}};
}

bool is_opaque(const Job& job, const Region& alpha) {
    // A shortfall under one 12-bit code in one of a cell's four pixels is rounding error.
    constexpr float rounding = 1.0F / (4 << 12);
    const SlottedRows rows = Scratch(job.scratch).rows_of(alpha);
    std::array<SpanFlags, most_band_rows / 2> holes{};
    job.pyramid.find_holes(rows.planes(), rows.slots(), rounding, job.inside(job.columns),
                           Buffer(holes.data(), {0, alpha.size.x / tile_columns, 1},
                                  {0, alpha.size.y, std::tuple_size_v<SpanFlags>}));
    return holes == decltype(holes){};
}

/// The gain along a row of a job, from one of its columns.
Highlights gain_in(const Job& job, Index column, int y) {
    const int level = job.stage().level;
    return job.effects.highlights_at(column - origin_at(level),
                                     job.rows.begin + y - origin_at(level), level);
}

Region row_of(const Region& region, int y) {
    return {region.row(y, 0),
            {region.size.x, 1},
            region.planes,
            region.row_stride,
            region.plane_stride};
}

void bin_codes(const Job& job) {
    const LiveCodes& format = *job.plan.codes;
    const CodeRing& codes = *job.codes;
    const Conversion& conversion = job.plan.converter.conversion();
    const Region light = job.output(job.columns);
    const Point first{static_cast<int>(job.columns.begin) - origin_at(1),
                      static_cast<int>(job.rows.begin) - origin_at(1)};

    // Each cell reads two rows of a plane. In 4:2:0 the two of chroma are the same.
    using Slots = std::array<Slot, most_band_rows>;
    const auto slots_of = [&](int plane) {
        Slots slots{};
        for (int i = 0; i < 2 * job.rows.size(); ++i)
            slots[i] =
                codes.slot_of(plane, floor_divide(Index{2} * first.y + i, format.cell(plane).y));
        return slots;
    };
    const auto listed = [&](const Slots& slots, Index from_cell = 0) {
        return Buffer(&slots[2 * from_cell], {2 * job.rows.size()});
    };
    const auto pairs = [&](int plane, int from_cell = 0) {
        return codes.planes_from(plane, Index{2} * (first.x + from_cell), 2 * sizeof(Code));
    };
    const Slots slots = slots_of(0);
    const Slots chroma_slots = format.has_chroma() ? slots_of(1) : Slots{};
    // Makes `cells`, which start at this corner of the job. Only YUV can be without highlights.
    const auto bin_colours = [&](const Region& cells, Point corner, bool has_highlights,
                                 Highlights gain) {
        const float everywhere = gain.everywhere(conversion);
        if (format.has_chroma()) {
            job.live.bin_yuv[has_highlights ? 1 : 0](
                pairs(0, corner.x), listed(slots, corner.y),
                codes.planes_from(1, first.x + corner.x, sizeof(Code)),
                listed(chroma_slots, corner.y), Buffer(format.matrices().to_rgb.data(), {3, 3}),
                buffer_of(*format.cubic), everywhere, gain.rows(cells.first), gain.fraction,
                cells.buffer());
        } else {
            job.live.bin_highlights(pairs(0, corner.x), listed(slots, corner.y), 1 / format.white(),
                                    buffer_of(*format.cubic), everywhere, gain.rows(cells.first),
                                    gain.fraction, cells.buffer());
        }
    };
    const bool has_lamps = job.effects.lamps != nullptr && conversion.highlights > 0;
    if (conversion.highlights > 0 && !has_lamps) return bin_colours(light, {}, true, {});

    const auto bin = [&](Range planes, bool weighted, const Cubic& cubic) {
        const auto plane = static_cast<int>(planes.begin);
        if (format.whole_bytes() && !weighted) {
            job.live.bin_bytes(codes.planes_from(plane, Index{2} * first.x, sizeof(Code)),
                               listed(slots), buffer_of(cubic), light.only(planes).buffer());
            return;
        }
        job.live.bin_planes[weighted ? 1 : 0](pairs(plane), listed(slots), pairs(light.planes - 1),
                                              listed(slots), 1 / format.white(), buffer_of(cubic),
                                              light.only(planes).buffer());
    };
    if (conversion.colours < light.planes)
        bin({conversion.colours, light.planes}, false, straight_line);
    if (format.has_chroma()) {
        bin_colours(light, {}, false, {});
    } else {
        bin({0, conversion.colours},
            conversion.in.straight && !is_opaque(job, light.plane(conversion.colours)),
            *format.cubic);
    }

    if (!has_lamps) return;
    // What lies past the image is arbitrary, and must not pass for a lamp.
    const int inside = job.inside(job.columns);
    light.part(inside, light.size.x - inside).fill(0);
    // Cells with lamps are made again. Any lamp over two pixels wide fills half of a cell in each
    // row.
    for (int y = 0; y < light.size.y; ++y) {
        const Pipelines& pipelines = *job.plan.pipelines;
        const Region row = row_of(light, y);
        const FloatRow cells{row.first, row.plane_stride};
        constexpr float least = highlight_knee / 2;
        // A smaller one gets its gain beside another, so pieces are tiles, wherever the spans end.
        const auto in_piece = [&](int left, int width, Highlights piece_gain) {
            const auto in_tile = [&](int x, int columns, Highlights gain) {
                bin_colours(row.part(left + x, columns), {left + x, y}, true, gain);
            };
            piece_gain.each_lamp(pipelines, cells.from(left), row.planes, width, least, in_tile,
                                 tile_columns);
        };
        gain_in(job, job.columns.begin, y)
            .each_lamp(pipelines, cells, row.planes, row.size.x, least, in_piece);
    }
}

/// Whether the blurred planes end with a weight that has yet to be divided out.
bool ends_with_weight(const Job& job) {
    return job.radii.only_ends && job.plan.map_size;
}

/// The blurred light, at the job's level.
SlottedRows blurred_rows(const Job& job, const InputWindow& blurred, Range run, Scratch& scratch) {
    const Stage& input = job.graph[job.stage().inputs[0].from];
    const int sharp_planes = job.radii.only_ends ? 0 : job.plan.sharp_planes();
    if (input.level == job.stage().level)
        return blurred.rows(run).only({sharp_planes, input.planes});
    const ScratchRegion upsampled = scratch.take(job.size_of(run), input.planes);
    blurred.upsample(run, 0, upsampled, scratch);
    return upsampled.rows();
}

/// Calls visit(run, sums, scratch) for each run of tiles that has any blurred light.
template <typename Visit>
void each_blurred_run(const Job& job, const Visit& visit) {
    const InputWindow blurred(job, 0);
    job.where(blurred.flags(), any_flag, [&](Range run) {
        Scratch scratch = job.scratch;
        const SlottedRows sums = blurred_rows(job, blurred, run, scratch);
        visit(run, sums, scratch);
    });
}

void take_means(const Job& job, const SlottedRows& sums, bool weighted, const Cubic* cubic,
                const Region& means) {
    const int fringe_planes = weighted ? job.plan.bokeh.fringe_planes() : 0;
    each_coverage(sums.plane_count, fringe_planes, [&](Range planes, int colour) {
        job.live.mean_light[cubic != nullptr ? 1 : 0](
            sums.only(planes).planes(), sums.slots(), weighted,
            buffer_of(cubic != nullptr ? *cubic : straight_line),
            (colour < 0 ? means : means.plane(colour)).buffer());
    });
}

void normalise_light(const Job& job) {
    // Skipped tiles get zero weight in the merge, but must still be finite.
    job.output(job.columns).fill(0);
    each_blurred_run(job, [&](Range run, const SlottedRows& sums, Scratch /*scratch*/) {
        take_means(job, sums, ends_with_weight(job), nullptr, job.output(run));
    });
}

/// From weighted sums of light to stored values, on a scale of 0 to 1.
void make_values(const Job& job, Range run, const SlottedRows& sums, const ScratchRegion& values) {
    const LiveCodes& format = *job.plan.codes;
    const Conversion& conversion = job.plan.converter.conversion();
    const Cubic* cubic = format.cubic ? &*format.cubic : nullptr;
    if (cubic != nullptr && conversion.colours == values.planes && conversion.highlights == 0)
        return take_means(job, sums, ends_with_weight(job), cubic, values);

    const Pipelines& pipelines = *job.plan.pipelines;
    const Region colours = values.only({0, conversion.colours});
    take_means(job, sums, ends_with_weight(job), nullptr, values);
    if (conversion.out.straight || conversion.highlights > 0) {
        for (int y = 0; y < values.size.y; ++y) {
            const Highlights gain = gain_in(job, run.begin, y);
            pipelines.unweigh(row_of(values, y).buffer(), conversion.colours,
                              conversion.out.straight, 1, 0, gain.everywhere(conversion),
                              gain.rows(values.first), gain.fraction, row_of(colours, y).buffer());
        }
    }
    if (cubic != nullptr) take_means(job, values.rows(), false, cubic, colours);
    if (format.curve != nullptr) {
        pipelines.apply_curve(colours.buffer(), Buffer(format.curve, {curve_knots + 1}), 1,
                              colours.buffer());
    }
}

void quantise(const Job& job, const SlottedRows& planes, Buffer weights, Range run, int plane) {
    job.live.quantise(planes.planes(), planes.slots(), weights,
                      job.ring().codes(run, job.rows, plane));
}

void normalise_codes(const Job& job) {
    const LiveCodes& format = *job.plan.codes;
    const float white = format.white();
    each_blurred_run(job, [&](Range run, const SlottedRows& sums, Scratch scratch) {
        const ScratchRegion values = scratch.take(job.size_of(run), format.planes());
        make_values(job, run, sums, values);
        for (int i = 0; i < values.planes; ++i) {
            format.has_chroma()
                ? quantise(job, values.rows(),
                           {&format.matrices().from_rgb[std::size_t{3} * i], {3}}, run, i)
                : quantise(job, values.rows().only({i, i + 1}), {&white, {1}}, run, i);
        }
    });
}

void quantise_coefficients(const Job& job) {
    static constexpr std::array<float, coefficient_plane::count> units = {slope_unit, offset_unit};
    const InputWindow coefficients(job, 0);
    job.make_alike(coefficients.flags(), any_flag, [&](Range run, TileFlags /*sides*/) {
        for (int i = 0; i < coefficient_plane::count; ++i)
            quantise(job, coefficients.rows(run).only({i, i + 1}), {&units[i], {1}}, run, i);
    });
}

}  // namespace

StageId add_bins(Graph& graph, int channels) {
    Stage stage{bin_codes, 1, channels, {Link{source_stage::light}}};
    stage.band_scratch = 1;
    stage.lazy = stage.bordered = true;
    stage.black_planes = channels;
    return graph.add(stage);
}

StageId add_normalisation(Graph& graph, const GraphPlan& plan, StageId blurred, int level) {
    Stage stage{plan.codes ? normalise_codes : normalise_light,
                level,
                plan.layout.channels,
                {Link{blurred}}};
    stage.band_scratch = graph[blurred].planes + stage.planes;
    stage.holds_codes = plan.codes.has_value();
    return graph.add(stage);
}

StageId add_coefficient_codes(Graph& graph, StageId coefficients) {
    Stage stage{quantise_coefficients,
                graph[coefficients].level,
                coefficient_plane::count,
                {Link{coefficients}}};
    stage.flagged = stage.holds_codes = true;
    return graph.add(stage);
}

}  // namespace phasorblur::detail
