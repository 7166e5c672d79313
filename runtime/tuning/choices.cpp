#include "tuning/choices.hpp"

#include <algorithm>
#include <cmath>

#include "machine.hpp"
#include "tuning/table.hpp"

namespace phasorblur::detail {

Choices choices_for(const Options& options, double radius) {
    if (options.half_precision) return {half_precision_pipelines(), radius};
    const Pipelines& asked = pipelines_for(options.isa);
    if (options.tuning.empty() || options.device != "cpu") return {asked, radius};

    // A kernel costs about as much as a round one of its area.
    const double size = std::max(1.0, radius * std::sqrt(options.aspect));
    const auto distance = [&](const TuningRow& row) {
        return std::abs(std::log(row.radius / size));
    };
    const std::vector<TuningRow>& rows = TuningTable::of(options.tuning).rows;
    const Choices& nearest =
        std::min_element(rows.begin(), rows.end(), [&](const TuningRow& a, const TuningRow& b) {
            return distance(a) < distance(b);
        })->choices;
    return options.isa.empty() || nearest.pipelines == &asked ? nearest : Choices(asked, radius);
}

}  // namespace phasorblur::detail
