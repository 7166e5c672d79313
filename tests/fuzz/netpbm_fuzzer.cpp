// Any bytes, taken for a PNM and for a PFM file, give rows or a FileError.
#include <cstdint>

#include "image/codecs.hpp"
#include "io/errors.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace phasorblur;
    if (size == 0) return 0;
    for (image::OpenReader* open : {image::open_pnm, image::open_pfm}) {
        try {
            io::InputFile file(io::FileHandle(fmemopen(const_cast<std::uint8_t*>(data), size, "r")),
                               "");
            const auto reader = open(file, {});
            std::vector<std::byte> row(reader->info().row_bytes());
            for (int y = 0; y < reader->info().height; ++y) reader->read_row(row.data());
        } catch (const io::FileError&) {
        }
    }
    return 0;
}
