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

Choices choices_for(const Options& options, double radius, Thrift thrift) {
    const Pipelines& asked = pipelines_for(options.isa);
    if (thrift == Thrift::none && !options.tuning.empty() && options.device == "cpu") {
        const Choices& tuned = nearest_row(options, radius);
        if (options.isa.empty() || tuned.pipelines == &asked) return tuned;
    }
    Choices choices(asked, radius);
    if (thrift == Thrift::none || thrift == Thrift::untuned) return choices;
    choices.frugal = true;
    choices.band_rows = thrift == Thrift::lean ? 2 : 1;
    choices.strip_kib = most_strip_kib;
    if (thrift == Thrift::lean_at_full_rate) choices.prices[Prices::low_rate] = most_price;
    if (thrift == Thrift::lean_at_low_rate) choices.prices[Prices::low_rate] = least_price;
    return choices;
}

}  // namespace phasorblur::detail
