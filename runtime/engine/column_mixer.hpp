// Changes the rate along a band's rows.
#pragma once

#include "base/heap.hpp"
#include "contract/pipelines.hpp"
#include "engine/ring.hpp"
#include "planner/resampler.hpp"

namespace phasorblur::detail {

/// A resampler as the banded matrix that the pipeline takes. Its outputs come in blocks, counted
/// from the image's own column 0, and the blocks' weights repeat after a few phases.
class ColumnTable {
public:
    enum class Direction { decimate, interpolate };
    ColumnTable(const Resampler& resampler, Direction direction, int block);

    /// The whole blocks and granules that cover `outputs`.
    [[nodiscard]] Range writes(Range outputs) const;
    /// The inputs that the pipeline reads to make those.
    [[nodiscard]] Range reads(Range outputs) const;

private:
    friend class ColumnMixer;
    [[nodiscard]] int phases() const { return static_cast<int>(firsts_.size()); }
    [[nodiscard]] Index first_input(Index block) const;

    int block_;
    int run_ = 0;           // inputs that each block reads
    Index advance_ = 0;     // inputs in one period of the phases
    Vector<Index> firsts_;  // the first input of each phase
    Vector<float> weights_;
};

class ColumnMixer {
public:
    ColumnMixer(Arena& arena, const ColumnTable& table, const Pipelines& pipelines, Range outputs);

    /// The columns that mix() writes.
    [[nodiscard]] Range outputs() const { return outputs_; }

    [[nodiscard]] const Pipelines& pipelines() const { return *pipelines_; }

    void start() const;
    /// Both lists hold a whole band of slots.
    void mix(const Ring& input, const Slot* from, const Ring& output, const Slot* to) const;

private:
    const ColumnTable* table_;
    const Pipelines* pipelines_;
    Range outputs_;
    Index origin_;  // the first input column
    int blocks_;
    std::int32_t* firsts_;
    std::int32_t* phases_;
};

}  // namespace phasorblur::detail
