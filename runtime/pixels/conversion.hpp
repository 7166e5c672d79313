// What is done to a pixel on its way to light and back. Processors and GPUs both follow it.
#pragma once

#include "phasorblur/image.hpp"
#include "pixels/curve.hpp"

namespace phasorblur::detail {

inline const Format& output_format_of(const Layout& layout) {
    return layout.output_format ? *layout.output_format : layout.format;
}

inline bool has_yuv(const Layout& layout) {
    return layout.format.yuv || output_format_of(layout).yuv;
}

/// The formats' curves must outlive it.
struct Conversion {
    /// `blurs` is false for the identity, whose samples are left alone as far as the formats allow.
    Conversion(const Layout& layout, double highlights, bool blurs);

    /// The table of the input's curve, or of the inverse of the output's. Null if that side has no
    /// curve.
    [[nodiscard]] const float* table(bool decodes) const;

    /// Under this, a result's alpha may be only a transform's rounding error, so it gives no
    /// colour.
    [[nodiscard]] float least_alpha() const { return wide_range ? 0 : 1e-5F; }

    struct Side {
        const Curve* curve;  ///< Null where values stay as they are stored.
        bool straight;       ///< Whether colour is to be weighted by alpha.
    };
    Side in;
    Side out;

    int channels;
    int colours;
    float white;  ///< What stands for 1 in the light that is filtered.
    float highlights;
    bool swaps_red_and_blue;
    /// Whether the output could show an error of a millionth of the brightest light.
    bool wide_range;
};

}  // namespace phasorblur::detail
