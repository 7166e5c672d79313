// Any bytes, taken for a table of radius and value, give a profile or an Error.
#include <cstdint>

#include "phasorblur/design.hpp"
#include "phasorblur/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        phasorblur::design::parse_profile({reinterpret_cast<const char*>(data), size});
    } catch (const phasorblur::Error&) {
    }
    return 0;
}
