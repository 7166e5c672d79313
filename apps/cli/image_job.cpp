#include "cli/image_job.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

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

/// Programs disagree on which way up such a ratio is, and most viewers ignore it.
std::vector<std::string> doubts_of_aspect(const image::Reader& reader, const Settings& given) {
    const std::optional<image::Resolution>& dots = reader.info().metadata.resolution;
    if (!dots || reader.storage().pixel_aspect != 1 || given.has("aspect") || given.has("psf") ||
        std::abs(std::log(dots->x / dots->y)) < 0.05)
        return {};
    return {
        "its resolution says that the pixels are not square, but they are blurred as squares; "
        "--aspect sets the blur's width over its height, in pixels"};
}

}  // namespace

ImageJob::ImageJob(const Target& target, const BlurSettings& settings, image::ReadOptions reading)
    : target_(target),
      settings_(settings),
      input_(target.input),
      format_(output_format(target, input_)),
      reading_(std::move(reading)) {
    check_bits(format_, settings.overrides.sample);
    reading_.keeps_bands &= format_.has(image::Holds::measurements);
    reading_.keeps_pages = format_.has(image::Holds::pages);
    reading_.keeps_rest = format_.has(image::Holds::native);
    open();
    pages_ = reader_->storage().pages;
}

ImageJob::ImageJob(const Target& target, const BlurSettings& settings)
    : target_(target),
      settings_(settings),
      input_(target.input),
      format_(output_format(target, input_)),
      portrait_(input_) {
    check_bits(format_, settings.overrides.sample);
    open();
}

void ImageJob::open() {
    reader_ = portrait_ ? portrait_->open_sharpest(input_) : image::open_reader(input_, reading_);
    conversion_ = image::plan_conversion(reader_->info(), format_, settings_.overrides);
    if (conversion_.scale) reader_ = image::as_floats(std::move(reader_), *conversion_.scale);
}

void ImageJob::reopen() {
    reader_.reset();
    input_.seek(0);
    open();
}

Geometry ImageJob::geometry() const {
    const image::Storage& storage = reader_->storage();
    const Point size{layout().width, layout().height};
    return {size, storage.display.x > 0 ? storage.display : size, storage.pixel_aspect};
}

void ImageJob::select_page(std::size_t page) {
    if (std::exchange(page_, page) == page) return;
    reading_.page = page > 0 ? std::optional(pages_[page]) : std::nullopt;
    reopen();
}

Options ImageJob::shaped(Options options, const Kernel& kernel) const {
    if (kernel.kind() == Kernel::Kind::psf) return options;  // It is in pixels.
    options.radius = options.radius_in(geometry().display);
    options.radius_percent = 0;
    const double wanted = options.aspect / reader_->storage().pixel_aspect;
    options.aspect = std::clamp(wanted, 1 / max_aspect, max_aspect);
    if (options.aspect != wanted)
        warn_of({"its pixels' aspect is too great to make up for in full"});
    return options;
}

Rect ImageJob::grow(Point reach) {
    const Point size{layout().width, layout().height};
    // A kernel that changes across the frame needs all of the frame.
    const bool varies = settings_.given.has("psf-grid") || settings_.given.number("cats-eye") > 0;
    reading_.reach = varies ? Point{max_width, max_width} : reach;
    reopen();
    const Point corner = reader_->storage().grown_by;
    return {corner.x, corner.y, size.x, size.y};
}

void ImageJob::warn_of(const std::vector<std::string>& warnings) const {
    for (const std::string& warning : warnings) warn(input_.name() + ": " + warning);
}

template <typename MakePlan>
auto ImageJob::plan_for(std::optional<RowStreamer>& streamer,
                        const std::vector<image::Reader*>& maps, const MakePlan& make_plan) {
    const auto attempt = [&] {
        streamer.emplace(*reader_, maps, conversion_.output, settings_.options);
        const double writer_bytes = format_.writer_bytes(conversion_.output);
        auto plan =
            plan_beside(streamer->least_bytes() + writer_bytes, input_, settings_, make_plan);
        streamer->grow_into(settings_.max_bytes - writer_bytes - static_cast<double>(plan.bytes()));
        return plan;
    };
    try {
        return attempt();
    } catch (const io::FileError&) {
        if (!reader_->info().metadata.rest.has_value()) throw;
    }
    reading_.keeps_rest = false;
    reopen();
    warn_of({"copying its other channels would need more memory than --max-memory allows"});
    return attempt();
}

template <typename MakePlan>
void ImageJob::run(const std::vector<image::Reader*>& maps, Missing missing,
                   const MakePlan& make_plan) {
    std::optional<RowStreamer> streamer;
    const auto plan = plan_for(streamer, maps, make_plan);
    if (page_ == 0) {
        explain(plan.explain(), settings_, target_.output);
        output_.emplace(target_.output);
        progress_.emplace(input_.name());
    }
    warn_of(reader_->warnings());
    warn_of(conversion_.warnings);
    if (!maps.empty() || settings_.options.radius_in(geometry().display) > 0)
        warn_of(doubts_of_aspect(*reader_, settings_.given));

    const auto show_progress = [&](double fraction) {
        progress_.value().update((static_cast<double>(page_) + fraction) /
                                 static_cast<double>(pages()));
    };
    const Report report = streamer.value().run(plan, show_progress, [&]() -> image::Writer& {
        if (writer_) {
            writer_->add_page(conversion_.output);
            return *writer_;
        }
        image::WriteOptions writing = settings_.writing;
        for (const image::Page& each : pages_) writing.samples_in_stack += each.samples;
        writer_ = image::create_writer(output_.value(), format_, conversion_.output, writing);
        return *writer_;
    });
    if (missing != Missing::skip) report_.non_finite_samples += report.non_finite_samples;
    report_.too_faint |= report.too_faint;
    warn_of(reader_->warnings());
    if (page_ + 1 < pages()) return;
    writer_.reset();
    output_.value().commit();
    warn_of(settings_.given.warnings(report_, !maps.empty()));
}

void ImageJob::blur(const Kernel& kernel) {
    const image::Metadata& metadata = reader_->info().metadata;
    const bool has_gaps = metadata.has_missing_samples() && !settings_.given.has("missing");
    const Missing missing = has_gaps ? Missing::skip : settings_.options.missing;
    if (!metadata.colour.names_curve()) warn_of(settings_.given.warnings(layout()));
    run({}, missing, [&](Options options) {
        options.missing = missing;
        return BandPlans(kernel, layout(), conversion_.output, shaped(options, kernel));
    });
}

void ImageJob::focus(const std::vector<image::Reader*>& maps,
                     const std::function<FocusPlan(const Options&)>& make_plan) {
    if (reader_->info().metadata.has_missing_samples())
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
    ImageJob job(target, settings, reading);
    if (job.reader().storage().cropped && !settings.given.has("border"))
        job.grow(halo_of(kernel, job.shaped(settings.options, kernel)));
    for (std::size_t page = 0; page < job.pages(); ++page) {
        job.select_page(page);
        job.blur(kernel);
    }
}

}  // namespace phasorblur::cli
