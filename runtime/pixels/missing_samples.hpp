// Missing samples in rows of floats. generators/cpu/missing.cpp has the algorithm.
#pragma once

#include "pixels/conversion.hpp"
#include "pixels/samples.hpp"

namespace phasorblur::detail {

/// A row has the image's channels, and then planes() that say which samples are present.
///
/// Each channel is missing independently, with two exceptions. A pixel with alpha is missing if any
/// colour is. An 8-bit RGB pixel is missing only if all three are, since one channel at the no-data
/// value is just a colour.
class MissingSamples {
public:
    /// `in` and `out` are the layout's samples.
    MissingSamples(const Pipelines& pipelines, const Layout& layout, Missing missing,
                   const Samples& in, const Samples& out);

    /// None unless they are skipped.
    [[nodiscard]] int planes() const { return planes_; }

    /// Just after samples are read, with not_a_number for those that are not finite.
    void find(FloatRow row, int width) const;
    /// Just after the blur. `original` is the row that went in.
    void take_means(FloatRow row, FloatRow original, int width, float least_weight) const;
    /// Just before samples are written.
    void mark(FloatRow row, FloatRow original, int width) const;

private:
    const Pipelines* pipelines_;
    int channels_;
    int colours_;
    int missing_colours_;
    int planes_;
    // As the pipelines take them.
    float input_no_data_ = 0;
    float slack_ = -1;
    float output_no_data_;
    float below_ = 0;
    float above_ = 0;
};

}  // namespace phasorblur::detail
