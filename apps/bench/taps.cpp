#include <algorithm>
#include <random>

#include "peers.hpp"

namespace phasorblur::bench {
namespace {

Kernel random_psf(int half) {
    Plane taps{2 * half + 1, 2 * half + 1};
    std::mt19937 random(2);
    for (float& tap : taps.samples) tap = std::generate_canonical<float, 24>(random);
    return Kernel::psf({taps.width, taps.height}, ConstView::planar(taps.samples.data(), taps.width,
                                                                    taps.height, Sample::f32));
}

}  // namespace

Subject subject_named(const std::string& name, double radius) {
    if (name == "psf") return {random_psf(static_cast<int>(radius)), 0};
    return {name == "circle"     ? Kernel::aperture()
            : name == "hexagon"  ? Kernel::aperture({6})
            : name == "pentagon" ? Kernel::aperture({5, 17})
            : name == "hard"     ? Kernel::aperture({0, 0, 0, 0})
                                 : Kernel::disc(),
            radius};
}

Plane taps_of(const Subject& subject) {
    // An aperture's exact tails would burden the peers with taps that a default plan leaves out.
    const bool exact = subject.kernel.kind() == Kernel::Kind::phasors;
    const Options options{subject.radius, 1, Border::zero, exact};
    const Point halo = Plan(subject.kernel, {1 << 13, 1 << 13}, options).halo();
    const int reach = std::max(halo.x, halo.y);
    Plane point{2 * reach + 1, 2 * reach + 1};
    point.samples[point.samples.size() / 2] = 1;
    const View view = View::planar(point.samples.data(), point.width, point.height, Sample::f32);
    Plan(subject.kernel, {point.width, point.height}, options).run(view, view);

    const auto at = [&](int x, int y) {
        return point.samples[(reach + y) * point.width + reach + x];
    };
    const float faint =
        exact ? 0 : 1e-3F * *std::max_element(point.samples.begin(), point.samples.end());
    int half = 0;
    for (int y = -reach; y <= reach; ++y) {
        for (int x = -reach; x <= reach; ++x) {
            if (std::abs(at(x, y)) > faint) half = std::max({half, std::abs(x), std::abs(y)});
        }
    }
    Plane taps{2 * half + 1, 2 * half + 1};
    for (int i = 0; i < taps.width * taps.height; ++i)
        taps.samples[i] = at(half - i % taps.width, half - i / taps.width);
    return taps;
}

}  // namespace phasorblur::bench
