// Any bytes, taken for a HEIC or AVIF file, give boxes that lie inside them, and legal
// orientations. With its items unshared, the file is whole and has the same orientations.
#include <cstdint>
#include <cstdlib>

#include "image/heif_boxes.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace phasorblur::image;
    std::string file(reinterpret_cast<const char*>(data), size);
    const HeifBoxes boxes = parse_heif_boxes(file);
    if (boxes.size > size) std::abort();
    for (const auto& [item, orientation] : boxes.orientations) {
        if (orientation < 1 || orientation > 8) std::abort();
    }

    unshare_heif_items(file, boxes);
    const HeifBoxes after = parse_heif_boxes(file);
    if (after.size != file.size() || after.orientations != boxes.orientations) std::abort();
    return 0;
}
