// A video frame's arrays as one view.
#pragma once

#include <cstdint>
#include <optional>

#include "array.hpp"

namespace phasorblur::python {

/// Holds a sequence of arrays in place: the pixels alone, or luma, Cb and Cr with one channel each.
/// It needs the GIL as an Array does.
template <typename Void>
class Frame {
public:
    Frame(nanobind::handle planes, const Layout& layout)
        : first_(planes[0], layout.format.yuv ? 1 : layout.channels, sample_in<Void>(layout)),
          view_(first_.view()) {
        const Format& format = layout.format;
        if (!format.yuv) return;
        const BasicView<Void> cb = cb_.emplace(planes[1], 1, format.sample).view();
        const BasicView<Void> cr = cr_.emplace(planes[2], 1, format.sample).view();
        const Point cell = chroma_cell(format.yuv->subsampling);
        for (const BasicView<Void>& plane : {cb, cr}) {
            // NumPy may give an axis of one element any stride.
            if (plane.width != (view_.width + cell.x - 1) / cell.x ||
                plane.height != (view_.height + cell.y - 1) / cell.y ||
                (plane.width > 1 && plane.pixel_stride != cb.pixel_stride) ||
                (plane.height > 1 && plane.row_stride != cb.row_stride))
                throw nanobind::value_error("the chroma does not fit the luma");
        }
        const auto apart = static_cast<std::ptrdiff_t>(reinterpret_cast<std::uintptr_t>(cr.data) -
                                                       reinterpret_cast<std::uintptr_t>(cb.data));
        view_.chroma = {cb.data, cb.pixel_stride,        cb.row_stride, apart,
                        {},      format.yuv->subsampling};
    }

    [[nodiscard]] BasicView<Void> view() const { return view_; }

private:
    Array<Void> first_;
    std::optional<Array<Void>> cb_;
    std::optional<Array<Void>> cr_;
    BasicView<Void> view_;
};

}  // namespace phasorblur::python
