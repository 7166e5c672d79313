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
        : RowPasses(grid.half(), setting.pipelines, layout),
          tap_floats(grid.even_across() ? 1 : 2),
          channels(grid.channels()),
          taps(spectra_of(grid)) {
        if (setting.wide_range) direct_taps.emplace(grid);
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

    [[nodiscard]] const float* taps_for(int channel) const {
        return &taps[taps.size() / channels * (channel % channels)];
    }

    int tap_floats;  ///< 1 for real taps, and 2 for complex ones.
    int channels;
    Vector<float> taps;
    std::optional<Recomputer::Table> direct_taps;  ///< Only if the plane has a wide range.

private:
    [[nodiscard]] Vector<float> spectra_of(const TapGrid& grid) const {
        const int height = grid.height();
        const int tap = tap_floats * lanes;
        Vector<float> table(static_cast<std::size_t>(channels) * vectors * height * tap);
        Vector<float> floats(2 * segments.length());
        const Runs spectrum{floats.data(), 2 * lanes, lanes};
        for (int channel = 0; channel < channels; ++channel) {
            for (int j = 0; j < height; ++j) {
                transform(grid, j - half_height, channel, 1, spectrum);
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
    Spectra(Arena& arena, int lanes, int runs, int rows)
        : row_(2 * lanes),
          run_((rows | 1) * row_),  // odd, to spread one row over the cache's sets
          size_(Index{runs} * run_),
          room_(size_ / 16 / row_ * row_ + most_spectral_rows * row_),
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
        : RowStage(arena, passes, area, std::min(area.band_rows, most_spectral_rows)),
          passes_(&passes),
          spectra_(arena, passes.lanes, blocks() * passes.vectors,
                   2 * passes.half_height + most_rows()) {
        if (passes.direct_taps)
            recomputer_.emplace(arena, *passes.pipelines, *passes.direct_taps, most_rows());
    }

private:
    void convolve(const Ring& input, const Slot* slots, Range rows,
                  const Upcoming& upcoming) override {
        const SpectralPasses& p = *passes_;
        for (int done = 0; done < rows.size(); done += most_rows()) {
            const Range batch =
                Range{rows.begin + done, rows.begin + done + most_rows()}.within(rows);
            const Range made = made_by(batch);
            for (int i = 0; i < batch.size(); ++i) pad_segments(input, slots[done + i]);
            if (recomputer_) recomputer_->remember(batch, slots + done);

            for (int i = 0; i < blocks(); ++i) {
                const Block pair = block(i);
                const Runs runs = spectra_.runs().from(i * p.vectors, 0);
                p.transform(start_of(pair, input), p.segments.step, slots + done, batch.size(),
                            prefetch_for(upcoming.input, done, pair),
                            runs.from(0, 2 * p.half_height));
                if (made.size() == 0) continue;
                synthesise(runs.from(0, static_cast<int>(made.begin + p.half_height - batch.begin)),
                           p.taps_for(pair.channel), p.tap_floats, 2 * p.half_height + 1,
                           made.size(), prefetch_for(upcoming.output, done, pair));
                if (recomputer_) recompute_faint(pair, input, made);
                store_results(pair, made);
            }
            spectra_.drop_oldest(batch.size());
        }
    }

    void recompute_faint(const Block& pair, const Ring& input, Range rows) const {
        const float noise_floor = recomputer_->noise_floor_of(
            segment(0), passes_->segments.length(), 2 * rows.size(), pitch());
        for (int re_im = 0; noise_floor > 0 && re_im < 2; ++re_im) {
            recomputer_->recompute(input, columns_of(pair, re_im), rows, pair.channel,
                                   segment(re_im) + passes_->half_width, 2 * pitch(), noise_floor);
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
