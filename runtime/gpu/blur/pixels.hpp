// Stored samples in a GPU's memory: a caller's frame, or a band that comes from the host.
#pragma once

#include <vector>

#include "base/range.hpp"
#include "gpu/queue.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur::detail {

/// One plane of a DeviceView. Offsets and strides are in samples.
struct PitchedPlane {
    Handle words;
    int word_count;
    int first;
    int pitch;
    int step;
    int channels;
    Point cell;
};

struct DevicePixels {
    std::vector<PitchedPlane> planes;  ///< One, or Y, Cb and Cr.
    Range columns;                     ///< The image's columns that the planes hold.
    Index first_row;
};

/// A whole frame. Throws Error, which starts with `name`, unless the view fits its memory.
DevicePixels locate_frame(const char* name, const DeviceView& view, const Format& format,
                          const Layout& layout, const Queue& queue);

/// A band of packed rows, which has the same layout on the host and on the device. Chroma is in
/// pairs.
class Staging {
public:
    Staging(const Format& format, int channels, int width, int rows);

    [[nodiscard]] std::size_t bytes() const { return bytes_; }
    [[nodiscard]] DevicePixels on_device(Handle words, Point origin) const;

    /// Copies rows to or from the band in `memory`, from its row `at` on. The band starts at an
    /// even row. Chroma is read with either of its rows, and written with the last.
    void put(ConstView rows, std::byte* memory, int at) const;
    void get(std::byte* memory, int at, View rows, bool ends_image) const;

    /// Calls transfer(offset, bytes) for the first `rows` of each plane.
    template <typename Transfer>
    void for_each_plane(int rows, const Transfer& transfer) const {
        transfer(0, rows * pitch_);
        if (chroma_pitch_ > 0) transfer(chroma_offset_, ceil_divide(rows, cell_.y) * chroma_pitch_);
    }

private:
    [[nodiscard]] View on_host(std::byte* memory, int at, int rows) const;

    Sample sample_;
    int channels_;  // of the first plane
    int width_;
    Subsampling subsampling_ = Subsampling::yuv420;
    Point cell_ = {1, 1};
    std::size_t pitch_;
    std::size_t chroma_pitch_ = 0;
    std::size_t chroma_offset_;
    std::size_t bytes_;
};

}  // namespace phasorblur::detail
