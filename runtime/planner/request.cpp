#include "planner/request.hpp"

namespace phasorblur::detail {

Offer cheapest_method(const Request& request, const Methods& candidates, Footprint footprint,
                      const std::function<double(const Method&)>& cost_by) {
    Offer best;
    for (const Method* method : candidates) {
        // No method for a grid has low memory, so grids are exempt.
        const bool too_large = request.low_memory && !method->low_memory && footprint.terms > 0;
        if (too_large || (request.on_gpu && !method->runs_on_gpus)) continue;
        double cost = method->cost(footprint);
        if (cost_by && cost != HUGE_VAL) cost = cost_by(*method);
        const double price =
            cost * request.prices[method->kind] * (request.low_memory ? method->delay_penalty : 1);
        if (price < best.price) best = {method, cost, price};
    }
    return best;
}

Offer estimate_phasors(const Request& request, int half_width, int half_height) {
    const int terms = 2 * static_cast<int>(request.kernel.definition().components.size());
    return cheapest_method(request, methods_for_phasors, {terms, half_width, half_height});
}

}  // namespace phasorblur::detail
