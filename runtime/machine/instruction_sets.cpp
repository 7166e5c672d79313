#include "machine/instruction_sets.hpp"

#include <vector>

#if defined(__linux__)
#include <sys/auxv.h>
#endif
#if defined(__x86_64__)
#include <cpuid.h>
#endif

#include "phasorblur/error.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur {
namespace detail {

#if defined(__x86_64__)
extern const Pipelines avx512_pipelines;
extern const Pipelines avx2_pipelines;
extern const Pipelines baseline_pipelines;
#elif defined(__aarch64__)
extern const Pipelines neon_pipelines;
extern const Pipelines neon_fp16_pipelines;
#else
extern const Pipelines neon32_pipelines;
#endif

namespace {

struct Variant {
    const Pipelines* pipelines;
    bool runs;
};

/// Best first.
std::vector<Variant> detect() {
#if defined(__x86_64__)
    // The builtins also ask whether the system saves the wider registers.
    __builtin_cpu_init();
    unsigned eax = 0;
    unsigned ebx = 0;
    unsigned ecx = 0;
    unsigned edx = 0;
    __get_cpuid(1, &eax, &ebx, &ecx, &edx);
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                      __builtin_cpu_supports("bmi2") && (ecx & bit_F16C) != 0;
    const bool avx512 = avx2 && __builtin_cpu_supports("avx512f") &&
                        __builtin_cpu_supports("avx512cd") && __builtin_cpu_supports("avx512vl") &&
                        __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq");
    return {{&avx512_pipelines, avx512}, {&avx2_pipelines, avx2}, {&baseline_pipelines, true}};
#elif defined(__aarch64__)
    return {{&neon_pipelines, true}};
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

#if defined(__aarch64__)
/// The half-precision set has only phasor passes of its own.
Pipelines completed(const Pipelines& half, Pipelines whole) {
    whole.isa = half.isa;
    whole.term_bits = half.term_bits;
    whole.sweep_terms = half.sweep_terms;
    whole.mixed_rows = half.mixed_rows;
    whole.band_rows = half.band_rows;
    whole.small_band_rows = half.small_band_rows;
    whole.strip_kib = half.strip_kib;
    whole.phasor_passes = half.phasor_passes;
    return whole;
}

bool has_half_precision() {
#if defined(__linux__)
    return (getauxval(AT_HWCAP) & HWCAP_ASIMDHP) != 0;
#elif defined(__ARM_FEATURE_FP16_VECTOR_ARITHMETIC)
    return true;
#else
    return false;
#endif
}
#endif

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

const Pipelines& half_precision_pipelines() {
#if defined(__aarch64__)
    static const Pipelines half = completed(neon_fp16_pipelines, neon_pipelines);
    if (has_half_precision()) return half;
#endif
    throw Error(Error::Code::unsupported,
                "half precision needs an AArch64 processor with the FP16 extension");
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
