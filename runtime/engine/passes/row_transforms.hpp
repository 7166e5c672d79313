// What the spectral and the Fourier passes share: the way from rows to their spectra and back.
#pragma once

#include <array>

#include "engine/passes.hpp"
#include "planner/segments.hpp"

namespace phasorblur::detail {

/// The rows that go through the transforms at once. Their segments stay in L1.
inline constexpr int most_spectral_rows = 8;

/// Rows' spectra, in which each vector of frequencies has a run of its rows. A row of a run is that
/// vector's real parts, and then its imaginary parts.
struct Runs {
    [[nodiscard]] Runs from(int run, int row) const {
        return {first + Index{run} * stride + Index{row} * 2 * lanes, stride, lanes};
    }

    float* first;
    int stride;  ///< In floats, from a run to the next.
    int lanes;
};

struct RowPasses : Passes {
    RowPasses(Point half, const Pipelines& table, Segments cut);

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
    int vectors;  ///< Of frequencies.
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

    /// A transform mixes all of a segment, so the last one is filled out with a harmless level.
    void fill_out(const Ring& input, Slot slot) const;
    /// Where a block's first segment starts, in slot 0.
    [[nodiscard]] const float* start_of(const Block& block, const Ring& input) const {
        return input.at(block.columns.begin - passes_->half_width, 0, block.channel);
    }

    /// Makes `count` rows of segments from a filter down each run. Its taps are laid out as the
    /// pipeline takes them, with a `parts` of 1 if they are real.
    void synthesise(Runs spectra, const float* taps, int parts, int height, int count,
                    halide_buffer_t* upcoming) const;

    /// Segment `part` of the first of those rows. The next row's lies 2 · pitch() on.
    [[nodiscard]] float* segment(int part) const { return segments_ + part * pitch_; }
    [[nodiscard]] int pitch() const { return pitch_; }
    [[nodiscard]] const Slot* segment_slots() const { return segment_slots_.data(); }
    /// The columns that a segment makes. They start half_width into it.
    [[nodiscard]] Range columns_of(const Block& block, int part) const;
    /// Copies those of the segments to these rows of the ring.
    void keep(const Block& block, Range rows) const;

private:
    const RowPasses* passes_;
    int blocks_across_;
    int most_rows_;
    int pitch_;
    float* segments_;  // first their spectra, and then the segments themselves
    std::array<Slot, most_spectral_rows> segment_slots_{};
};

}  // namespace phasorblur::detail
