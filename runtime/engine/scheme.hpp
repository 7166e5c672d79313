// How a plan blurs at one radius.
#pragma once

#include <optional>

#include "engine/blueprint.hpp"

namespace phasorblur::detail {

/// One blueprint; or two, where the planes of a YUV frame are filtered as they are stored.
struct Scheme {
    /// The arguments have been checked. `radius` takes the place of the options' own.
    Scheme(const Kernel& kernel, const Layout& layout, const Options& options, double radius);

    // These are in the image's own pixels.
    [[nodiscard]] Point halo() const;
    [[nodiscard]] int delay_rows() const;
    [[nodiscard]] double error() const;

    Blueprint main;
    std::optional<Blueprint> chroma;  ///< If there is one, `main` is for luma alone.
};

}  // namespace phasorblur::detail
