#pragma once

#include "image/bytes.hpp"
#include "image/info.hpp"

namespace phasorblur::image {

/// Makes a row of unsigned integers straight, whose codes were multiplied by alpha.
inline void divide_by_alpha(std::byte* row, const Info& info) {
    const int size = bytes_of(info.sample);
    const auto code = [&](int channel) -> unsigned {
        return size == 1 ? load<std::uint8_t>(row, channel) : load<std::uint16_t>(row, channel);
    };
    for (int x = 0; x < info.width; ++x, row += info.pixel_bytes()) {
        const unsigned alpha = code(info.colours());
        for (int c = 0; c < info.colours() && alpha > 0; ++c)
            store_fraction(row, c, size, std::min(code(c), alpha), alpha);
    }
}

}  // namespace phasorblur::image
