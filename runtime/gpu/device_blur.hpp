// A plan on a GPU: the same stages as a strip's, each over a whole band of the image at once.
//
//   upload ▶ decode ▶ [decimate] ▶ passes ▶ [interpolate] ▶ encode ▶ download
#pragma once

#include <vector>

#include "gpu/back_ends.hpp"
#include "run/blur_plan.hpp"

namespace phasorblur::detail {

class DeviceBuffer;

class DeviceBlur {
public:
    /// The plan outlives this. Throws Error for a layout that devices do not take.
    DeviceBlur(const BackEnd& back_end, const BlurPlan& plan);

    /// Device memory for a band of the whole image.
    [[nodiscard]] std::size_t bytes() const;

    /// As Plan::run_tile(), in as few bands as fit the device. `in_place` says that the views
    /// overlap.
    Report run(ConstView input, Point input_origin, View output, Point output_origin,
               bool in_place) const;
    void run(const DeviceFrames& frames) const;

private:
    /// One direction of a band, from the output back to the input.
    struct Span {
        Range outputs;
        Range samples;  ///< At the rate of the passes.
        int tiled;      ///< How many of those the passes write…
        int padded;     ///< …and read, from samples.begin - half on.
        Range source;   ///< In the image.

        [[nodiscard]] Range reads(int half) const {
            return {samples.begin - half, samples.begin - half + padded};
        }
    };
    struct Band {
        Span x;
        Span y;
    };

    [[nodiscard]] Band band_of(Range columns, Range rows) const;
    [[nodiscard]] std::size_t bytes_of(const Band& band) const;
    [[nodiscard]] int rows_per_band(Range columns, Range rows) const;

    /// From the words of the band's source to those of its outputs.
    void blur(const DeviceJob& job, const Band& band, DeviceBuffer& input,
              DeviceBuffer& output) const;
    void decimate(const DeviceJob& job, const Band& band, DeviceBuffer& planes,
                  DeviceBuffer& padded) const;
    void interpolate(const DeviceJob& job, const Band& band, DeviceBuffer& sums,
                     DeviceBuffer& planes) const;
    template <typename Pipeline, typename... Buffers>
    int convert(Pipeline pipeline, bool decodes, int width, Buffers&&... buffers) const;

    const BackEnd* back_end_;
    const Layout* layout_;
    const StripPlan* plan_;
    const Converter* converter_;
    std::size_t band_bytes_;

    int terms_;
    int chunks_;
    int chunk_taps_;
    std::vector<float> across_;
    std::vector<float> down_;
};

}  // namespace phasorblur::detail
