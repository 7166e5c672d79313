// Takes the place of icc.cpp in a build without Little CMS.
#include "image/icc.hpp"

namespace phasorblur::image::icc {

bool available() {
    return false;
}

std::optional<Transfer> transfer_of(const std::string& /*profile*/) {
    return std::nullopt;
}

bool has_curve(const std::string& /*profile*/) {
    return false;
}

std::optional<Primaries> primaries_of(const std::string& /*profile*/) {
    return std::nullopt;
}

std::optional<std::string> make_profile(const Primaries& /*primaries*/,
                                        std::optional<double> /*gamma*/) {
    return std::nullopt;
}

}  // namespace phasorblur::image::icc
