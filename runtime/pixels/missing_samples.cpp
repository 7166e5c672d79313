#include "pixels/missing_samples.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace phasorblur::detail {
namespace {

/// NaN and infinities are missing anyway.
std::optional<double> no_data_of(const Format& format) {
    if (!format.no_data || !(std::abs(*format.no_data) < 1.001 * FLT_MAX)) return std::nullopt;
    return std::clamp<double>(*format.no_data, -FLT_MAX, FLT_MAX);
}

}  // namespace

MissingSamples::MissingSamples(const Pipelines& pipelines, const Layout& layout, Missing missing,
                               const Samples& in, const Samples& out)
    : pipelines_(&pipelines),
      channels_(layout.channels),
      colours_(channels_ - (layout.format.alpha == Alpha::none ? 0 : 1)),
      missing_colours_(layout.format.sample == Sample::u8 && colours_ == 3 ? 3
                       : colours_ < channels_                              ? 1
                                                                           : 0),
      planes_(missing == Missing::zero ? 0
              : missing_colours_ > 0   ? 1
                                       : channels_) {
    const Format& from = layout.format;
    if (const std::optional<double> stored = no_data_of(from)) {
        input_no_data_ = in.in_planes(*stored);
        // A float's no-data value is often recorded with too few digits.
        const float precision = from.sample == Sample::f16 ? 2.5e-4F : 2e-6F;
        slack_ = is_float(from.sample) ? precision * std::abs(input_no_data_) : in.code() / 2;
    }

    const Format& to = output_format_of(layout);
    const std::optional<double> stored = no_data_of(to);
    output_no_data_ = stored ? out.in_planes(*stored) : is_float(to.sample) ? not_a_number : 0;
    if (!stored || is_float(to.sample)) return;
    // If no-data is at an end of the range, values that would be clipped to it must be moved too.
    const double least = to.sample == Sample::i16 ? -32768 : 0;
    below_ = *stored == least ? -not_a_number : output_no_data_ - out.code();
    above_ = *stored == least + largest_code(to) ? not_a_number : output_no_data_ + out.code();
}

void MissingSamples::find(FloatRow row, int width) const {
    width = round_up(width, granule);
    Buffer samples = row.buffer(width, channels_);
    if (planes_ > 0) {
        pipelines_->find_present(samples, colours_, missing_colours_, input_no_data_, slack_,
                                 row.from(0, channels_).buffer(width, planes_));
    }
    pipelines_->clear_missing(samples, colours_, missing_colours_, input_no_data_, slack_, samples);
}

void MissingSamples::take_means(FloatRow row, FloatRow original, int width,
                                float least_weight) const {
    width = round_up(width, granule);
    Buffer sums = row.buffer(width, channels_);
    pipelines_->take_means(sums, row.from(0, channels_).buffer(width, planes_),
                           original.buffer(width, channels_), least_weight, sums);
}

void MissingSamples::mark(FloatRow row, FloatRow original, int width) const {
    width = round_up(width, granule);
    Buffer samples = row.buffer(width, channels_);
    pipelines_->mark_missing(samples, original.from(0, channels_).buffer(width, planes_), colours_,
                             output_no_data_, below_, above_, samples);
}

}  // namespace phasorblur::detail
