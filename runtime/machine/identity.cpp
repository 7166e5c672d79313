#include "machine/identity.hpp"

#include <array>
#include <cstdio>
#include <set>

#if defined(__APPLE__)
#include <sys/sysctl.h>
#endif

#include "machine/x86.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur::detail {
namespace {

#if defined(PHASORBLUR_X86)
/// Virtual machines report one brand string for many processors, so the family and model are added.
std::string model_name() {
    const std::array brand = {x86::cpuid(0x80000002), x86::cpuid(0x80000003),
                              x86::cpuid(0x80000004)};
    constexpr unsigned all_but_stepping = 0x0FFF0FF0;
    std::array<char, 80> name{};
    std::snprintf(name.data(), name.size(), "%.48s, model %x",
                  reinterpret_cast<const char*>(brand.data()),
                  (x86::cpuid(1)[0] & all_but_stepping) >> 4);
    return name.data();
}
#elif defined(__APPLE__)
std::string model_name() {
    std::array<char, 128> name{};
    std::size_t size = name.size() - 1;
    sysctlbyname("machdep.cpu.brand_string", name.data(), &size, nullptr, 0);
    return std::string("Apple ") + name.data();
}
#elif defined(__wasm__)
std::string model_name() {
    return "WebAssembly";
}
#else
/// Each kind of core that the chip has, as its maker's and its part's number.
std::string model_name() {
    std::set<std::string> cores;
    if (std::FILE* file = std::fopen("/proc/cpuinfo", "re")) {
        std::array<char, 16> maker{};
        std::array<char, 16> part{};
        for (std::array<char, 256> text{}; std::fgets(text.data(), text.size(), file) != nullptr;) {
            std::sscanf(text.data(), "CPU implementer : %15s", maker.data());
            if (std::sscanf(text.data(), "CPU part : %15s", part.data()) == 1)
                cores.insert(std::string(maker.data()) + ":" + part.data());
        }
        std::fclose(file);
    }
    std::string name = "ARM";
    for (const std::string& core : cores) name += " " + core;
    return name;
}
#endif

std::string find_identity() {
    std::string raw = model_name() + ", with";
    for (const std::string& isa : instruction_sets()) raw += " " + isa;
    std::string identity;
    for (const char letter : raw) {
        const bool shows = letter > ' ' && letter < 0x7F && letter != '#' && letter != '=';
        if (shows || (!identity.empty() && identity.back() != ' '))
            identity += shows ? letter : ' ';
    }
    return identity;
}

}  // namespace

const std::string& processor_identity() {
    static const std::string identity = find_identity();
    return identity;
}

}  // namespace phasorblur::detail
