// The benchmark's picture.
#pragma once

#include <string>
#include <vector>

namespace phasorblur::bench {

struct Series {
    const char* name;  ///< Needs no escaping.
    const char* colour;
    std::vector<double> nanoseconds;
};

/// Time a sample against radius, on logarithmic axes, as SVG.
std::string plot(const std::vector<double>& radii, const std::vector<Series>& series);

}  // namespace phasorblur::bench
