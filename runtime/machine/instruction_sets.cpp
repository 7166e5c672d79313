#include "machine/instruction_sets.hpp"

#include <vector>

#if defined(__linux__)
#include <sys/auxv.h>
#endif

#include "machine/x86.hpp"
#include "phasorblur/error.hpp"
#include "phasorblur/plan.hpp"

#if defined(__MINGW64__)
// The pipelines probe the stack by MSVC's name for this.
asm(".text\n.globl __chkstk\n__chkstk: jmp ___chkstk_ms");
#endif

namespace phasorblur {
namespace detail {

#if defined(PHASORBLUR_X86)
extern const Pipelines avx512_pipelines;
extern const FocusPipelines avx512_focus_pipelines;
extern const FieldPipelines avx512_field_pipelines;
extern const Pipelines avx2_pipelines;
extern const FocusPipelines avx2_focus_pipelines;
extern const FieldPipelines avx2_field_pipelines;
extern const Pipelines baseline_pipelines;
extern const FocusPipelines baseline_focus_pipelines;
extern const FieldPipelines baseline_field_pipelines;
#elif defined(__aarch64__)
extern const Pipelines neon_pipelines;
extern const FocusPipelines neon_focus_pipelines;
extern const FieldPipelines neon_field_pipelines;
#elif defined(__wasm__)
extern const Pipelines wasm_pipelines;
extern const FocusPipelines wasm_focus_pipelines;
extern const FieldPipelines wasm_field_pipelines;
#else
extern const Pipelines neon32_pipelines;
extern const FocusPipelines neon32_focus_pipelines;
extern const FieldPipelines neon32_field_pipelines;
#endif

namespace {

struct Variant {
    const Pipelines* pipelines;
    bool runs;
};

/// Best first.
std::vector<Variant> detect() {
#if defined(PHASORBLUR_X86)
    const auto has = [](std::uint32_t word, auto... bits) {
        return ((word >> bits) & ... & 1U) != 0;
    };
    const std::uint32_t basic = x86::cpuid(1)[2];
    const std::uint32_t extended = x86::cpuid(0)[0] >= 7 ? x86::cpuid(7)[1] : 0;
    const std::uint32_t saved = has(basic, 27) ? x86::saved_registers() : 0;
    // FMA, AVX and F16C; AVX2 and BMI2. Then AVX-512's F, DQ, CD, BW and VL.
    const bool avx2 = has(saved, 1, 2) && has(basic, 12, 28, 29) && has(extended, 5, 8);
    const bool avx512 = avx2 && has(saved, 5, 6, 7) && has(extended, 16, 17, 28, 30, 31);
    return {{&avx512_pipelines, avx512}, {&avx2_pipelines, avx2}, {&baseline_pipelines, true}};
#elif defined(__aarch64__)
    return {{&neon_pipelines, true}};
#elif defined(__wasm__)
    return {{&wasm_pipelines, true}};
#elif defined(__linux__)
    constexpr unsigned long has_neon = 1 << 12;
    return {{&neon32_pipelines, (getauxval(AT_HWCAP) & has_neon) != 0}};
#else
    return {{&neon32_pipelines, true}};
#endif
}

const std::vector<Variant>& variants() {
    static const std::vector<Variant> all = detect();
    return all;
}

}  // namespace

const Pipelines& pipelines_for(const std::string& isa) {
    bool known = false;
    for (const Variant& variant : variants()) {
        const bool named = isa.empty() || isa == variant.pipelines->isa;
        if (variant.runs && named) return *variant.pipelines;
        known |= named;
    }
    std::string message = known ? "this processor lacks the instruction set '" + isa + "'"
                                : "no instruction set is named '" + isa + "'";
    message += "; it runs";
    for (const std::string& name : instruction_sets()) message += " " + name;
    throw Error(known ? Error::Code::unsupported : Error::Code::invalid_argument, message);
}

const FocusPipelines& focus_pipelines_for([[maybe_unused]] const Pipelines& pipelines) {
#if defined(PHASORBLUR_X86)
    return &pipelines == &avx512_pipelines ? avx512_focus_pipelines
           : &pipelines == &avx2_pipelines ? avx2_focus_pipelines
                                           : baseline_focus_pipelines;
#elif defined(__aarch64__)
    return neon_focus_pipelines;
#elif defined(__wasm__)
    return wasm_focus_pipelines;
#else
    return neon32_focus_pipelines;
#endif
}

const FieldPipelines& field_pipelines_for([[maybe_unused]] const Pipelines& pipelines) {
#if defined(PHASORBLUR_X86)
    return &pipelines == &avx512_pipelines ? avx512_field_pipelines
           : &pipelines == &avx2_pipelines ? avx2_field_pipelines
                                           : baseline_field_pipelines;
#elif defined(__aarch64__)
    return neon_field_pipelines;
#elif defined(__wasm__)
    return wasm_field_pipelines;
#else
    return neon32_field_pipelines;
#endif
}

}  // namespace detail

std::vector<std::string> instruction_sets() {
    std::vector<std::string> names;
    for (const detail::Variant& variant : detail::variants()) {
        if (variant.runs) names.emplace_back(variant.pipelines->isa);
    }
    return names;
}

}  // namespace phasorblur
