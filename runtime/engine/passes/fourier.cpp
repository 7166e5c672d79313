// Runs the Fourier passes. generators/cpu/fourier_passes.cpp has the algorithm and the tables'
// layout.
#include <algorithm>
#include <cfloat>
#include <cmath>
#include <utility>

#include "engine/passes/row_transforms.hpp"
#include "engine/passes/spectra.hpp"
#include "kernel/shape.hpp"

namespace phasorblur::detail {
namespace {

struct FourierPasses final : RowPasses {
    /// Even a kernel of one row looks ahead, so that a stream's end is known before its last batch.
    FourierPasses(const TapGrid& grid, const PassSetting& setting, Patches layout)
        : RowPasses(grid, {grid.half().x, std::max(grid.half().y, 1)}, setting, layout.across),
          patches(layout),
          channels(grid.channels()),
          run_floats(2 * lanes * layout.height),
          passes(std::ilogb(layout.height / radices[layout.radix]) / 2),
          column_twiddles(twiddles_for(layout)),
          taps(static_cast<std::size_t>(channels) * vectors * run_floats) {
        Vector<float> room(run_floats + lanes);
        float* run = &room[lanes - reinterpret_cast<std::uintptr_t>(room.data()) / sizeof(float) %
                                       lanes];  // aligned
        const float gain = 1 / static_cast<float>(layout.height);
        for (int channel = 0; channel < channels; ++channel) {
            const Runs runs = Runs{taps.data(), run_floats, lanes}.from(channel * vectors, 0);
            // The taps are shifted so that each result lands on the first row that it is made from.
            for (int j = -grid.half().y; j <= grid.half().y; ++j) {
                const auto row = static_cast<int>(modulo(-j - half_height, layout.height));
                transform(grid, j, channel, gain, runs.from(0, row));
            }
            for (int vector = 0; vector < vectors; ++vector) {
                std::copy_n(runs.from(vector, 0).first, run_floats, run);
                split(run, run);
                pipelines->last_column_pass[layout.radix](column(run));
                std::copy_n(run, run_floats, runs.from(vector, 0).first);
            }
        }
    }

    [[nodiscard]] int batch_rows() const override {
        return std::min(patches.height - 2 * half_height, patches.most_batch_rows);
    }
    [[nodiscard]] int revisited_rows() const override { return batch_rows() + 2 * half_height - 1; }
    [[nodiscard]] int kept_rows() const override { return 4 * patches.height; }

    PassStage* lay_out(Arena& arena, const PassArea& area) const override;

    void describe(Json& stage) const override {
        stage.text("stage", "Fourier passes")
            .numbers("lengths", {1.0 * segments.length(), 1.0 * patches.height});
    }

    /// Convolves a run circularly, in place. The forward passes prefetch its taps, and the inverse
    /// passes the `next` run.
    void convolve(float* run, int vector, int channel, const float* next) const {
        const float* spectrum =
            &taps[(channel % channels * vectors + vector) * std::size_t{1} * run_floats];
        split(run, spectrum);
        pipelines->multiply_columns[patches.radix](column(spectrum), column(run));
        for (int pass = passes; pass-- > 0;) run_pass(pipelines->join_columns, pass, run, next);
    }

    Patches patches;
    int channels;
    int run_floats;
    int passes;                     ///< The number of radix-4 passes down a column.
    Vector<float> column_twiddles;  ///< The twiddle factors of each pass, in order.
    Vector<float> taps;

private:
    static Vector<float> twiddles_for(Patches layout) {
        Vector<float> table;
        for (int quarter = layout.height / 4; quarter >= radices[layout.radix]; quarter /= 4) {
            for (int k = 0; k < 3 * quarter; ++k) {
                const int exponent = k / 3 * (k % 3 + 1);
                const double angle = -pi / 2 * exponent / quarter;
                table.push_back(static_cast<float>(std::cos(angle)));
                table.push_back(static_cast<float>(std::sin(angle)));
            }
        }
        return table;
    }

    [[nodiscard]] Buffer column(const float* run) const {
        return {run, {lanes, 2, patches.height}};
    }

    /// Pass 0 has the widest quarter. All of them together prefetch one run.
    void run_pass(Pipelines::ColumnPass* pipeline, int pass, float* run,
                  const float* upcoming) const {
        const int quarter = patches.height >> 2 * (pass + 1);
        const int earlier_twiddles = (patches.height - 4 * quarter) / 3;
        const int floats = run_floats / passes;
        pipeline(Buffer(&column_twiddles[6 * earlier_twiddles], {6, quarter}),
                 upcoming + pass * floats, static_cast<int>(sizeof(float)) * 8 * lanes / passes,
                 column(run));
    }

    void split(float* run, const float* upcoming) const {
        for (int pass = 0; pass < passes; ++pass)
            run_pass(pipelines->split_columns, pass, run, upcoming);
    }
};

/// Where results are in doubt, the patch is convolved again without its brightest samples. The
/// second result replaces the first wherever they agree to within the first one's rounding error,
/// because those samples add nothing there. That goes on until only zeros are left. So black stays
/// black, and a very bright light adds no noise beyond its reach, at a cost that does not grow with
/// the kernel.
class FourierStage final : public RowStage {
public:
    FourierStage(Arena& arena, const FourierPasses& passes, const PassArea& area)
        : RowStage(arena, passes, area, area.band_rows, most_spectral_rows),
          passes_(&passes),
          patch_(patch_in(arena, passes)) {}

private:
    static constexpr float rounding_error = 1.0F / (1 << 21);  // of a patch's largest result
    // of the bound from filter()
    static constexpr float least_trusted_result = 1.0F / (1 << 13);

    static constexpr float range_ratio = 256;  // from the brightest sample to those that are kept
    static constexpr int most_ranges = 6;

    /// An odd number of rows spreads each of them over the cache.
    static Runs patch_in(Arena& arena, const FourierPasses& passes) {
        const int stride = 2 * passes.lanes * (passes.patches.height + 1);
        return {arena.take<float>(static_cast<std::size_t>(stride) * passes.vectors), stride,
                passes.lanes};
    }

    void convolve(const Ring& input, const Slot* slots, Range rows,
                  const Upcoming& /*upcoming*/) override {
        receive(input, slots, rows);
        for (int i = 0; passes_->spike_light && i < blocks(); ++i)
            find_spikes(block(i), input, slots, rows,
                        peaks_of(block(i), input, slots, rows.size()));
        const Range made = made_by(rows);
        for (Index top = made.begin; top < made.end; top += passes_->batch_rows()) {
            const Range batch = Range{top, top + passes_->batch_rows()}.within(made);
            for (int i = 0; i < blocks(); ++i) {
                if (!make(block(i), input, batch)) mend(block(i), input, batch);
            }
        }
    }

    /// Returns whether the results can be trusted.
    [[nodiscard]] bool make(const Block& pair, const Ring& input, Range rows) const {
        const Range from = rows.widened(passes_->half_height);
        const Slot* slots = recent().from(from.begin);
        for (int i = 0; i < from.size(); ++i)
            analyse(pair, input, slots + i, {from.begin + i, from.begin + i + 1}, nothing(),
                    patch_.from(0, i));
        const float noise_floor = least_trusted_result * filter(pair, from.size());
        bool trusted = true;
        for (Index top = rows.begin; top < rows.end; top += most_rows()) {
            const Range band = synthesise_band(rows, top);
            const bool faint =
                trusted && noise_floor > 0 && extremes_of_segments(band.size())[0] < noise_floor;
            add_spikes(pair, band);
            if (faint) trusted = !in_doubt(pair, input, band, noise_floor);
            store_results(pair, band);
        }
        return trusted;
    }

    [[nodiscard]] bool in_doubt(const Block& pair, const Ring& input, Range rows,
                                float noise_floor) const {
        for (int re_im = 0; re_im < 2; ++re_im) {
            const Doubts doubts(*passes_->pipelines, input, recent(),
                                {passes_->half_width, passes_->half_height},
                                results_of(pair, re_im, rows), noise_floor);
            if (std::find(doubts.begin(), doubts.end(), 1) != doubts.end()) return true;
        }
        return false;
    }

    /// Follows make(), whose spectra are still in the patch.
    void mend(const Block& pair, const Ring& input, Range rows) const {
        const Range from = rows.widened(passes_->half_height);
        float error = rounding_error * largest_result();
        float ceiling = highest_peak(pair, input, from, FLT_MAX) / range_ratio;
        for (int range = 1; range < most_ranges; ++range) {
            // Faint samples that all lie beside bright ones, as in noise, are not worth another
            // pass.
            if (highest_peak(pair, input, from, ceiling) == 0) break;
            ceiling = analyse_under(ceiling, pair, input, from) / range_ratio;
            filter(pair, from.size());
            for (Index top = rows.begin; top < rows.end; top += most_rows())
                take_segments_within(error, pair, synthesise_band(rows, top));
            error = std::min(error, rounding_error * largest_result());
        }
        std::fill_n(segment(0), 2 * pitch() * most_rows(), 0.0F);
        for (Index top = rows.begin; top < rows.end; top += most_rows())
            take_segments_within(error, pair, Range{top, top + most_rows()}.within(rows));
    }

    /// The highest of the cells' peaks that are at most `ceiling`.
    [[nodiscard]] float highest_peak(const Block& pair, const Ring& input, Range rows,
                                     float ceiling) const {
        float highest = 0;
        for (Index top = rows.begin; top < rows.end; top += most_rows()) {
            const int count = Range{top, top + most_rows()}.within(rows).size();
            for (const float peak : peaks_of(pair, input, recent().from(top), count))
                highest = std::max(highest, peak <= ceiling ? peak : 0);
        }
        return highest;
    }

    /// Fills the patch with the spectra of the samples whose magnitudes are at most `ceiling`, and
    /// returns the largest of them.
    [[nodiscard]] float analyse_under(float ceiling, const Block& pair, const Ring& input,
                                      Range rows) const {
        const Segments& segments = passes_->segments;
        const Slot* slots = recent().from(rows.begin);
        const Slot only = 0;
        float largest = 0;
        for (int i = 0; i < rows.size(); ++i) {
            std::fill_n(segment(0), 2 * pitch(), 0.0F);
            for (int re_im = 0; re_im < 2; ++re_im)
                take_if_near(start_of(pair, input) + slots[i] + re_im * segments.step,
                             segments.length(), ceiling, segment(re_im));
            largest = std::max(largest, extremes_of_segments(1)[1]);
            passes_->transform(segment(0), pitch(), &only, 1, nothing(), patch_.from(0, i));
        }
        return largest;
    }

    /// Replaces the stored results that are within `error` of those in the segments.
    void take_segments_within(float error, const Block& pair, Range rows) const {
        for (int re_im = 0; re_im < 2; ++re_im) {
            const Results results = results_of(pair, re_im, rows);
            const Index left = results.columns.begin;
            for (Index y = rows.begin; y < rows.end; ++y)
                take_if_near(results.at(left, y), results.columns.size(), error,
                             ring().at(left, ring().slot(y), pair.channel));
        }
    }

    /// Convolves down the first `count` rows of the patch. If the plane has a wide range, returns
    /// an upper bound on the RMS of each row's results, and otherwise 0.
    // NOLINTNEXTLINE(modernize-use-nodiscard)
    float filter(const Block& pair, int count) const {
        const FourierPasses& p = *passes_;
        double power = 0;
        for (int vector = 0; vector < p.vectors; ++vector) {
            const Runs run = patch_.from(vector, 0);
            std::fill(run.from(0, count).first, run.first + run.stride, 0.0F);
            p.convolve(run.first, vector, pair.channel,
                       patch_.from((vector + 1) % p.vectors, 0).first);
            if (p.wide_range)
                power += std::pow(
                    double{extremes_of(*p.pipelines, run.first, p.run_floats, 1, 0)[1]}, 2);
        }
        return static_cast<float>(std::sqrt(2 * p.lanes * power));
    }

    /// The largest magnitude in the whole patch. It sets the error bound, because the twiddle
    /// factors' errors concentrate in the columns of a small, bright light.
    [[nodiscard]] float largest_result() const {
        const Range rows{0, passes_->patches.height};
        float largest = 0;
        for (Index top = 0; top < rows.end; top += most_rows())
            largest = std::max(largest, extremes_of_segments(synthesise_band(rows, top).size())[1]);
        return largest;
    }

    /// Inverse-transforms the next band of `rows`, from `top` on, and returns that band.
    [[nodiscard]] Range synthesise_band(Range rows, Index top) const {
        const Range band = Range{top, top + most_rows()}.within(rows);
        synthesise(patch_.from(0, static_cast<int>(top - rows.begin)), band.size(), nothing());
        return band;
    }

    void take_if_near(const float* candidates, int count, float tolerance, float* values) const {
        Buffer in_place(values, {count});
        passes_->pipelines->take_if_near(Buffer(candidates, {count}), tolerance, in_place,
                                         in_place);
    }

    [[nodiscard]] std::array<float, 2> extremes_of_segments(int rows) const {
        return extremes_of(*passes_->pipelines, segment(0), passes_->segments.length(), 2 * rows,
                           pitch());
    }

    /// An argument that prefetches nothing.
    [[nodiscard]] Buffer nothing() const { return {segment(0), {}, {}}; }

    const FourierPasses* passes_;
    Runs patch_;
};

PassStage* FourierPasses::lay_out(Arena& arena, const PassArea& area) const {
    return arena.make<FourierStage>(arena, *this, area);
}

Boxed<Passes> fourier_passes_in(Patches::Use use, Taps taps, const PassSetting& setting) {
    const auto patches =
        Patches::cheapest(Footprint::of(taps), {setting.width, setting.height}, use);
    return make_fourier_passes_for(grid_of(std::move(taps)), patches, setting);
}

}  // namespace

Boxed<Passes> make_fourier_passes_for(const TapGrid& taps, Patches patches,
                                      const PassSetting& setting) {
    return Boxed<Passes>::make<FourierPasses>(taps, setting, patches);
}

Boxed<Passes> make_fourier_passes(Taps taps, const PassSetting& setting) {
    return fourier_passes_in(Patches::Use::stream, std::move(taps), setting);
}

Boxed<Passes> make_tall_fourier_passes(Taps taps, const PassSetting& setting) {
    return fourier_passes_in(Patches::Use::tile, std::move(taps), setting);
}

}  // namespace phasorblur::detail
