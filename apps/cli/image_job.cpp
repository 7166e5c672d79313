#include "cli/image_job.hpp"

#include <algorithm>
#include <utility>

#include "cli/pump.hpp"
#include "cli/terminal.hpp"
#include "image/as_floats.hpp"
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

void check_bits(const image::FileFormat& format, std::optional<Sample> wanted) {
    if (!wanted || format.can_store(*wanted)) return;
    std::string held;
    for (const auto& [sample, name] : {std::pair{Sample::u8, "8"},
                                       {Sample::u16, "16"},
                                       {Sample::f16, "half"},
                                       {Sample::f32, "float"}}) {
        if (format.can_store(sample)) held += (held.empty() ? "" : " or ") + std::string(name);
    }
    throw io::UsageError("--bits: " + format.name + " holds only " + held);
}

}  // namespace

ImageJob::ImageJob(const Target& target, const BlurSettings& settings, image::ReadOptions reading)
    : target_(target),
      settings_(settings),
      input_(target.input),
      format_(output_format(target, input_)),
      reading_(std::move(reading)) {
    check_bits(format_, settings.wishes.sample);
    reading_.keeps_bands &= format_.has(image::Holds::measurements);
    open();
}

ImageJob::ImageJob(const Target& target, const BlurSettings& settings)
    : target_(target),
      settings_(settings),
      input_(target.input),
      format_(output_format(target, input_)),
      portrait_(input_) {
    check_bits(format_, settings.wishes.sample);
    open();
}

void ImageJob::open() {
    reader_ = portrait_ ? portrait_->open_sharpest(input_) : image::open_reader(input_, reading_);
    conversion_ = image::plan_conversion(reader_->info(), format_, settings_.wishes);
    if (conversion_.scale) reader_ = image::as_floats(std::move(reader_), *conversion_.scale);
}

Rect ImageJob::grow(Point reach) {
    const Point size{layout().width, layout().height};
    reading_.reach = [=] { return reach; };
    reader_.reset();
    input_.seek(0);
    open();
    const Point corner = reader_->storage().grown_by;
    return {corner.x, corner.y, size.x, size.y};
}

void ImageJob::show_warnings() {
    for (; warnings_shown_ < reader_->warnings().size(); ++warnings_shown_)
        warn(input_.name() + ": " + reader_->warnings()[warnings_shown_]);
    for (const std::string& warning : std::exchange(conversion_.warnings, {}))
        warn(input_.name() + ": " + warning);
}

template <typename MakePlan>
void ImageJob::run(const std::vector<image::Reader*>& maps, Missing missing,
                   const MakePlan& make_plan) {
    Pump pump(*reader_, maps, conversion_.output, settings_.options);
    const double writer_bytes = format_.writer_bytes(conversion_.output);
    const auto plan = plan_beside(pump.least_bytes() + writer_bytes, input_, settings_, make_plan);
    pump.grow_into(settings_.max_bytes - writer_bytes - static_cast<double>(plan.bytes()));
    explain(plan.explain(), settings_, target_.output);

    io::OutputFile output(target_.output);
    show_warnings();
    Progress progress(input_.name());
    const Report report = pump.run(plan, progress, [&] {
        return image::create_writer(output, format_, conversion_.output, settings_.writing);
    });
    output.commit();
    show_warnings();
    if (missing == Missing::skip) return;
    for (const std::string& warning : settings_.given.warnings(report, !maps.empty()))
        warn(input_.name() + ": " + warning);
}

void ImageJob::blur(const Kernel& kernel) {
    const bool has_gaps = reader_->info().metadata.no_data && !settings_.given.has("missing");
    const Missing missing = has_gaps ? Missing::skip : settings_.options.missing;
    run({}, missing, [&](Options options) {
        options.missing = missing;
        return BandPlans(kernel, layout(), conversion_.output, options);
    });
}

void ImageJob::focus(const std::vector<image::Reader*>& maps,
                     const std::function<FocusPlan(const Options&)>& make_plan) {
    if (reader_->info().metadata.no_data)
        conversion_.warnings.emplace_back(
            "depth of field cannot skip no-data cells, so they count as 0");
    run(maps, Missing::zero, make_plan);
}

Point halo_of(const Kernel& kernel, const Options& options) {
    // Taps are folded to fit an image, so this one is wider than any.
    constexpr int side = 1 << 15;
    return Plan(kernel, {side, side, 3, {Sample::u8}}, options).halo();
}

void blur_file(const Target& target, const Kernel& kernel, const BlurSettings& settings) {
    image::ReadOptions reading;
    reading.keeps_bands = true;
    if (!settings.given.has("border"))
        reading.reach = [&] { return halo_of(kernel, settings.options); };
    ImageJob(target, settings, reading).blur(kernel);
}

}  // namespace phasorblur::cli
