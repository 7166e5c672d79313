#include "api/c/structs.hpp"

#include "phasorblur/error.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur::c {

void check_size(const char* name, std::size_t size, std::size_t least, std::size_t known) {
    constexpr std::size_t implausible = 4096;
    if (size >= least && size < implausible) return;
    refuse(name, "has a size of " + std::to_string(size) + ", but its sizeof is " +
                     std::to_string(known));
}

void check_newer_fields(const char* name, const void* given, std::size_t size, std::size_t known) {
    const auto* bytes = static_cast<const unsigned char*>(given);
    if (std::all_of(bytes + std::min(known, size), bytes + size,
                    [](unsigned char byte) { return byte == 0; }))
        return;
    throw Error(Error::Code::unsupported,
                std::string(name) + " sets fields that are newer than version " + version());
}

}  // namespace phasorblur::c
