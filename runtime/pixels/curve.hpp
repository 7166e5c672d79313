// A transfer curve as the pipelines take it.
#pragma once

#include <memory>
#include <vector>

#include "phasorblur/image.hpp"

namespace phasorblur::detail {

struct Curve {
    enum class Kind { linear, srgb, other };
    /// Laid out as contract/pipelines.hpp says.
    struct Tables {
        std::vector<float> to_light;
        std::vector<float> to_value;
    };

    /// The curve that applies to a format's samples: linear, if they are signed or plain floats.
    static const std::shared_ptr<const Curve>& of(const Format& format);

    /// Not for a linear curve. Those of sRGB are made when first asked for.
    [[nodiscard]] const Tables& tables() const;

    /// A close lower bound on the light of a value from 2^-curve_octaves to 0.04.
    [[nodiscard]] double light_near_black(double value) const;

    Kind kind;
    Tables own_tables;
};

constexpr bool is_float(Sample sample) {
    return sample == Sample::f16 || sample == Sample::f32;
}

}  // namespace phasorblur::detail
