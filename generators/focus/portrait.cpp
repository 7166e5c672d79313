// A sharp subject over its blurred background.
//
// The blur of what is seen of the background fills only part of the aperture, its coverage. The
// rest is hidden, and is guessed from the far sides of the outlines nearby. The subject goes on top
// by its matte, so none of its light is ever blurred.
#include "generators/focus/far_part.hpp"
#include "schedules/focus.hpp"

namespace phasorblur::generators {

namespace plane = detail::part_plane;

/// The subject's light, and then the share of the pixel that it leaves. It may overwrite the parts'
/// light.
class CutOut : public Scheduled<CutOut> {
public:
    Input<Planes> light{"light"};
    Input<Planes> parts{"parts"};
    Input<float> unmixed{"unmixed"};  ///< At 0 both parts keep the pixel's own colour.
    Output<Planes> output{"output"};

    void generate() {
        const Expr channels = light.dim(2).extent();
        const Expr channel = clamp(c, 0, channels - 1);
        const Expr far = parts(x, y, plane::far_place);
        const Expr apart = far - parts(x, y, plane::near_place);
        const Expr share = parts(x, y, plane::near_share);
        const Expr own = light(x, y, channel);
        const Expr near =
            unmixed * parts(x, y, plane::light + channel) + (1 - unmixed) * share * own;
        output(x, y, c) = select(c < channels, (1 - far) * own + apart * near, far - apart * share);

        start_at_zero(light);
        start_at_zero(parts);
        whole_granules(output);
        schedules::schedule_in_place(output, {}, parameters());
    }
};

class Subtract : public Scheduled<Subtract> {
public:
    Input<Planes> whole{"whole"};
    Input<Planes> part{"part"};
    Output<Planes> output{"output"};

    void generate() {
        output(x, y, c) = whole(x, y, c) - part(x, y, c);

        start_at_zero(whole);
        start_at_zero(part);
        whole_granules(output);
        schedules::schedule_in_place(output, {}, parameters());
    }
};

/// Adds the far parts of outlines to `sums`, in place: weight · (their light, their share).
class NoteHidden : public Scheduled<NoteHidden> {
public:
    Input<Planes> light{"light"};
    Input<Planes> parts{"parts"};
    Input<int> colours{"colours"};
    Input<float> white{"white"};
    Input<Planes> sums{"sums"};
    Output<Planes> output{"output"};

    void generate() {
        const Expr channels = light.dim(2).extent();
        const auto behind = [&](const Expr& i) {
            const Expr channel = clamp(i, 0, channels - 1);
            return light(x, y, channel) - parts(x, y, plane::light + channel);
        };
        const Expr share = 1 - parts(x, y, plane::near_share);
        Func weight("weight");
        weight(x, y) = share * trust_in(behind, share, colours, white) *
                       (parts(x, y, plane::far_place) - parts(x, y, plane::near_place));
        output(x, y, c) = sums(x, y, c) + weight(x, y) * select(c < channels, behind(c), share);

        for (auto* planes : {&light, &parts, &sums}) start_at_zero(*planes);
        whole_granules(output);
        schedules::schedule_in_place(output, {weight}, parameters());
    }
};

/// One vector of cells from cell `first` on, each the scaled sum of `size` columns.
class SumCells : public Scheduled<SumCells> {
public:
    Input<Planes> row{"row"};
    Input<int> first{"first"};
    Input<int> size{"size"};
    Input<float> scale{"scale"};
    Output<Planes> cells{"cells"};

    void generate() {
        const RDom r(0, size, "r");
        const Expr column = (first + x) * size + r;
        const Expr last = row.dim(0).max();
        Func total("total");
        total(x, y, c) += select(column <= last, row(clamp(column, 0, last), y, c), 0.0F);
        cells(x, y, c) = total(x, y, c) * scale;

        start_at_zero(row);
        start_at_zero(cells);
        schedules::schedule_gather(total, cells, parameters());
    }
};

/// Pixels from column `left` on, from cells of `size` columns, by a quadratic B-spline.
class SpreadCells : public Scheduled<SpreadCells> {
public:
    Input<Planes> cells{"cells"};
    Input<int> left{"left"};
    Input<int> size{"size"};
    Output<Planes> row{"row"};

    void generate() {
        Func along("along");
        along(x, y) = (cast<float>(left % size + x) + 0.5F) / cast<float>(size);
        const Expr whole = cast<int32_t>(along(x, y));
        const Expr t = along(x, y) - cast<float>(whole);
        const auto cell = [&](int i) {
            return cells(clamp(left / size + whole + i, 0, cells.dim(0).max()), y, c);
        };
        row(x, y, c) = 0.5F * (1 - t) * (1 - t) * cell(-1) + (0.5F + t * (1 - t)) * cell(0) +
                       0.5F * t * t * cell(1);

        start_at_zero(cells);
        whole_granules(row);
        schedules::schedule_in_place(row, {along}, parameters());
    }
};

/// In place on `blurred`. Beside the outlines' far sides, the blur itself counts in the guess with
/// the weight `fallback`. It decides where there are none, as under a very soft mask.
class PutOver : public Scheduled<PutOver> {
public:
    Input<Planes> subject{"subject"};  ///< As from CutOut.
    Input<Planes> blurred{"blurred"};
    Input<Planes> coverage{"coverage"};
    Input<Planes> hidden{"hidden"};
    Input<List> slots{"slots"};  ///< Of its three rows.
    Input<Buffer<float, 1>> down{"down"};
    Input<float> fallback{"fallback"};
    Output<Planes> output{"output"};

    void generate() {
        const Expr last = output.dim(2).extent();
        const auto outlines = [&](const Expr& i) {
            Expr sum = 0.0F;
            for (int j = 0; j < 3; ++j)
                sum += down(j) * hidden(x, within(slots(j), hidden.dim(1)), i);
            return sum;
        };
        const Expr room = subject(x, y, last);
        const Expr covered = coverage(x, y, 0);
        // Where next to nothing of the background is in reach, the pixel itself makes up the
        // weight.
        const Expr own = max(1e-3F - covered, 0);
        const Expr weight = outlines(last) + fallback * (covered + own * (1 - room));
        const Expr gain = room * (1 - covered) / max(weight, 1e-4F * fallback);
        Func gains("gains");
        gains(x, y) = {1 + gain * fallback * own, room + gain * fallback, gain};
        output(x, y, c) = gains(x, y)[0] * subject(x, y, c) + gains(x, y)[1] * blurred(x, y, c) +
                          gains(x, y)[2] * outlines(c);

        for (auto* planes : {&subject, &blurred, &coverage}) start_at_zero(*planes);
        slotted(hidden);
        start_at_zero(slots);
        start_at_zero(down);
        whole_granules(output);
        schedules::schedule_in_place(output, {gains}, parameters());
    }
};

const Listing portrait_listing("all", [](Library& table, const schedules::Parameters& /*p*/) {
    for (const std::string name :
         {"cut_out", "subtract", "note_hidden", "sum_cells", "spread_cells", "put_over"})
        table.add("focus." + name, name);
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::CutOut, cut_out)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Subtract, subtract)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::NoteHidden, note_hidden)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::SumCells, sum_cells)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::SpreadCells, spread_cells)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::PutOver, put_over)
