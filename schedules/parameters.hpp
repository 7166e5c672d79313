// The numbers in a schedule that depend on the processor.
#pragma once

#include <string>

namespace phasorblur::schedules {

/// Read from a file of `name = value` lines, in which `#` starts a comment. Widths are in vectors.
/// Any values that parse give correct pipelines; but for term_bits, only the speed changes.
struct Parameters {
    int lanes = 0;  ///< Floats in a vector.

    int term_bits = 32;      ///< 16 computes the phasor passes in half precision, and less exactly.
    int sweep_terms = 0;     ///< The most terms in one call of the phasor passes.
    int term_registers = 0;  ///< Vectors that may hold the terms and the mixed rows.
    int tap_unroll = 0;      ///< Horizontal taps in one turn of the loop.
    int mixed_rows = 0;      ///< Vertical taps whose sums are in flight at once.

    int box_width = 0;  ///< The register block of the box passes…
    int box_rows = 0;   ///< …and how many of the kernel's rows share its loads.

    int resample_width = 0;  ///< The register block of the vertical resampler…
    int resample_rows = 0;   ///< …and its height.
    int column_block = 0;    ///< Outputs that share their inputs in the horizontal resampler.

    int column_rows = 0;  ///< Rows that share its weights.

    int pixel_width = 0;  ///< Vectors converted in one turn of the loop.

    /// Throws std::invalid_argument for a name that is unknown or missing, or an illegal value.
    static Parameters parse(const std::string& text);
};

}  // namespace phasorblur::schedules
