// The numbers in a schedule that depend on the processor.
#pragma once

#include <string>

namespace phasorblur::schedules {

/// Who schedules a pipeline: cpu.cpp, or one of Halide's autoschedulers.
enum class Scheduler { manual, adams2019, mullapudi2016 };

/// Read from a file of `name = value` lines, in which `#` starts a comment. Widths are in vectors.
/// Any values that parse give correct pipelines: only speed and memory change.
struct Parameters {
    int lanes = 0;  ///< Floats in a vector.

    int sweep_terms = 0;     ///< The most terms in one call of the phasor passes.
    int term_registers = 0;  ///< Vectors that may hold the terms and the mixed rows.
    int tap_unroll = 0;      ///< Horizontal taps in one iteration of the loop.
    int mixed_rows = 0;      ///< Vertical taps whose sums are in flight at once.

    int direct_width = 0;    ///< Vectors that share each tap of the direct passes.
    int direct_stretch = 0;  ///< Columns whose sums wait in L1 at once.

    int filter_rows = 0;   ///< Rows of the spectral passes whose sums are in registers at once.
    int filter_parts = 0;  ///< 2 if their real and imaginary sums are there together, or else 1.
    /// Pairs of taps in one iteration, where mirrored rows are added before they are multiplied.
    /// That pays if additions have pipes of their own. With 0 nothing is folded.
    int folded_taps = 0;
    /// 1 if the filter prefetches the caller's rows, and 0 if the transforms do. The filter takes
    /// longer, which gives memory more time, but its own loads may crowd the prefetches out.
    int prefetch_in_filter = 0;
    int prefetch_spectra = 0;  ///< 1 if folded taps prefetch the next frequencies into L1.

    int resample_width = 0;    ///< The register block of the vertical resampler…
    int resample_rows = 0;     ///< …and its height.
    int resample_stretch = 0;  ///< The columns of its rows that stay in L1 at once.
    int column_block = 0;      ///< Outputs that share their inputs in the horizontal resampler.
    int column_rows = 0;       ///< Rows that share its weights.
    int column_unroll = 0;     ///< Its taps in one iteration of the loop.

    int pixel_width = 0;   ///< Vectors that are decoded in one iteration of the loop…
    int encode_width = 0;  ///< …encoded…
    int colour_width = 0;  ///< …taken through the sRGB curve or a YUV matrix…
    int weight_width = 0;  ///< …and taken through a table, alpha, highlights or dither.

    int convolve_width = 0;  ///< Vectors that share each tap of a layer's blur.
    int layer_width = 0;     ///< Vectors of a layer that are cut out or composited at once.
    int matte_width = 0;     ///< Vectors that are matted at once.

    int packing_width = 0;  ///< In live mode: vectors' worth of samples to or from codes at once.
    int bin_width = 0;      ///< Vectors of cells whose mean light is found at once.
    int chain_width = 0;    ///< Vectors that go back through the curve at once.
    int merge_columns = 0;  ///< Codes that are enlarged and merged at once.

    int band_rows = 0;        ///< Rows of the image that go through a stage at once…
    int small_band_rows = 0;  ///< …and the same under radius 10, where a band reuses few sums.
    int strip_kib = 0;        ///< The L2 budget for the rows that a strip has in use.
    int prefetch_rows = 0;    ///< How far conversion looks ahead. With 0 nothing is prefetched.

    Scheduler phasor_scheduler = Scheduler::manual;
    Scheduler resample_scheduler = Scheduler::manual;

    [[nodiscard]] bool all_manual() const;

    /// Throws std::invalid_argument for a name that is unknown or missing, or an illegal value.
    static Parameters parse(const std::string& text);
    /// For the tuner, a line for each parameter: its name, the stage that it affects, its value in
    /// `text`, and its legal values.
    static std::string describe(const std::string& text);
};

}  // namespace phasorblur::schedules
