// What the planner is asked.
#pragma once

#include <algorithm>
#include <cmath>

#include "phasorblur/kernel.hpp"
#include "planner/methods.hpp"

namespace phasorblur::detail {

struct Request {
    const Kernel& kernel;
    double radius_x;
    double radius_y;
    bool exact = false;
    bool on_gpu = false;
    bool frugal = false;
    Prices prices = Prices();
    bool prompt = false;  ///< Whether a short delay is worth some speed.
    int channels = 1;     ///< These two matter only to a point spread function in colour.
    bool bgr = false;

    [[nodiscard]] double longer_radius() const { return std::max(radius_x, radius_y); }
    [[nodiscard]] bool allows(const Method& method) const {
        return (method.runs_on_gpus || !on_gpu) && (method.frugal || !frugal);
    }

    /// What phasors of this reach are sure to cost no more than, by the method that is cheapest at
    /// these prices.
    struct Estimate {
        double cost = HUGE_VAL;
        double price = HUGE_VAL;
    };
    [[nodiscard]] Estimate estimate(int half_width, int half_height) const {
        const int terms = 2 * static_cast<int>(kernel.definition().components.size());
        Estimate least;
        for (const Method* method : methods) {
            if (!allows(*method)) continue;
            const double cost = method->cost({terms, half_width, half_height});
            const double price = cost * prices[method->kind];
            if (price < least.price) least = {cost, price};
        }
        return least;
    }
};

}  // namespace phasorblur::detail
