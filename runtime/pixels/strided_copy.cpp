#include "pixels/strided_copy.hpp"

#include <cstring>

namespace phasorblur::detail {
namespace {

template <std::size_t bytes>
void copy_sized(ConstView from, View to, int channels) {
    for (int channel = 0; channel < channels; ++channel) {
        const char* source = static_cast<const char*>(from.data) + channel * from.channel_stride;
        char* target = static_cast<char*>(to.data) + channel * to.channel_stride;
#pragma GCC unroll 8
        for (int x = 0; x < from.width; ++x)
            std::memcpy(target + x * to.pixel_stride, source + x * from.pixel_stride, bytes);
    }
}

}  // namespace

void copy_strided(ConstView from, View to, int bytes, int channels) {
    bytes == 1   ? copy_sized<1>(from, to, channels)
    : bytes == 2 ? copy_sized<2>(from, to, channels)
                 : copy_sized<4>(from, to, channels);
}

}  // namespace phasorblur::detail
