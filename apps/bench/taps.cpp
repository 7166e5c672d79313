#include <complex>

#include "peers.hpp"

namespace phasorblur::bench {

Plane taps_of(const Kernel& kernel, double radius) {
    const auto lines = kernel.taps(radius);
    const int half = static_cast<int>(lines[0].size()) - 1;
    Plane taps{2 * half + 1, 2 * half + 1};
    double sum = 0;
    for (int i = 0; i < taps.width * taps.height; ++i) {
        double tap = 0;
        for (std::size_t k = 0; k < lines.size(); ++k) {
            const Component& component = kernel.definition().components[k];
            tap += (std::complex(component.cos, -component.sin) *
                    lines[k][std::abs(i % taps.width - half)] *
                    lines[k][std::abs(i / taps.width - half)])
                       .real();
        }
        taps.samples[i] = static_cast<float>(tap);
        sum += tap;
    }
    for (float& tap : taps.samples) tap = static_cast<float>(tap / sum);
    return taps;
}

}  // namespace phasorblur::bench
