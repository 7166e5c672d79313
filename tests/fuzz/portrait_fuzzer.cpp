// Any bytes, taken for a JPEG file and for its XMP, are refused or give embedded images that are no
// larger than the file, and a depth map whose codes all stand for numbers.
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "image/bytes.hpp"
#include "image/portrait_contents.hpp"
#include "io/errors.hpp"

namespace {

using namespace phasorblur;

void check_portrait(const std::string& bytes) try {
    io::InputFile file(bytes, "fuzzed");
    const image::PortraitContents contents = image::find_portrait_contents(file);
    for (const auto& embedded : {contents.depth, contents.matte, contents.original}) {
        if (embedded && embedded->file->size() > bytes.size()) std::abort();
    }
    for (const double share : {0.0, 0.5, 1.0}) {
        if (!std::isfinite(static_cast<float>(contents.coding.disparity(share)))) std::abort();
    }
} catch (const io::FileError&) {
}

/// With the XMP's length left out of the input, a change to the XMP need not break the file.
std::string jpeg_with(const std::string& xmp) {
    using namespace std::string_literals;
    const std::string segment = "http://ns.adobe.com/xap/1.0/\0"s + xmp.substr(0, 60000);
    return "\xff\xd8\xff\xe1" + image::to_bytes(segment.size() + 2, 2, image::Endian::big) +
           segment + "\xff\xda\0\2\xff\xd9\x89PNG\x89PNG"s;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string bytes(reinterpret_cast<const char*>(data), size);
    check_portrait("\xff\xd8\xff" + bytes);
    check_portrait(jpeg_with(bytes));
    return 0;
}
