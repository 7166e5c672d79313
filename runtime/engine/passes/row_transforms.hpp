// The forward and inverse transforms along rows, which the spectral and the Fourier passes share.
#pragma once

#include <array>
#include <optional>

#include "engine/passes/spikes.hpp"
#include "planner/segments.hpp"

namespace phasorblur::detail {

/// The rows that go through the transforms at once. Their segments stay in L1.
inline constexpr int most_spectral_rows = mended_rows;

/// The spectra of several rows, transposed: a run holds one vector of frequencies for every row.
/// Each row of a run is that vector's real parts, and then its imaginary parts.
struct Runs {
    [[nodiscard]] Runs from(int run, int row) const {
        return {first + Index{run} * stride + Index{row} * 2 * apart, stride, apart};
    }

    float* first;
    int stride;  ///< In floats, from a run to the next.
    int apart;   ///< The same, from real parts to imaginary parts, and from those to the next row.
};

struct RowPasses : Passes {
    RowPasses(const TapGrid& grid, Point half, const PassSetting& setting, Segments layout);

    [[nodiscard]] Range reads(Range columns) const override;

    /// The transforms of `count` rows, whose imaginary parts lie `apart` floats after the real.
    void transform(const float* first, int apart, const Slot* slots, int count,
                   halide_buffer_t* upcoming, Runs spectra) const;
    /// The spectrum of the kernel's row j times `gain`. It also undoes the row transforms' own
    /// gain.
    void transform(const TapGrid& grid, int j, int channel, float gain, Runs spectrum) const;

    const Pipelines* pipelines;
    Segments segments;
    int lanes;
    int vectors;  ///< The SIMD vectors in one row's spectrum.
    int radix;    ///< The index of the transforms' first radix.
    const float* twiddles;
    bool wide_range;
    bool low_memory;
    /// Only if the plane has a wide range, and there is memory to spare.
    std::optional<Spikes::Table> spike_light;
};

class RowStage : public PassStage {
protected:
    /// It takes `most_inputs` rows at once, and makes at most `most_rows`.
    RowStage(Arena& arena, const RowPasses& passes, const PassArea& area, int most_inputs,
             int most_rows);
    ~RowStage() = default;

    /// One pair of segments, in one channel.
    struct Block {
        int index;
        int channel;
        Range columns;
    };
    [[nodiscard]] int blocks() const { return blocks_across_ * ring().channels(); }
    [[nodiscard]] Block block(int index) const;
    [[nodiscard]] int most_rows() const { return most_rows_; }
    /// Empty if the passes revisit no rows.
    [[nodiscard]] const RecentRows& recent() const { return recent_; }

    void forget_rows() override;
    /// Takes the next input rows, and pads them to whole segments with their last sample. A
    /// transform mixes all of a segment, so the padding must be finite and no brighter than the
    /// row.
    void receive(const Ring& input, const Slot* slots, Range rows) const;
    [[nodiscard]] Peaks peaks_of(const Block& block, const Ring& input, const Slot* slots,
                                 int count) const {
        return {*passes_->pipelines, start_of(block, input),
                passes_->block + 2 * passes_->half_width, slots, count};
    }
    /// Chooses a block's spikes in those rows. The passes must have `spike_light`.
    void find_spikes(const Block& block, const Ring& input, const Slot* slots, Range rows,
                     const Peaks& peaks) const {
        spikes_[block.index].find(peaks, start_of(block, input), slots, rows);
    }

    /// Where a block's first segment starts, in slot 0.
    [[nodiscard]] float* start_of(const Block& block, const Ring& input) const {
        return input.at(block.columns.begin - passes_->half_width, 0, block.channel);
    }
    /// The spectra of a block's rows, without their spikes. They are one row, or came together.
    void analyse(const Block& block, const Ring& input, const Slot* slots, Range rows,
                 halide_buffer_t* upcoming, Runs spectra) const;
    /// Makes `count` rows of segments from their spectra, which may lie in the segments themselves.
    void synthesise(Runs spectra, int count, halide_buffer_t* upcoming) const;

    /// The first row's segment: 0 is the real one and 1 the imaginary. The next row's is 2 ·
    /// pitch() on.
    [[nodiscard]] float* segment(int re_im) const { return segments_ + re_im * pitch_; }
    [[nodiscard]] int pitch() const { return pitch_; }
    /// The valid part of the segments, when they hold these rows. It starts half_width into them.
    [[nodiscard]] Results results_of(const Block& block, int re_im, Range rows) const;
    void add_spikes(const Block& block, Range rows) const;
    /// Copies the results to the ring.
    void store_results(const Block& block, Range rows) const;

private:
    const RowPasses* passes_;
    int blocks_across_;
    int most_rows_;
    int pitch_;
    float* segments_;
    RecentRows recent_;
    Span<Spikes> spikes_;  // of each block, or none
};

}  // namespace phasorblur::detail
