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
    bool frugal = false;  ///< Whether little memory and a short delay are worth some speed.
    Prices prices = Prices();
    int channels = 1;  ///< These two matter only to a point spread function in colour.
    bool bgr = false;

    [[nodiscard]] double longer_radius() const { return std::max(radius_x, radius_y); }
};

/// A method, what it costs, and what that is worth.
struct Offer {
    const Method* method = nullptr;
    double cost = HUGE_VAL;
    double price = HUGE_VAL;
};

/// The one place where a method is chosen: that of the least price, among the candidates that the
/// request allows and that can take taps of this outline. There may be none. `cost_by` may give a
/// better estimate than a method's own, which goes by the outline alone.
Offer cheapest_method(const Request& request, const Methods& candidates, Outline outline,
                      const std::function<double(const Method&)>& cost_by = {});

/// What the request's phasors are sure to cost no more than, if they reach this far.
Offer estimate_phasors(const Request& request, int half_width, int half_height);

}  // namespace phasorblur::detail
