// Runs the spectral passes. generators/cpu/spectral_passes.cpp has the algorithm and the tables'
// layout.
#include "engine/passes/spectra.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "engine/passes/recomputer.hpp"
#include "engine/passes/row_transforms.hpp"

namespace phasorblur::detail {
namespace {

struct SpectralPasses final : RowPasses {
    SpectralPasses(const TapGrid& grid, const PassSetting& setting, Segments layout)
        : RowPasses(grid, grid.half(), setting, layout),
          kind(kind_for(grid)),
          tap_floats(kind == filter_taps::complex ? 2 : 1),
          tap_rows(kind == filter_taps::folded ? half_height + 1 : grid.height()),
          channels(grid.channels()),
          taps(spectra_of(grid)) {
        if (wide_range) direct_taps.emplace(grid);
    }

    [[nodiscard]] int revisited_rows() const override { return direct_taps ? 2 * half_height : 0; }
    [[nodiscard]] int kept_rows() const override {
        const int spectra = 2 * half_height + most_spectral_rows;
        return spectra * segments.length() / segments.step + revisited_rows();
    }

    PassStage* lay_out(Arena& arena, const PassArea& area) const override;

    void describe(Json& stage) const override {
        stage.text("stage", "spectral passes").number("length", segments.length());
    }

    /// Filters the spectra of one block's rows, in whole groups. `height` rows of them exist.
    void filter(Runs spectra, int height, int channel, int count, halide_buffer_t* next_input,
                halide_buffer_t* next_output, Runs filtered) const {
        pipelines->filter_spectra[kind](
            Buffer(spectra.first, {0, lanes, 1}, {0, 2, lanes}, {0, height, 2 * lanes},
                   {0, vectors, spectra.stride}),
            Buffer(&taps[taps.size() / channels * (channel % channels)],
                   {lanes, tap_floats, tap_rows, vectors}),
            next_input, next_output,
            Buffer(filtered.first, {0, lanes, 1}, {0, 2, filtered.apart},
                   {0, round_up(count, pipelines->filter_rows), 2 * filtered.apart},
                   {0, vectors, filtered.stride}));
    }

    int kind;        ///< One of filter_taps.
    int tap_floats;  ///< 1 for real taps, and 2 for complex ones.
    int tap_rows;
    int channels;
    Vector<float> taps;
    std::optional<Recomputer::Table> direct_taps;  ///< Only if the plane has a wide range.

private:
    [[nodiscard]] int kind_for(const TapGrid& grid) const {
        if (!grid.even_across()) return filter_taps::complex;
        const bool folds = pipelines->filter_spectra[filter_taps::folded] != nullptr;
        return folds && grid.even_down() ? filter_taps::folded : filter_taps::real;
    }

    [[nodiscard]] Vector<float> spectra_of(const TapGrid& grid) const {
        const int height = tap_rows;
        const int tap = tap_floats * lanes;
        Vector<float> table(static_cast<std::size_t>(channels) * vectors * height * tap);
        Vector<float> floats(2 * segments.length());
        const Runs spectrum{floats.data(), 2 * lanes, lanes};
        for (int channel = 0; channel < channels; ++channel) {
            for (int j = 0; j < height; ++j) {
                transform(grid, half_height + 1 - height + j, channel, 1, spectrum);
                for (int vector = 0; vector < vectors; ++vector) {
                    std::copy_n(spectrum.from(vector, 0).first, tap,
                                &table[((channel * vectors + vector) * height + j) * tap]);
                }
            }
        }
        return table;
    }
};

/// A sliding window over the latest rows' spectra, oldest first, in runs that lie end to end. A
/// run's new rows overwrite the next run's oldest, so all runs slide forward together and the
/// filter never meets a wrap-around. When the slack runs out, they are copied back to the start.
class Spectra {
public:
    Spectra(Arena& arena, int lanes, int runs, int rows, bool low_memory)
        : row_(2 * lanes),
          run_((rows | 1) * row_),  // odd, to spread one row over the cache's sets
          size_(Index{runs} * run_),
          room_(size_ / (low_memory ? 128 : 16) / row_ * row_ + most_spectral_rows * row_),
          floats_(arena.take<float>(size_ + room_ + most_spectral_rows * row_)) {}

    [[nodiscard]] Runs runs() const { return {floats_ + oldest_, run_, row_ / 2}; }

    void drop_oldest(int rows) {
        oldest_ += Index{rows} * row_;
        if (oldest_ <= room_) return;
        std::copy_n(floats_ + oldest_, size_, floats_);
        oldest_ = 0;
    }

private:
    int row_;
    int run_;
    Index size_;
    Index room_;
    float* floats_;
    Index oldest_ = 0;
};

class SpectralStage final : public RowStage {
public:
    SpectralStage(Arena& arena, const SpectralPasses& passes, const PassArea& area)
        : SpectralStage(arena, passes, area, std::min(area.band_rows, most_spectral_rows)) {}

private:
    SpectralStage(Arena& arena, const SpectralPasses& passes, const PassArea& area, int rows)
        : RowStage(arena, passes, area, round_up(rows, passes.pipelines->filter_rows), rows),
          passes_(&passes),
          spectra_(arena, passes.lanes, blocks() * passes.vectors,
                   2 * passes.half_height + most_rows(), passes.low_memory) {
        if (!passes.direct_taps) return;
        const Index cells = ceil_divide(passes.block + 2 * passes.half_width, surveyed_columns);
        recomputer_.emplace(arena, *passes.pipelines, *passes.direct_taps, blocks(),
                            passes.spike_light ? static_cast<int>(cells) : 0);
    }

    void forget_rows() override {
        RowStage::forget_rows();
        if (recomputer_) recomputer_->start(awaited().begin);
    }

    void convolve(const Ring& input, const Slot* slots, Range rows,
                  const Upcoming& upcoming) override {
        const SpectralPasses& p = *passes_;
        const Runs filtered{segment(0), p.lanes, pitch()};
        for (int done = 0; done < rows.size(); done += most_rows()) {
            const Range batch =
                Range{rows.begin + done, rows.begin + done + most_rows()}.within(rows);
            const Range made = made_by(batch);
            receive(input, slots + done, batch);

            for (int i = 0; i < blocks(); ++i) {
                const Block pair = block(i);
                const Runs runs = spectra_.runs().from(i * p.vectors, 0);
                if (p.spike_light) {
                    const Peaks peaks = peaks_of(pair, input, slots + done, batch.size());
                    find_spikes(pair, input, slots + done, batch, peaks);
                    recomputer_->note_light(i, peaks, batch);
                }
                Buffer next_input = prefetch_for(upcoming.input, done, pair);
                Buffer next_output = prefetch_for(upcoming.output, done, pair);
                analyse(pair, input, slots + done, batch, next_input,
                        runs.from(0, 2 * p.half_height));
                if (made.size() == 0) continue;
                p.filter(runs.from(0, static_cast<int>(made.begin + p.half_height - batch.begin)),
                         2 * p.half_height + 1 + most_rows(), pair.channel, made.size(), next_input,
                         next_output, filtered);
                synthesise(filtered, made.size(), next_output);
                if (recomputer_) mend(pair, input, made);
                store_results(pair, made);
            }
            spectra_.drop_oldest(batch.size());
        }
    }

    void mend(const Block& pair, const Ring& input, Range rows) const {
        const float noise_floor = recomputer_->noise_floor_of(
            segment(0), passes_->segments.length(), 2 * rows.size(), pitch());
        add_spikes(pair, rows);
        for (int re_im = 0; noise_floor > 0 && re_im < 2; ++re_im) {
            recomputer_->mend(input, recent(), pair.index, pair.columns.begin,
                              results_of(pair, re_im, rows), noise_floor);
        }
    }

    /// What a block should prefetch of the caller's rows, from row `first` on.
    [[nodiscard]] Buffer prefetch_for(ConstView rows, int first, const Block& pair) const {
        return Prefetch(rows, ring().channels(), segment(0))
            .from(pair.columns.begin - columns().begin, first, pair.channel)
            .buffer();
    }

    const SpectralPasses* passes_;
    Spectra spectra_;
    std::optional<Recomputer> recomputer_;
};

PassStage* SpectralPasses::lay_out(Arena& arena, const PassArea& area) const {
    return arena.make<SpectralStage>(arena, *this, area);
}

}  // namespace

Boxed<Passes> make_spectral_passes_for(const TapGrid& taps, Segments segments,
                                       const PassSetting& setting) {
    return Boxed<Passes>::make<SpectralPasses>(taps, setting, segments);
}

Boxed<Passes> make_spectral_passes(Taps taps, const PassSetting& setting) {
    const auto segments = Segments::for_filter(Footprint::of(taps), setting.width);
    return make_spectral_passes_for(grid_of(std::move(taps)), segments, setting);
}

}  // namespace phasorblur::detail
