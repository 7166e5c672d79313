// Any bytes, taken for a HEIC or AVIF file, give boxes that lie inside them, and legal turns.
#include <cstdint>
#include <cstdlib>

#include "image/heif_boxes.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const auto boxes =
        phasorblur::image::parse_heif_boxes({reinterpret_cast<const char*>(data), size});
    if (boxes.size > size) std::abort();
    for (const auto& [item, turn] : boxes.turns) {
        if (turn < 1 || turn > 8) std::abort();
    }
    return 0;
}
