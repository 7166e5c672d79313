// The forward and inverse transforms along rows, which the spectral and the Fourier passes share.
#pragma once

#include <array>

#include "engine/passes.hpp"
#include "planner/segments.hpp"

namespace phasorblur::detail {

/// The rows that go through the transforms at once. Their segments stay in L1.
inline constexpr int most_spectral_rows = 8;

/// The spectra of several rows, transposed: a run holds one vector of frequencies for every row.
/// Each row of a run is that vector's real parts, and then its imaginary parts.
struct Runs {
    [[nodiscard]] Runs from(int run, int row) const {
        return {first + Index{run} * stride + Index{row} * 2 * lanes, stride, lanes};
    }

    float* first;
    int stride;  ///< In floats, from a run to the next.
    int lanes;
};

struct RowPasses : Passes {
    RowPasses(Point half, const Pipelines& table, Segments layout);

    [[nodiscard]] Range reads(Range columns) const override;

    [[nodiscard]] Buffer twiddles() const {
        return {pipelines->twiddles[segments.transform](), {INT32_MAX}};
    }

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
};

class RowStage : public PassStage {
protected:
    /// It will synthesise at most `most_rows` at once.
    RowStage(Arena& arena, const RowPasses& passes, const PassArea& area, int most_rows);
    ~RowStage() = default;

    /// One pair of segments, in one channel.
    struct Block {
        int channel;
        Range columns;
    };
    [[nodiscard]] int blocks() const { return blocks_across_ * ring().channels(); }
    [[nodiscard]] Block block(int index) const;
    [[nodiscard]] int most_rows() const { return most_rows_; }

    /// Pads a row to whole segments with its last sample. A transform mixes all of a segment, so
    /// the padding must be finite and no brighter than the row.
    void pad_segments(const Ring& input, Slot slot) const;
    /// Where a block's first segment starts, in slot 0.
    [[nodiscard]] const float* start_of(const Block& block, const Ring& input) const {
        return input.at(block.columns.begin - passes_->half_width, 0, block.channel);
    }

    /// Makes `count` rows of segments from a filter down each run. Its taps are laid out as the
    /// pipeline takes them, with a `tap_floats` of 1 if they are real and 2 if they are complex.
    void synthesise(Runs spectra, const float* taps, int tap_floats, int height, int count,
                    halide_buffer_t* upcoming) const;

    /// The first row's segment: 0 is the real one and 1 the imaginary. The next row's is 2 ·
    /// pitch() on.
    [[nodiscard]] float* segment(int re_im) const { return segments_ + re_im * pitch_; }
    [[nodiscard]] int pitch() const { return pitch_; }
    [[nodiscard]] const Slot* segment_slots() const { return segment_slots_.data(); }
    /// The columns that a segment makes. They start half_width into it.
    [[nodiscard]] Range columns_of(const Block& block, int re_im) const;
    /// Copies the segments' valid columns to these rows of the ring.
    void store_results(const Block& block, Range rows) const;

private:
    const RowPasses* passes_;
    int blocks_across_;
    int most_rows_;
    int pitch_;
    float* segments_;  // first their spectra, and then the segments themselves
    std::array<Slot, most_spectral_rows> segment_slots_{};
};

}  // namespace phasorblur::detail
