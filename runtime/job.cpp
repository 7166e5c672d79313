#include "job.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "device/device_blur.hpp"
#include "engine/strips.hpp"
#include "engine/tiles.hpp"

namespace phasorblur::detail {
namespace {

/// Twice as close as the planner's ratios, down to where a kernel is a few taps.
std::vector<double> radii_up_to(double largest) {
    constexpr double per_octave = 16;
    constexpr double smallest = 1.0 / 16;
    std::vector<double> radii = {largest};
    while (radii.back() > smallest)
        radii.push_back(largest * std::exp2(-static_cast<double>(radii.size()) / per_octave));
    radii.push_back(0);
    return radii;
}

struct Needs {
    std::size_t planning = 0;
    std::size_t tables = 0;
    std::size_t strips = 0;
};

/// The most of each that any of the radii needs, if planning fits in `bytes`.
Needs survey(const Job& job, const std::vector<double>& radii, std::size_t bytes) {
    const Block block = allocate(bytes);
    Needs most;
    for (const double radius : radii) {
        Heap heap(block.get(), bytes);
        const Heap::Scope scope(heap);
        const Scheme scheme = job.scheme_at(radius);
        most = {std::max(most.planning, heap.peak()), std::max(most.tables, heap.used()),
                std::max(most.strips, Strips::bytes(scheme))};
    }
    return most;
}

Reserve reserve_for(const Job& job) {
    const std::size_t own_strips = Strips::bytes(job.scheme);
    if (job.options.max_radius == 0) return {{}, 0, own_strips};

    std::vector<double> radii = radii_up_to(job.options.max_radius);
    constexpr std::size_t ample = std::size_t{1} << 30;
    for (std::size_t bytes = std::size_t{1} << 20;; bytes *= 4) {
        try {
            const Needs most = survey(job, radii, bytes);
            return {std::move(radii), 2 * most.tables,
                    std::max({own_strips, most.strips + most.strips / 16, 2 * most.planning})};
        } catch (const std::bad_alloc&) {
            if (bytes == ample) throw;
        }
    }
}

}  // namespace

double Reserve::nearest(double radius) const {
    return *std::min_element(radii.begin(), radii.end(), [&](double a, double b) {
        return std::abs(a - radius) < std::abs(b - radius);
    });
}

Job::Job(Kernel own_kernel, Layout own_layout, Options own_options)
    : kernel(std::move(own_kernel)),
      layout(std::move(own_layout)),
      options(std::move(own_options)),
      scheme(kernel, layout, options, options.radius),
      tile_bytes(tiles_bytes(scheme.main)) {
    options.threads = scheme.main.threads;  // The processors on offer may change later.
    reserve = reserve_for(*this);
    if (const BackEnd* back_end = back_end_for(options.device)) {
        device = std::make_shared<const DeviceBlur>(
            *back_end, scheme.main, choose_recipe(kernel, options, options.radius, {}), options);
    }
}

Scheme Job::scheme_at(double radius) const {
    return {kernel, layout, options, radius};
}

}  // namespace phasorblur::detail
