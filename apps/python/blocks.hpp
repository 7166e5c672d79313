// Copies between arrays whose rows and columns lie differently in memory.
#pragma once

#include <algorithm>
#include <cstring>

#include "phasorblur/image.hpp"

namespace phasorblur::python {

/// A block at a time, so that each cache line of both is fetched once. A sample has `Bytes`.
template <int Bytes>
void copy_in_blocks(ConstView from, View to, int channels) {
    constexpr int side = 32;
    for (int top = 0; top < from.height; top += 4 * side) {
        for (int left = 0; left < from.width; left += side) {
            const Rect block{left, top, std::min(side, from.width - left),
                             std::min(4 * side, from.height - top)};
            const ConstView source = from.crop(block);
            const View target = to.crop(block);
            for (int c = 0; c < channels; ++c) {
                for (int y = 0; y < block.height; ++y) {
                    const auto* in = static_cast<const char*>(source.data) + y * source.row_stride +
                                     c * source.channel_stride;
                    auto* out = static_cast<char*>(target.data) + y * target.row_stride +
                                c * target.channel_stride;
#pragma GCC unroll 8
                    for (int x = 0; x < block.width; ++x)
                        std::memcpy(out + x * target.pixel_stride, in + x * source.pixel_stride,
                                    Bytes);
                }
            }
        }
    }
}

}  // namespace phasorblur::python
