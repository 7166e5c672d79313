// How the pipelines run on processors with vector registers.
//
// None of them threads, allocates or has edge code: the runtime calls them on bands of padded rows
// that stay in cache, so a schedule's whole job is to keep the arithmetic in registers.
#pragma once

#include <Halide.h>

#include "schedules/parameters.hpp"

namespace phasorblur::schedules {

/// The variables that all pipelines share: column, row, channel.
inline const Halide::Var x{"x"}, y{"y"}, c{"c"};

struct PhasorPasses {
    int terms;
    Halide::Func term, mixed, sums;               ///< term and mixed are indexed (x, index, y, c).
    Halide::RVar tap, mixed_term;                 ///< What term and mixed sum over.
    Halide::RVar side, member, group, kind, row;  ///< What sums runs over.
};
void schedule_passes(PhasorPasses stages, const Parameters& parameters);

struct DirectPasses {
    Halide::Func weights, column, output;  ///< column is indexed (x, index, y, c).
    Halide::RVar row;                      ///< What output runs over.
};
void schedule_passes(DirectPasses stages, const Parameters& parameters);

/// A small matrix product: output stores total, which sums over tap.
struct Resampler {
    Halide::Func total, output;
    Halide::RVar tap, row;
};
void schedule_rows(Resampler stages, const Halide::RVar& group, Halide::Func sample,
                   Halide::Func zero, const Parameters& parameters);
void schedule_columns(Resampler stages, const Parameters& parameters);

/// From the caller's pixels to planes. Rows are at least a granule wide.
struct Decoding {
    Halide::Func light;                      ///< A block: its values, and which were not finite.
    Halide::Func planes, found, non_finite;  ///< found is non_finite for each lane.
    Halide::RVar column, channel, block;     ///< What planes and found run over.
    Halide::RVar lane;                       ///< What non_finite sums over.
};
void schedule_decoding(Decoding stages);

/// And back, by way of `light`.
void schedule_encoding(Halide::Func pixels, Halide::Func light, int block);

/// The columns in so many vectors, but no more than a tile has.
int within_tile(int vectors, const Parameters& parameters);

/// Planes changed in place, with `shared` computed once for all channels. Rows are whole tiles.
void schedule_in_place(const Halide::Func& output, const std::vector<Halide::Func>& shared,
                       const Parameters& parameters, int vectors = 1);

/// The same, for the short steps of a conversion, such as alpha and dither.
void schedule_weights(const Halide::Func& output, const std::vector<Halide::Func>& shared,
                      const Parameters& p);

/// The same, for conversions that work out a transfer curve. Rows are whole granules.
void schedule_colours(const Halide::Func& output, const std::vector<Halide::Func>& shared,
                      const Parameters& p);

/// A sum along a row of any length, kept in `partial` as one sum for each lane.
void schedule_count(Halide::Func partial, Halide::Func total);

}  // namespace phasorblur::schedules
