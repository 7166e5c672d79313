// What the planner is asked.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>

#include "phasorblur/kernel.hpp"
#include "planner/methods.hpp"

namespace phasorblur::detail {

struct Request {
    const Kernel& kernel;
    double radius_x;
    double radius_y;
    bool exact = false;
    bool on_gpu = false;
    bool low_memory = false;  ///< Whether little memory and a short delay are worth some speed.
    Prices prices = Prices();
    int channels = 1;  ///< These two matter only to a point spread function in colour.
    bool bgr = false;
    bool least_memory = false;  ///< Whether any memory is worth much speed. It implies low_memory.

    [[nodiscard]] double longer_radius() const { return std::max(radius_x, radius_y); }
};

/// A method, its cost, and that cost weighted by the prices.
struct Offer {
    const Method* method = nullptr;
    double cost = HUGE_VAL;
    double price = HUGE_VAL;
};

/// Chooses the method with the lowest price, among the candidates that the request allows and that
/// can take taps with this footprint. There may be none. `cost_by` may give a better estimate than
/// a method's own, which sees only the footprint. No other code chooses a method.
Offer cheapest_method(const Request& request, const Methods& candidates, Footprint footprint,
                      const std::function<double(const Method&)>& cost_by = {});

/// An upper bound on the cost of the request's phasors, if they reach this far.
Offer estimate_phasors(const Request& request, int half_width, int half_height);

}  // namespace phasorblur::detail
