// Runs the Fourier passes. generators/cpu/fourier_passes.cpp has the algorithm and the tables'
// layout.
#include <algorithm>
#include <cfloat>
#include <cmath>
#include <utility>

#include "engine/passes/row_transforms.hpp"
#include "engine/passes/spectra.hpp"
#include "engine/recent_rows.hpp"
#include "kernel/shape.hpp"

namespace phasorblur::detail {
namespace {

struct FourierPasses final : RowPasses {
    /// Even a kernel of one row looks ahead, so that a stream's end is known before its last batch.
    FourierPasses(const TapGrid& grid, const PassSetting& setting, Patches layout)
        : RowPasses({grid.half().x, std::max(grid.half().y, 1)}, setting.pipelines, layout.across),
          patches(layout),
          wide_range(setting.wide_range),
          channels(grid.channels()),
          run_floats(2 * lanes * layout.height),
          passes(std::ilogb(layout.height / middle_radices[layout.radix]) / 2),
          twiddles(twiddles_for(layout)),
          ones(segments.length(), 1),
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
    bool wide_range;
    int channels;
    int run_floats;
    int passes;              ///< The number of radix-4 passes down a column.
    Vector<float> twiddles;  ///< The twiddle factors of each pass, in order.
    Vector<float> ones;      ///< An identity filter, which only transposes the runs back into rows.
    Vector<float> taps;

private:
    static Vector<float> twiddles_for(Patches layout) {
        Vector<float> table;
        for (int quarter = layout.height / 4; quarter >= middle_radices[layout.radix];
             quarter /= 4) {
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
        pipeline(Buffer(&twiddles[6 * earlier_twiddles], {6, quarter}), upcoming + pass * floats,
                 static_cast<int>(sizeof(float)) * 8 * lanes / passes, column(run));
    }

    void split(float* run, const float* upcoming) const {
        for (int pass = 0; pass < passes; ++pass)
            run_pass(pipelines->split_columns, pass, run, upcoming);
    }
};

/// A transform spreads its rounding error over the whole patch. Where that could be visible, the
/// patch is convolved again, with its samples split into ranges of magnitude. Each range's results
/// are added only where they exceed its own rounding error. So black stays black, and a very bright
/// light adds no noise beyond its reach, at a cost that does not grow with the kernel.
class FourierStage final : public RowStage {
public:
    FourierStage(Arena& arena, const FourierPasses& passes, const PassArea& area)
        : RowStage(arena, passes, area, most_spectral_rows),
          passes_(&passes),
          recent_(arena, passes.revisited_rows() + area.band_rows),
          patch_(patch_in(arena, passes)) {}

private:
    static constexpr float rounding_error = 1.0F / (1 << 21);  // of a patch's largest result
    // of the bound from filter()
    static constexpr float least_trusted_result = 1.0F / (1 << 13);

    static constexpr float range_ratio = 256;
    static constexpr int most_ranges = 6;

    /// The gathering filter reads whole groups of rows. An odd count spreads a row over the cache.
    static Runs patch_in(Arena& arena, const FourierPasses& passes) {
        const int stride = 2 * passes.lanes * (passes.patches.height + most_spectral_rows + 1);
        return {arena.take<float>(static_cast<std::size_t>(stride) * passes.vectors), stride,
                passes.lanes};
    }

    void convolve(const Ring& input, const Slot* slots, Range rows,
                  const Upcoming& /*upcoming*/) override {
        for (int i = 0; i < rows.size(); ++i) pad_segments(input, slots[i]);
        recent_.add(rows, slots);
        const Range made = made_by(rows);
        for (Index top = made.begin; top < made.end; top += passes_->batch_rows()) {
            const Range batch = Range{top, top + passes_->batch_rows()}.within(made);
            for (int i = 0; i < blocks(); ++i) {
                if (!make(block(i), input, batch)) make_by_ranges(block(i), input, batch);
            }
        }
    }

    /// Returns whether the results can be trusted.
    [[nodiscard]] bool make(const Block& pair, const Ring& input, Range rows) const {
        const Range from = rows.widened(passes_->half_height);
        const float* start = start_of(pair, input);
        const Slot* slots = recent_.from(from.begin);
        for (int i = 0; i < from.size(); ++i) {
            // Prefetch the next row: most have left the cache since they arrived.
            const float* next = start + slots[std::min(i + 1, from.size() - 1)];
            passes_->transform(start, passes_->segments.step, slots + i, 1,
                               Buffer(next, {0, 0, sizeof(float)}, {}), patch_.from(0, i));
        }
        const float noise_floor = least_trusted_result * filter(pair, from.size());
        for (Index top = rows.begin; top < rows.end; top += most_rows()) {
            const Range band = synthesise_band(rows, top);
            if (noise_floor > 0 && extremes_of_segments(band.size())[0] < noise_floor) return false;
            store_results(pair, band);
        }
        return true;
    }

    void make_by_ranges(const Block& pair, const Ring& input, Range rows) const {
        for (Index y = rows.begin; y < rows.end; ++y)
            std::fill_n(ring().at(pair.columns.begin, ring().slot(y), pair.channel),
                        pair.columns.size(), 0.0F);
        const Range from = rows.widened(passes_->half_height);
        float least = FLT_MAX;
        for (int range = 1; least > 0; ++range) {
            float most = 0;
            select_samples(pair, input, from, {0, least}, [&](int /*first*/, int count) {
                most = std::max(most, extremes_of_segments(count)[1]);
            });
            if (most == 0) return;
            least = range < most_ranges ? most / range_ratio : 0;
            select_samples(pair, input, from, {least, most}, [&](int first, int count) {
                passes_->transform(segment(0), pitch(), segment_slots(), count, nothing(),
                                   patch_.from(0, first));
            });
            filter(pair, from.size());
            add_results(pair, rows, rounding_error * largest_result());
        }
    }

    /// Copies the samples whose magnitudes lie in a range to the segments, with zeros for the rest.
    /// It calls use(first, count) for each batch of rows.
    template <typename Use>
    void select_samples(const Block& pair, const Ring& input, Range rows,
                        std::array<float, 2> magnitudes, const Use& use) const {
        const Segments& segments = passes_->segments;
        for (int first = 0; first < rows.size(); first += most_rows()) {
            const int count = std::min(most_rows(), rows.size() - first);
            const Slot* slots = recent_.from(rows.begin + first);
            for (int i = 0; i < 2 * count; ++i) {
                float* to = segment(0) + i * pitch();
                std::fill_n(to, segments.length(), 0.0F);
                add_in_range(start_of(pair, input) + slots[i / 2] + i % 2 * segments.step,
                             segments.length(), magnitudes, to);
            }
            use(first, count);
        }
    }

    void add_results(const Block& pair, Range rows, float error) const {
        for (Index top = rows.begin; top < rows.end; top += most_rows()) {
            const Range band = synthesise_band(rows, top);
            for (int i = 0; i < 2 * band.size(); ++i) {
                const Range columns = columns_of(pair, i % 2);
                add_in_range(segment(0) + i * pitch() + passes_->half_width, columns.size(),
                             {error, FLT_MAX},
                             ring().at(columns.begin, ring().slot(top + i / 2), pair.channel));
            }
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
                power += std::pow(double{extremes_of(run.first, p.run_floats, 1)[1]}, 2);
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
        synthesise(patch_.from(0, static_cast<int>(top - rows.begin)), passes_->ones.data(), 1, 1,
                   band.size(), nothing());
        return band;
    }

    void add_in_range(const float* from, int count, std::array<float, 2> magnitudes,
                      float* to) const {
        passes_->pipelines->add_in_range(Buffer(from, {count}), magnitudes[0], magnitudes[1],
                                         Buffer(to, {count}), Buffer(to, {count}));
    }

    /// The least and the greatest magnitude.
    [[nodiscard]] std::array<float, 2> extremes_of(const float* first, int length,
                                                   int count) const {
        std::array<float, 2> magnitudes{};
        passes_->pipelines->extremes(Buffer(first, {0, length, 1}, {0, count, pitch()}),
                                     Buffer(magnitudes.data(), {2}));
        return magnitudes;
    }
    [[nodiscard]] std::array<float, 2> extremes_of_segments(int rows) const {
        return extremes_of(segment(0), passes_->segments.length(), 2 * rows);
    }

    /// An argument that prefetches nothing.
    [[nodiscard]] Buffer nothing() const { return {segment(0), {}, {}}; }

    const FourierPasses* passes_;
    RecentRows recent_;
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
