// Any bytes give an Error, or a kernel whose file reads back unchanged.
#include <cstdint>
#include <cstdlib>

#include "phasorblur/design.hpp"
#include "phasorblur/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace phasorblur::design;
    std::string written;
    try {
        written = format_kernel(parse_kernel({reinterpret_cast<const char*>(data), size}));
    } catch (const phasorblur::Error&) {
        return 0;
    }
    if (format_kernel(parse_kernel(written)) != written) std::abort();
    return 0;
}
