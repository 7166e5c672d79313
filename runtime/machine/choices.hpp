// What a plan may choose freely, since only speed and memory depend on it.
#pragma once

#include "contract/pipelines.hpp"
#include "phasorblur/plan.hpp"
#include "planner/request.hpp"

namespace phasorblur::detail {

/// The bounds of a tuning's values. They keep any file from asking for a plan that would take
/// hours.
inline constexpr int least_price = 10;
inline constexpr int most_price = 1000;
inline constexpr int most_strip_kib = 1 << 16;

struct Choices {
    /// Those that the pipelines were built with.
    Choices(const Pipelines& table, double radius)
        : pipelines(&table),
          band_rows(radius < 10 ? table.small_band_rows : table.band_rows),
          strip_kib(table.strip_kib) {}

    const Pipelines* pipelines;
    int band_rows;  ///< Rows of the image that go through a stage at once.
    int strip_kib;  ///< What the busy rows of a strip may fill.
    Prices prices;
    bool frugal = false;  ///< Whether to keep to the methods that need the least memory.
};

/// How much speed a plan gives up for memory. Each is tried in turn, until one fits.
enum class Thrift {
    none,
    untuned,
    lean,  ///< Frugal methods, short bands, and wide strips, which have the fewest margins.
    lean_at_full_rate,  ///< No resamplers, whose rings are large beside a small kernel's.
    lean_at_low_rate,
};
inline constexpr std::array thrifts = {Thrift::none, Thrift::untuned, Thrift::lean,
                                       Thrift::lean_at_full_rate, Thrift::lean_at_low_rate};

/// From the options' tuning, unless they ask for other pipelines than it measured. Throws Error if
/// this processor lacks those, and otherwise does not allocate.
Choices choices_for(const Options& options, double radius, Thrift thrift);

/// `radius` takes the place of the options' own.
inline Request request_for(const Kernel& kernel, const Options& options, double radius,
                           const Choices& choices) {
    return {kernel,         radius * options.aspect, radius, options.exact, options.device != "cpu",
            choices.frugal, choices.prices};
}

}  // namespace phasorblur::detail
