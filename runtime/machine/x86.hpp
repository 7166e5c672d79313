// What an x86-64 processor says of itself, asked in each compiler's way.
#pragma once

#if defined(__x86_64__) || defined(_M_X64)
#define PHASORBLUR_X86

#include <array>
#include <cstdint>

#if defined(_MSC_VER)
#include <intrin.h>
#else
#include <cpuid.h>
#endif

namespace phasorblur::detail::x86 {

/// EAX, EBX, ECX and EDX.
inline std::array<std::uint32_t, 4> cpuid(std::uint32_t leaf) {
    std::array<std::uint32_t, 4> words{};
#if defined(_MSC_VER)
    __cpuidex(reinterpret_cast<int*>(words.data()), static_cast<int>(leaf), 0);
#else
    __cpuid_count(leaf, 0, words[0], words[1], words[2], words[3]);
#endif
    return words;
}

/// XCR0: the registers that the system saves. Only where cpuid reports OSXSAVE.
inline std::uint32_t saved_registers() {
#if defined(_MSC_VER)
    return static_cast<std::uint32_t>(_xgetbv(0));
#else
    std::uint32_t low = 0;
    asm volatile("xgetbv" : "=a"(low) : "c"(0) : "edx");
    return low;
#endif
}

}  // namespace phasorblur::detail::x86

#endif
