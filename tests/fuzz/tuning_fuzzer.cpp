// Any bytes give an Error, or a tuning under which a flat field stays flat.
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <vector>

#include "phasorblur/phasorblur.hpp"

using namespace phasorblur;

namespace {

void try_tuning(const std::string& text) {
    Options options{static_cast<double>(text.size() % 7)};
    try {
        options.tuning = Tuning::parse(text);
    } catch (const Error&) {
        return;
    }
    if (options.tuning.empty()) return;
    constexpr int side = 40;
    std::vector<float> flat(std::size_t{side} * side, 1);
    const View view = View::interleaved(flat.data(), side, side, 1, Sample::f32);
    Plan(Kernel::disc(), {side, side}, options).run(view, view);
    for (const float sample : flat) {
        if (!(std::abs(sample - 1) < 1e-5F)) std::abort();
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    // Only under this processor's name do rows reach a plan.
    static const std::string own = Tuning::measure(0).text();
    const std::string bytes(reinterpret_cast<const char*>(data), size);
    try_tuning(bytes);
    try_tuning(own.substr(0, own.find("\n\n") + 1) + bytes);
    return 0;
}
