#include "cli/image_job.hpp"

#include <algorithm>
#include <utility>

#include "cli/pump.hpp"
#include "cli/terminal.hpp"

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

ImageJob::ImageJob(const Target& target, const BlurSettings& settings,
                   const image::ReadOptions& reading)
    : target_(target),
      settings_(settings),
      input_(target.input),
      format_(output_format(target, input_)),
      reader_(image::open_reader(input_, reading)),
      conversion_(image::plan_conversion(reader_->info(), format_, settings.transfer)) {}

template <typename MakePlan>
void ImageJob::run(image::Reader* map, const MakePlan& make_plan) {
    Pump pump(*reader_, map, conversion_.output, settings_.options);
    const auto plan = plan_beside(pump.least_bytes(), input_, settings_, make_plan);
    pump.grow_into(settings_.max_bytes - static_cast<double>(plan.bytes()));
    explain(plan.explain(), settings_, target_.output);

    io::OutputFile output(target_.output);
    const std::unique_ptr<image::Writer> writer =
        image::create_writer(output, format_, conversion_.output, settings_.writing);
    for (const auto* warnings : {&reader_->warnings(), &std::as_const(conversion_.warnings)}) {
        for (const std::string& warning : *warnings) warn(input_.name() + ": " + warning);
    }

    Progress progress(input_.name());
    const Report report = pump.run(plan, *writer, progress);
    output.commit();
    if (const std::int64_t count = report.non_finite_samples; count > 0) {
        warn(input_.name() + ": " + std::to_string(count) + " NaN or infinite " +
             (count == 1 ? "sample" : "samples") + " counted as 0");
    }
}

void ImageJob::blur(const Kernel& kernel) {
    run(nullptr, [&](const Options& options) { return Plan(kernel, layout(), options); });
}

void ImageJob::focus(image::Reader& map,
                     const std::function<FocusPlan(const Options&)>& make_plan) {
    run(&map, make_plan);
}

}  // namespace phasorblur::cli
