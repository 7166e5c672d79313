// What a scene and a portrait share in guessing at what an outline hides.
#pragma once

#include "generators/generator.hpp"

namespace phasorblur::generators {

/// How much a pixel's far part, whose light is behind(channel), says of what lies beside it. A
/// small bright light says little.
template <typename Behind>
Expr trust_in(const Behind& behind, const Expr& share, const Expr& colours, const Expr& white) {
    const auto colour = [&](int i) { return abs(behind(min(i, colours - 1))); };
    return white / (white + max(colour(0), colour(1), colour(2)) / max(share, 0.1F));
}

}  // namespace phasorblur::generators
