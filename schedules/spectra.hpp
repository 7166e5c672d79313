// How the spectral and the Fourier passes run on processors with vector registers.
#pragma once

#include <Halide.h>

#include <vector>

#include "schedules/cpu.hpp"

namespace phasorblur::schedules {

/// A butterfly's input or output, the real or imaginary part, and a vector's place in a row.
inline const Halide::Var leg{"leg"}, part{"part"}, vector{"vector"};

/// Where a transform's first pass puts its runs of four. AVX2 shuffles quickly only within each
/// half of a vector, which leaves every eight runs in the order 0 4 1 5 2 6 3 7.
class RunOrder {
public:
    explicit RunOrder(int lanes) : halves_(lanes == 8) {}

    template <typename Number>
    [[nodiscard]] Number place_of(const Number& run) const {
        return halves_ ? run / 8 * 8 + run % 4 * 2 + run / 4 % 2 : run;
    }
    template <typename Number>
    [[nodiscard]] Number run_at(const Number& place) const {
        return halves_ ? place / 8 * 8 + place % 2 * 4 + place / 2 % 4 : place;
    }

private:
    bool halves_;
};

struct FourierPass {
    int radix;
    int stride;
    Halide::Func legs, sums;  ///< The butterflies' inputs and outputs: (x, leg, part, vector, y).
    Halide::Func runs;        ///< The first pass's outputs, interleaved: (x, vector, part, y).
};
/// `last` runs over the last pass's legs and vectors, which the output stores.
void schedule_transform(std::vector<FourierPass> passes, Halide::Func output,
                        const Halide::RDom& last, int length, const Parameters& parameters);

/// Both are indexed (x, part, y, vector).
void schedule_filter(Halide::Func sum, const Halide::RVar& tap, Halide::Func filtered, bool even,
                     const Parameters& parameters);

void schedule_extremes(Halide::Func partial, Halide::Func overall, const Halide::RVar& lane,
                       Halide::Func sizes);

void schedule_column_pass(Halide::Func run);
void schedule_sifting(Halide::Func output, const Parameters& parameters);

struct Mending {
    Halide::Func faintest, doubtful;  ///< Of a tile's results: in each lane, and in any.
    Halide::Func brightest, lit;      ///< The same, of a row's samples.
    Halide::Func sum, mended;
    Halide::RVar lane, tap_column, tap_row;
};
void schedule_mend(Mending stages);

}  // namespace phasorblur::schedules
