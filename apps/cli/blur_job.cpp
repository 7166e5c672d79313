#include "cli/blur_job.hpp"

#include <algorithm>
#include <cstdio>
#include <limits>

#include "cli/pump.hpp"
#include "cli/sizes.hpp"
#include "cli/terminal.hpp"
#include "image/conversion.hpp"
#include "io/errors.hpp"

namespace phasorblur::cli {
namespace {

/// An image's own name decides its format where it can, so that a mislabelled file is put right.
const image::FileFormat& output_format(const Target& target, io::InputFile& input) {
    if (target.format != nullptr) return *target.format;
    const std::size_t dot = std::min(target.output.rfind('.'), target.output.size());
    const image::FileFormat& actual = image::format_of_contents(input);
    const image::FileFormat* named = image::find_format(target.output.substr(dot));
    return named != nullptr ? *named : actual;
}

}  // namespace

void check_memory(const io::InputFile& input, double needed, double allowed) {
    constexpr auto addressable = static_cast<double>(std::numeric_limits<std::ptrdiff_t>::max());
    const std::string need = "the job needs " + format_size(needed) + " of memory, ";
    if (needed > allowed) input.fail(need + "but --max-memory is " + format_size(allowed));
    if (needed > addressable) input.fail(need + "more than this machine can address");
}

void explain(const Plan& plan, const std::string& output) {
    std::string json = plan.explain();
    if (json.back() != '\n') json += '\n';
    if (output == "-") {
        std::fputs(json.c_str(), stderr);
    } else {
        print(json);
    }
}

void blur_file(const Target& target, const Kernel& kernel, const BlurSettings& settings) {
    io::InputFile input(target.input);
    const image::FileFormat& format = output_format(target, input);
    const std::unique_ptr<image::Reader> reader = image::open_reader(input);
    const image::Conversion conversion =
        image::plan_conversion(reader->info(), format, settings.transfer);
    const Plan plan(kernel, conversion.layout, settings.options);
    check_memory(
        input,
        plan.bytes() + reader->buffer_bytes() + pump_bytes(plan, reader->info(), conversion.output),
        settings.max_bytes);
    if (settings.explain) explain(plan, target.output);

    io::OutputFile output(target.output);
    const std::unique_ptr<image::Writer> writer =
        image::create_writer(output, format, conversion.output, settings.writing);
    for (const auto* warnings : {&reader->warnings(), &conversion.warnings}) {
        for (const std::string& warning : *warnings) warn(input.name() + ": " + warning);
    }

    Progress progress(input.name());
    const Report report = pump(*reader, plan, *writer, settings.options.threads != 1,
                               [&](double fraction) { progress.update(fraction); });
    output.commit();
    if (const std::int64_t count = report.non_finite_samples; count > 0) {
        warn(input.name() + ": " + std::to_string(count) + " NaN or infinite " +
             (count == 1 ? "sample" : "samples") + " counted as 0");
    }
}

}  // namespace phasorblur::cli
