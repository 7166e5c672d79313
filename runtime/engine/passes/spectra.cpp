// Runs the spectral passes. generators/cpu/spectral_passes.cpp has the algorithm and the tables'
// layout.
#include "engine/passes/spectra.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "engine/passes/mender.hpp"

namespace phasorblur::detail {
namespace {

/// The rows that go through the transforms and the filter at once. Their segments stay in L1.
constexpr int most_spectral_rows = 8;

struct SpectralPasses final : Passes {
    SpectralPasses(const TapGrid& grid, const PassSetting& setting, Segments cut)
        : Passes(grid.half(), 2 * cut.step),
          pipelines(&setting.pipelines),
          segments(cut),
          lanes(pipelines->lanes),
          vectors(cut.length() / lanes),
          parts(grid.even_across() ? 1 : 2),
          taps(spectra_of(grid)) {
        if (setting.wide_range) mending.emplace(grid);
    }

    [[nodiscard]] Range reads(Range columns) const override {
        return hull(Passes::reads(columns),
                    {columns.begin, columns.end + half_width + Mender::overrun});
    }
    [[nodiscard]] int revisited_rows() const override { return mending ? 2 * half_height : 0; }
    [[nodiscard]] int kept_rows() const override {
        const int spectra = 2 * half_height + most_spectral_rows;
        return spectra * segments.length() / segments.step + revisited_rows();
    }

    PassStage* lay_out(Arena& arena, const PassArea& area) const override;

    void describe(Json& stage) const override {
        stage.text("stage", "spectral passes").number("length", segments.length());
    }

    /// The transforms of `count` rows, whose imaginary parts lie `apart` floats after the real.
    void transform(const float* first, int apart, const Slot* slots, int count,
                   halide_buffer_t* upcoming, halide_buffer_t* output) const {
        pipelines->transforms[segments.transform](
            Buffer(first, {0, segments.length(), 1}, {0, INT32_MAX, 1}, {0, 2, apart}),
            Buffer(slots, {count}), upcoming, output);
    }

    const Pipelines* pipelines;
    Segments segments;
    int lanes;
    int vectors;  ///< Of frequencies.
    int parts;    ///< Of a tap.
    Vector<float> taps;
    std::optional<Mender::Table> mending;  ///< Only if the plane has a wide range.

private:
    /// They also undo the transforms' gain.
    [[nodiscard]] Vector<float> spectra_of(const TapGrid& grid) const {
        const int length = segments.length();
        Vector<float> table(static_cast<std::size_t>(length) * parts * grid.height());
        Vector<float> circle(2 * length);
        Vector<float> spectrum(2 * length);
        for (int j = 0; j < grid.height(); ++j) {
            for (int i = -half_width; i <= half_width; ++i)
                circle[modulo(-i, length)] =
                    grid.at(i, j - half_height) / static_cast<float>(length);
            const Slot slot = 0;
            transform(circle.data(), length, &slot, 1, Buffer(&slot, {}, {}),
                      Buffer(spectrum.data(), {0, lanes, 1}, {0, vectors, lanes}, {0, 2, length},
                             {0, 1, 0}));
            for (int vector = 0; vector < vectors; ++vector) {
                for (int part = 0; part < parts; ++part) {
                    std::copy_n(&spectrum[part * length + vector * lanes], lanes,
                                &table[((vector * grid.height() + j) * parts + part) * lanes]);
                }
            }
        }
        return table;
    }
};

/// The latest rows' spectra. Each vector of frequencies has a run of its rows, oldest first, and
/// the runs lie end to end. New rows overwrite the next run's oldest, so all runs creep on together
/// and the filter never meets a ring's seam. Now and then they are moved back.
class Spectra {
public:
    Spectra(Arena& arena, int lanes, int runs, int rows)
        : row_(2 * lanes),
          run_((rows | 1) * row_),  // odd, to spread one row over the cache's sets
          size_(Index{runs} * run_),
          room_(size_ / 16 / row_ * row_ + most_spectral_rows * row_),
          floats_(arena.take<float>(size_ + room_ + most_spectral_rows * row_)) {}

    /// In floats.
    [[nodiscard]] int row_stride() const { return row_; }
    [[nodiscard]] int run_stride() const { return run_; }
    [[nodiscard]] float* at(int run, int row) const {
        return floats_ + oldest_ + Index{run} * run_ + Index{row} * row_;
    }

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

class SpectralStage final : public PassStage {
public:
    SpectralStage(Arena& arena, const SpectralPasses& passes, const PassArea& area)
        : PassStage(arena, area, passes.half_height, Style::writes),
          passes_(&passes),
          blocks_(static_cast<int>(ceil_divide(area.columns.size(), passes.block))),
          most_rows_(in_groups(std::min(area.band_rows, most_spectral_rows))),
          spectra_(arena, passes.lanes, area.channels * blocks_ * passes.vectors,
                   2 * passes.half_height + most_rows_),
          pitch_(passes.segments.length() + Mender::overrun),
          results_(arena.take<float>(static_cast<std::size_t>(2 * pitch_) * most_rows_)) {
        for (int i = 0; i < most_spectral_rows; ++i) result_slots_[i] = 2 * pitch_ * i;
        if (passes.mending) mender_.emplace(arena, *passes.pipelines, *passes.mending, most_rows_);
    }

private:
    /// One pair of segments, in one channel.
    struct Block {
        int channel;
        Range columns;
        int first_run;
    };

    [[nodiscard]] int in_groups(int rows) const {
        return round_up(rows, passes_->pipelines->filter_rows);
    }

    void convolve(const Ring& input, const Slot* slots, Range rows,
                  const Upcoming& upcoming) override {
        for (int done = 0; done < rows.size(); done += most_rows_) {
            const Range own = Range{rows.begin + done, rows.begin + done + most_rows_}.within(rows);
            const int half = passes_->half_height;
            const Range made = made_by(own);
            for (int i = 0; i < own.size(); ++i) fill_out(input, slots[done + i]);
            if (mender_) mender_->remember(own, slots + done);

            for (int i = 0; i < input.channels() * blocks_; ++i) {
                const Index left = columns().begin + Index{i % blocks_} * passes_->block;
                const Block block{i / blocks_, Range{left, left + passes_->block}.within(columns()),
                                  i * passes_->vectors};
                analyse(block, input, slots + done, own.size(),
                        lines_of(upcoming.input, done, block));
                if (made.size() == 0) continue;
                filter(block, static_cast<int>(made.begin + half - own.begin), made.size());
                synthesise(made.size(), lines_of(upcoming.output, done, block));
                keep(block, input, made);
            }
            spectra_.drop_oldest(own.size());
        }
    }

    /// A transform mixes all of a segment, so the last one is filled out with a harmless level.
    void fill_out(const Ring& input, Slot slot) const {
        const Index end = columns().end + passes_->half_width;
        for (int channel = 0; channel < input.channels(); ++channel) {
            float* past = input.at(end, slot, channel);
            std::fill(past, input.at(passes_->reads(columns()).end, slot, channel), past[-1]);
        }
    }

    void analyse(const Block& block, const Ring& input, const Slot* slots, int count,
                 halide_buffer_t* upcoming) const {
        const SpectralPasses& p = *passes_;
        p.transform(input.at(block.columns.begin - p.half_width, 0, block.channel), p.segments.step,
                    slots, count, upcoming,
                    Buffer(spectra_.at(block.first_run, 2 * p.half_height), {0, p.lanes, 1},
                           {0, p.vectors, spectra_.run_stride()}, {0, 2, p.lanes},
                           {0, count, spectra_.row_stride()}));
    }

    void filter(const Block& block, int first, int count) const {
        const SpectralPasses& p = *passes_;
        const int height = 2 * p.half_height + 1;
        p.pipelines->filter_spectra[p.parts == 1 ? 1 : 0](
            Buffer(spectra_.at(block.first_run, first), {0, p.lanes, 1}, {0, 2, p.lanes},
                   {0, height + most_rows_, spectra_.row_stride()},
                   {0, p.vectors, spectra_.run_stride()}),
            Buffer(p.taps.data(), {p.lanes, p.parts, height, p.vectors}),
            Buffer(results_, {0, p.lanes, 1}, {0, 2, pitch_}, {0, in_groups(count), 2 * pitch_},
                   {0, p.vectors, p.lanes}));
    }

    void synthesise(int count, halide_buffer_t* upcoming) const {
        const SpectralPasses& p = *passes_;
        p.transform(results_ + pitch_, -pitch_, result_slots_.data(), count, upcoming,
                    Buffer(results_ + pitch_, {0, p.lanes, 1}, {0, p.vectors, p.lanes},
                           {0, 2, -pitch_}, {0, count, 2 * pitch_}));
    }

    /// Takes the unspoilt middle of each segment.
    void keep(const Block& block, const Ring& input, Range rows) const {
        const Segments& segments = passes_->segments;
        const float doubt =
            mender_ ? mender_->doubt_in(results_, segments.length(), 2 * rows.size(), pitch_) : 0;
        std::array<Slot, most_spectral_rows> slots{};
        ring().list_slots(rows, rows, slots.data());
        for (int part = 0; part < 2; ++part) {
            const Index left = block.columns.begin + Index{part} * segments.step;
            const Range own = Range{left, left + segments.step}.within(block.columns);
            float* middle = results_ + part * pitch_ + passes_->half_width;
            if (doubt > 0)
                mender_->mend(input, own, rows, block.channel, middle, 2 * pitch_, doubt);
            for (int i = 0; i < rows.size(); ++i)
                std::copy_n(middle + result_slots_[i], own.size(),
                            ring().at(own.begin, slots[i], block.channel));
        }
    }

    /// A block's share of the caller's rows, from row `first` on.
    [[nodiscard]] Buffer lines_of(ConstView rows, int first, const Block& block) const {
        return Prefetch(rows, ring().channels(), results_)
            .from(block.columns.begin - columns().begin, first, block.channel)
            .buffer();
    }

    const SpectralPasses* passes_;
    int blocks_;
    int most_rows_;
    Spectra spectra_;
    int pitch_;       // floats from one segment of the results to the next
    float* results_;  // of one block: first their spectra, and then the segments themselves
    std::array<Slot, most_spectral_rows> result_slots_{};
    std::optional<Mender> mender_;
};

PassStage* SpectralPasses::lay_out(Arena& arena, const PassArea& area) const {
    return arena.make<SpectralStage>(arena, *this, area);
}

}  // namespace

Boxed<Passes> make_spectral_passes_for(const TapGrid& taps, Segments segments,
                                       const PassSetting& setting) {
    return Boxed<Passes>::make<SpectralPasses>(taps, setting, segments);
}

Boxed<Passes> make_spectral_passes(const Separable& taps, const PassSetting& setting) {
    const auto segments = Segments::cheapest(taps.half_width(), taps.half_height(), setting.width);
    return make_spectral_passes_for(TapGrid(taps), segments, setting);
}

}  // namespace phasorblur::detail
