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

/// Under this radius in pixels, Pipelines::small_band_rows applies.
inline constexpr double small_radius = 10;

struct Choices {
    /// The defaults that the pipelines were built with.
    Choices(const Pipelines& table, double radius)
        : pipelines(&table),
          band_rows(radius < small_radius ? table.small_band_rows : table.band_rows),
          strip_kib(table.strip_kib) {}

    const Pipelines* pipelines;
    int band_rows;  ///< Rows of the image that go through a stage at once.
    int strip_kib;  ///< The cache budget for the rows that a strip has in use.
    Prices prices;
    bool low_memory = false;    ///< Whether to keep to the methods that need the least memory.
    bool least_memory = false;  ///< As in Request.
    bool holds_tables =
        false;  ///< Whether a stream plans again, so that its tables are in its memory.
};

/// How much speed a plan gives up for memory. Each is tried in turn, until one fits.
enum class MemorySaving {
    none,
    untuned,
    lean,  ///< Low-memory methods, short bands, and wide strips, which have the fewest margins.
    lean_at_full_rate,  ///< No resamplers, whose rings are large beside a small kernel's.
    lean_at_low_rate,
};
inline constexpr std::array memory_savings = {MemorySaving::none, MemorySaving::untuned,
                                              MemorySaving::lean, MemorySaving::lean_at_full_rate,
                                              MemorySaving::lean_at_low_rate};

/// From the options' tuning, unless they ask for other pipelines than it measured. Throws Error if
/// this processor lacks those, and otherwise does not allocate.
Choices choices_for(const Options& options, double radius, MemorySaving saving);

/// `radius` takes the place of the options' own.
inline Request request_for(const Kernel& kernel, const Options& options, double radius,
                           const Choices& choices) {
    Request request{kernel,        radius * options.aspect, radius,
                    options.exact, options.device != "cpu", choices.low_memory,
                    choices.prices};
    request.least_memory = choices.least_memory;
    return request;
}

}  // namespace phasorblur::detail
