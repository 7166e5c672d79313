#pragma once

#include <string>

#include "phasorblur/error.hpp"
#include "text.hpp"

namespace phasorblur::design {

/// Refuses NaN too.
inline void check_range(const std::string& name, double value, double least, double most) {
    if (value >= least && value <= most) return;
    throw Error(Error::Code::invalid_argument, name + " is " + rounded_text(value, 10) +
                                                   ", but must be from " + rounded_text(least) +
                                                   " to " + rounded_text(most));
}

}  // namespace phasorblur::design
