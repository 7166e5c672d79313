// A plan as JSON. Every string in it is the library's own, so none needs escaping.
#include <array>
#include <string>

#include "checks.hpp"
#include "job.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur {
namespace {

using detail::to_text;

std::string quoted(const std::string& text) {
    return '"' + text + '"';
}
std::string pair(double x, double y) {
    return "[" + to_text(x) + ", " + to_text(y) + "]";
}
std::string field(const char* name, const std::string& value) {
    return quoted(name) + ": " + value;
}

std::string stage(const char* name, const std::string& fields) {
    return "    {" + field("stage", quoted(name)) + ", " + fields + "}";
}

std::string conversion(const char* name, const Format& format) {
    constexpr std::array samples = {"u8", "u16", "f16", "f32"};
    return stage(name, field("sample", quoted(samples[static_cast<int>(format.sample)])));
}

std::string resampling(const char* name, const detail::Rates& rates) {
    return stage(name,
                 field("ratio", pair(rates.across.ratio().value(), rates.down.ratio().value())) +
                     ", " + field("taps", pair(rates.across.taps(), rates.down.taps())));
}

std::string passes(const detail::PassTables& tables) {
    int terms = 0;
    for (const auto& sweep : tables.sweeps) terms += sweep.terms;
    const std::string taps =
        field("taps", pair(2 * tables.half_width + 1, 2 * tables.half_height + 1));
    return tables.boxes ? stage("box passes", taps)
                        : stage("phasor passes", field("terms", to_text(terms)) + ", " + taps);
}

std::string stages_of(const detail::Blueprint& plan) {
    std::string stages = conversion("decode", plan.layout.format) + ",\n";
    if (plan.rates) stages += resampling("decimate", *plan.rates) + ",\n";
    stages += passes(plan.passes) + ",\n";
    if (plan.rates) stages += resampling("interpolate", *plan.rates) + ",\n";
    return stages + conversion("encode", detail::output_format_of(plan.layout));
}

}  // namespace

std::string Plan::explain() const {
    const detail::Blueprint& plan = *blueprint_;
    std::string stages = stages_of(plan);
    if (job_->scheme.chroma) stages += ",\n" + stages_of(*job_->scheme.chroma);

    std::string json = "{";
    for (const std::string& line : {
             field("stages", "[\n" + stages + "\n  ]"),
             field("isa", quoted(isa())),
             field("device", quoted(device())),
             field("threads", to_text(plan.threads)),
             field("band_rows", to_text(plan.band_rows)),
             field("strips", std::to_string(plan.strips.size())),
             field("bytes", std::to_string(bytes())),
             field("halo", pair(halo().x, halo().y)),
             field("delay_rows", to_text(delay_rows())),
             field("multiply_adds_per_sample", to_text(static_cast<int>(plan.cost))),
             field("expected_error", to_text(expected_error())),
         }) {
        json += (json.size() > 1 ? ",\n  " : "\n  ") + line;
    }
    return json + "\n}";
}

}  // namespace phasorblur
