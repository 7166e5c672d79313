#include "machine/choices.hpp"

#include <algorithm>
#include <cmath>

#include "machine/instruction_sets.hpp"
#include "machine/tuning_table.hpp"

namespace phasorblur::detail {
namespace {

const Choices& nearest_row(const Options& options, double radius) {
    // A kernel costs about as much as a round one of its area.
    const double size = std::max(1.0, radius * std::sqrt(options.aspect));
    const auto distance = [&](const TuningRow& row) {
        return std::abs(std::log(row.radius / size));
    };
    const std::vector<TuningRow>& rows = TuningTable::of(options.tuning).rows;
    return std::min_element(
               rows.begin(), rows.end(),
               [&](const TuningRow& a, const TuningRow& b) { return distance(a) < distance(b); })
        ->choices;
}

}  // namespace

Choices choices_for(const Options& options, double radius, MemorySaving saving) {
    const Pipelines& asked = pipelines_for(options.isa);
    if (saving == MemorySaving::none && !options.tuning.empty() && options.device == "cpu") {
        const Choices& tuned = nearest_row(options, radius);
        if (options.isa.empty() || tuned.pipelines == &asked) return tuned;
    }
    Choices choices(asked, radius);
    if (saving == MemorySaving::none || saving == MemorySaving::untuned) return choices;
    choices.low_memory = true;
    choices.holds_tables = options.max_radius > 0;
    choices.least_memory = saving != MemorySaving::lean;
    choices.band_rows = choices.least_memory ? 1 : 2;
    choices.strip_kib = most_strip_kib;
    if (saving == MemorySaving::lean_at_full_rate) {
        choices.prices[Prices::low_rate] = most_price;
        // A huge aperture is costly at full rate, but there it is folded onto a small image.
        choices.prices[Prices::spectra] = 25;
    }
    if (saving == MemorySaving::lean_at_low_rate) choices.prices[Prices::low_rate] = least_price;
    return choices;
}

}  // namespace phasorblur::detail
