#include "pixels/strided_copy.hpp"

#include <cstring>

namespace phasorblur::detail {
namespace {

template <std::size_t bytes>
void copy_sized(const void* from, Index from_stride, void* to, Index to_stride, int count) {
    const auto* source = static_cast<const char*>(from);
    auto* target = static_cast<char*>(to);
#pragma GCC unroll 8
    for (int x = 0; x < count; ++x)
        std::memcpy(target + x * to_stride, source + x * from_stride, bytes);
}

}  // namespace

void copy_strided(const void* from, Index from_stride, void* to, Index to_stride, int count,
                  int bytes) {
    const auto copy = bytes == 1 ? copy_sized<1> : bytes == 2 ? copy_sized<2> : copy_sized<4>;
    copy(from, from_stride, to, to_stride, count);
}

}  // namespace phasorblur::detail
