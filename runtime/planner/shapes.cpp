#include "planner/shapes.hpp"

#include <cmath>
#include <optional>
#include <utility>

#include "base/checks.hpp"
#include "kernel/drawing.hpp"
#include "planner/grid_error.hpp"
#include "planner/low_rate.hpp"
#include "planner/request.hpp"

namespace phasorblur::detail {
namespace {

/// Relative to the exact taps' peak. Truncating the tails uses up to `tail_error` of it.
constexpr double most_shape_error = 0.01;
constexpr double tail_error = 0.002;

constexpr int farthest_tap = max_psf_size / 2;

Recipe recipe_with(TapGrid grid, Resampler across, Resampler down, double error,
                   const Request& request) {
    Recipe recipe{nullptr, std::move(across), std::move(down), std::move(grid), error};
    const Footprint footprint = Footprint::of(recipe.taps);
    recipe.method = cheapest_method(request, methods_for_grids, footprint).method;
    if (request.least_memory && recipe.method != &direct_method) recipe.method = &leanest_method;
    if (request.low_memory) return recipe;
    const Method* fastest = cheapest_method(request, methods_for_tiles, footprint).method;
    if (fastest != recipe.method) recipe.method_for_tiles = fastest;
    return recipe;
}

/// In colour, alpha takes the mean of the three.
TapGrid psf_taps(const Picture& psf, const Request& request) {
    const Point centre{psf.width / 2, psf.height / 2};
    TapGrid grid(centre, psf.channels > 1 ? request.channels : 1);
    for (int c = 0; c < psf.channels; ++c) {
        const int channel = request.bgr ? psf.channels - 1 - c : c;
        for (int y = 0; y < psf.height; ++y) {
            for (int x = 0; x < psf.width; ++x) {
                const Point at{centre.x - x, centre.y - y};
                grid.at(at.x, at.y, channel) = psf.at(x, y, c);
                if (grid.channels() > 3) grid.at(at.x, at.y, 3) += psf.at(x, y, c) / 3;
            }
        }
    }
    return grid.trimmed();
}

/// At a low rate the resamplers do some of an aperture's softening, and the taps do the rest. So
/// nothing has a negative lobe, and the softer the aperture, the lower the rate.
class ApertureSearch {
public:
    ApertureSearch(const Shape& shape, const Request& request) : shape_(shape), request_(request) {}

    [[nodiscard]] Recipe run() const {
        const Resampler copy({}, {});
        const Drawing whole = drawing(copy, copy);
        const double to_beat = cost_of(whole);
        // Start at one sample per sigma, the least that any shape allows, and raise the rate until
        // it passes.
        constexpr double growth = 1.12;  // about one rung
        for (double samples = 1; !request_.exact; samples *= growth) {
            const Resampler across(ratio_for(request_.radius_x, samples), short_window);
            const Resampler down(ratio_for(request_.radius_y, samples), short_window);
            if (across.taps() == 1 && down.taps() == 1) break;
            const Drawing low = drawing(across, down);
            const double cost = cost_at_low_rate(cost_of(low), across.ratio().value(),
                                                 down.ratio().value(), short_window.taps);
            if (!(cost * request_.prices[Prices::low_rate] <
                  to_beat * request_.prices[Prices::spectra]))
                break;
            TapGrid taps = low.taps();
            if (const double error = error_of(taps, across, down); error <= most_shape_error)
                return recipe_with(std::move(taps), across, down, error, request_);
        }
        if (to_beat == HUGE_VAL) refuse_size(whole);
        return recipe_with(whole.taps(), copy, copy, request_.exact ? 0 : tail_error, request_);
    }

private:
    /// The variance of the softening plus that of a pixel's own width, in square pixels.
    [[nodiscard]] double variance_at(double radius) const {
        return std::pow(shape_.sigma() * radius, 2) + 1.0 / 12;
    }

    [[nodiscard]] Ratio ratio_for(double radius, double samples) const {
        return Ratio::at(Ratio::highest_rung_within(std::sqrt(variance_at(radius)) / samples));
    }

    /// For taps `step` pixels apart, when something else adds the variance `given`, in square taps.
    [[nodiscard]] Scale scale_for(double radius, double step, double given) const {
        if (step == 1) return {radius, shape_.sigma() * radius};
        const double left = variance_at(radius) / (step * step) - given - 1.0 / 12;
        return {radius / step, std::sqrt(std::max(left, 0.0))};
    }

    [[nodiscard]] Drawing drawing(const Resampler& across, const Resampler& down) const {
        return {shape_, scale_for(request_.radius_x, across.ratio().value(), 2 * across.variance()),
                scale_for(request_.radius_y, down.ratio().value(), 2 * down.variance()),
                request_.exact};
    }

    /// An estimate made before the taps are drawn. It assumes that they are symmetric only left to
    /// right.
    [[nodiscard]] double cost_of(const Drawing& drawing) const {
        const Offset reach = drawing.reach();
        if (std::max(reach.x, reach.y) > farthest_tap) return HUGE_VAL;
        const Footprint footprint{0, static_cast<int>(reach.x), static_cast<int>(reach.y), true,
                                  false};
        return cheapest_method(request_, methods_for_grids, footprint).cost;
    }

    /// Measures the error on a scale model with few pixels to a sample, so that it costs the same
    /// at any radius.
    [[nodiscard]] double error_of(const TapGrid& low, const Resampler& across,
                                  const Resampler& down) const {
        const int most_pixels = std::max(low.width(), low.height()) > 400 ? 2 : 4;
        const auto model_of = [&](const Resampler& real) {
            return real.ratio().value() > most_pixels ? Resampler({most_pixels, 1}, short_window)
                                                      : real;
        };
        const Resampler x = model_of(across);
        const Resampler y = model_of(down);
        const Drawing exact{
            shape_, scale_for(request_.radius_x, across.ratio().value() / x.ratio().value(), 0),
            scale_for(request_.radius_y, down.ratio().value() / y.ratio().value(), 0), true};
        constexpr double safety_factor = 1.2;  // for the positions that are not examined
        return safety_factor * largest_error(low, exact.taps(), x, y);
    }

    [[noreturn]] void refuse_size(const Drawing& whole) const {
        const double reach = std::max(whole.reach().x, whole.reach().y);
        refuse("at radius " + to_text(request_.radius_y) + " the aperture reaches " +
               to_text(reach) + " pixels, but " +
               (request_.exact ? "an exact one" : "one with so little softness") +
               " may reach at most " + to_text(farthest_tap));
    }

    const Shape& shape_;
    const Request& request_;
};

Recipe recipe_for_shape(const Shape& shape, const Request& request) {
    if (shape.kind == Kernel::Kind::aperture) return ApertureSearch(shape, request).run();
    const Resampler copy({}, {});
    return recipe_with(psf_taps(shape.picture, request), copy, copy, 0, request);
}

}  // namespace

Kernel kernel_of(Shape shape) {
    shape.choose_recipe = recipe_for_shape;
    return std::move(shape).into_kernel();
}

}  // namespace phasorblur::detail
