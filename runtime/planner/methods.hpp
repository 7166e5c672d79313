// The ways to convolve, as the planner sees them. Each has a file in methods/, and another in
// engine/passes/ that runs it.
#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include "planner/recipe.hpp"

namespace phasorblur::detail {

class Fit;

/// All that is known of some taps before they are worked out.
struct Outline {
    int terms;
    int half_width;
    int half_height;
};

/// A cost is for each sample that the passes see. Its unit is the time of one multiply-add at the
/// processor's peak; only ratios matter.
struct Method {
    const char* name;  ///< In tuning files and in explain().
    bool runs_on_gpus;
    bool frugal;  ///< Whether its only memory is one ring of the kernel's height.
    /// The most that any taps of this outline cost; infinite if it cannot take them.
    double (*estimate)(Outline outline);
    double (*cost)(const Separable& taps);
    /// The fitted taps, simplified as far as the tolerance allows; nothing if they do not suit it.
    std::optional<Recipe> (*propose)(const Fit& fit);
};

extern const Method phasor_method;
extern const Method spectral_method;

inline constexpr std::array methods = {&phasor_method, &spectral_method};

/// What a unit of cost is worth in each kind of recipe, in per cent. The kinds are the methods at
/// full rate, and then any method at a low rate.
class Prices {
public:
    static constexpr int low_rate = methods.size();
    static constexpr int kinds = low_rate + 1;

    explicit Prices(int each = 100) { prices_.fill(each); }

    static const char* name_of(int kind) {
        return kind == low_rate ? "low_rate" : methods[kind]->name;
    }
    static int kind_of(const Method* method) {
        return static_cast<int>(std::find(methods.begin(), methods.end(), method) -
                                methods.begin());
    }
    static int kind_of(const Recipe& recipe) {
        return recipe.multirate() ? low_rate : kind_of(recipe.method);
    }

    int& operator[](int kind) { return prices_[kind]; }
    int operator[](int kind) const { return prices_[kind]; }

private:
    std::array<int, kinds> prices_{};
};

}  // namespace phasorblur::detail
