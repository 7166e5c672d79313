// The pictures that the benchmark blurs.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "peers.hpp"

namespace phasorblur::bench {

/// One picture, both as a plane of light and as 8-bit RGB.
struct Content {
    std::string name;
    Plane light;
    std::vector<std::uint8_t> codes = std::vector<std::uint8_t>(3 * light.samples.size());
};

/// "noise", "stars", or else the path of a picture, which is cropped or repeated to this size.
Content content_named(const std::string& name, int width, int height);

}  // namespace phasorblur::bench
