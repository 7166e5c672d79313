// One plane of one strip on a GPU. It has the stages of a processor's strip, on tall bands:
//
//     take:  unpack ▶ to light ▶ [decimate across] ▶ ring
//     make:  ring ▶ decimate down, or copy ▶ passes ▶ [interpolate] ▶ from light ▶ pack
#pragma once

#include "gpu/blur/pixels.hpp"
#include "gpu/blur/workspace.hpp"

namespace phasorblur::detail {

/// It only queues work. All state is in the workspace, which holds the image's tables.
class DeviceStrip {
public:
    /// Ranges, here and below, are in the image's pixels. `height` is the image's, or the greatest
    /// while that is unknown.
    DeviceStrip(const DevicePipelines& pipelines, const Workspace& space, const Layout& layout,
                Partition partition, int plane, int strip, Range columns, Extent height);

    /// The next rows, which are a band at most.
    void take(const DevicePixels& input, Range rows) const;
    /// A band at most, once the input rows that it depends on have been taken.
    void make(Range rows, const DevicePixels& output) const;

private:
    class Array;
    using Name = PlaneTables::Name;

    template <typename Pipeline, typename... Groups>
    void run(Pipeline* pipeline, const Groups&... groups) const;
    template <typename Visit>
    void for_each_stored_plane(const DevicePixels& pixels, bool decodes, Point at,
                               const Visit& visit) const;
    void convert(bool decodes, Array& input, Array& output, Index first_row) const;
    void resample(Name name, Index first_output, Extent line, Range held, Index first_row,
                  Array& input, Array& output) const;

    [[nodiscard]] Array planes_in(Workspace::Buffer buffer, Point size) const;
    [[nodiscard]] Array table(Name name, int dimensions) const;
    [[nodiscard]] Range to_plane(Range pixels, int Point::*direction) const;

    const DevicePipelines& pipelines_;
    const Workspace& space_;
    const Layout& layout_;
    int plane_;
    const PlaneTables& tables_;
    const StripPlan& blur_;
    Range columns_;  // these are in the plane's pixels
    Extent height_;
    Range samples_;
    Workspace::Buffer ring_;
    Point ring_size_;
};

}  // namespace phasorblur::detail
