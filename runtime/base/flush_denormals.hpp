// Denormal floats can make a multiplication a hundred times slower, and are far too dark to see.
#pragma once

#include <cstdint>

#if defined(__x86_64__) || defined(_M_X64)
#include <xmmintrin.h>
#endif

namespace phasorblur::detail {

/// While it lives, this thread treats them as 0.
class FlushDenormals {
public:
    FlushDenormals() : before_(read()) { write(before_ | flush_bits); }
    FlushDenormals(const FlushDenormals&) = delete;
    FlushDenormals& operator=(const FlushDenormals&) = delete;
    ~FlushDenormals() { write(before_); }

private:
#if defined(__x86_64__) || defined(_M_X64)
    using Control = unsigned;
    static constexpr Control flush_bits = 0x8040;  // flush to zero, and denormals are zero
    static Control read() {
        return _mm_getcsr();
    }
    static void write(Control control) {
        _mm_setcsr(control);
    }
#elif defined(__aarch64__)
    using Control = std::uint64_t;
    static constexpr Control flush_bits = 1 << 24;
    static Control read() {
        Control control = 0;
        asm volatile("mrs %0, fpcr" : "=r"(control));
        return control;
    }
    static void write(Control control) {
        asm volatile("msr fpcr, %0" : : "r"(control));
    }
#else
    // 32-bit NEON always flushes, and WebAssembly never can.
    using Control = unsigned;
    static constexpr Control flush_bits = 0;
    static Control read() {
        return 0;
    }
    static void write(Control /*control*/) {}
#endif

    Control before_;
};

}  // namespace phasorblur::detail
