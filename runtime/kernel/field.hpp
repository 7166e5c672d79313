// What makes a kernel change across the frame. runtime/field/ has the kinds that there are.
#pragma once

#include <memory>
#include <utility>

#include "phasorblur/kernel.hpp"

namespace phasorblur {
struct Options;
}

namespace phasorblur::detail {

struct Choices;
struct Plane;
struct Recipe;
struct Request;
struct StripPlan;

/// Plans reach its code only through a kernel, so a program that makes none links none of it.
class Field {
public:
    virtual ~Field() = default;

    /// Null if the kernel is the same everywhere.
    static const Field* of(const Kernel& kernel) { return kernel.field_.get(); }
    static Kernel give(Kernel kernel, std::shared_ptr<const Field> field) {
        kernel.field_ = std::move(field);
        return kernel;
    }

    /// Throws Error unless it can blur such an image.
    virtual void check(const Layout& layout, const Options& options) const = 0;
    /// Whether each colour may have taps of its own.
    [[nodiscard]] virtual bool has_colours() const { return true; }
    /// These two take the place of choose_recipe() and of StripPlan's constructor. The recipe's
    /// taps are those at the frame's centre.
    [[nodiscard]] virtual Recipe choose_recipe(const Request& request) const = 0;
    [[nodiscard]] virtual StripPlan plan_strips(const Request& request, const Recipe& recipe,
                                                const Plane& plane, const Choices& choices,
                                                int threads) const = 0;
};

}  // namespace phasorblur::detail
