#include "cli/bands.hpp"

#include <algorithm>
#include <cstring>

#include "phasorblur/error.hpp"

namespace phasorblur::cli {
namespace {

constexpr int rows_at_once = 8;

std::optional<Plan> plan_for_a_band(const Kernel& kernel, Layout layout, bool wanted,
                                    Options options) {
    if (!wanted) return std::nullopt;
    layout.channels = 1;
    layout.format.alpha = layout.output_format.value().alpha = Alpha::none;
    options.threads = 1;
    return Plan(kernel, layout, options);
}

template <typename Void>
BasicView<Void> from_channel(BasicView<Void> view, int channel) {
    using Byte = std::conditional_t<std::is_const_v<Void>, const std::byte, std::byte>;
    view.data = static_cast<Byte*>(view.data) + channel * view.channel_stride;
    return view;
}

}  // namespace

BandPlans::BandPlans(const Kernel& kernel, const Layout& layout, const image::Info& output,
                     const Options& options)
    : output_(&output),
      band_(plan_for_a_band(kernel, layout, !output.bands.empty(), options)),
      channels_(kernel, layout, options) {
    if (bytes() > options.max_bytes)
        throw Error(Error::Code::memory_limit, "the bands need too much memory", bytes());
}

int BandPlans::waiting_rows() const {
    const int delay = std::max(channels_.delay_rows(), band_.value().delay_rows());
    return std::min(delay + rows_at_once, output_->height);
}

std::size_t BandPlans::bytes() const {
    if (!band_) return channels_.bytes();
    return channels_.bytes() + output_->bands.size() * band_->bytes() +
           waiting_rows() * output_->row_bytes();
}

BandStream::BandStream(const BandPlans& plans)
    : output_(*plans.output_),
      ring_rows_(plans.waiting_rows()),
      ring_(image::untouched(ring_rows_ * output_.row_bytes())) {
    lanes_.push_back({Stream(plans.channels_), 0});
    for (int i = 0; i < static_cast<int>(output_.bands.size()); ++i)
        lanes_.push_back({Stream(plans.band_.value()), output_.channels + i});
}

int BandStream::rows_wanted() const {
    return rows_ready() > 0 ? 0 : std::min(rows_at_once, output_.height - taken_);
}

int BandStream::rows_ready() const {
    int made = output_.height;
    for (const Lane& lane : lanes_) made = std::min(made, lane.made);
    return made - given_;
}

Report BandStream::report() const {
    Report sum;
    for (const Lane& lane : lanes_) {
        sum.non_finite_samples += lane.stream.report().non_finite_samples;
        sum.too_faint |= lane.stream.report().too_faint;
    }
    return sum;
}

std::byte* BandStream::waiting_row(int y) const {
    return &ring_[y % ring_rows_ * output_.row_bytes()];
}

int BandStream::push(ConstView rows) {
    rows.height = std::min(rows.height, rows_wanted());
    for (Lane& lane : lanes_) {
        for (int y = 0; y < rows.height;) {
            y += lane.stream.push(from_channel(rows, lane.first_channel).rows_from(y));
            while (lane.stream.rows_ready() > 0) {
                const View room =
                    output_.view(waiting_row(lane.made), ring_rows_ - lane.made % ring_rows_);
                lane.made += lane.stream.pull(from_channel(room, lane.first_channel));
            }
        }
    }
    taken_ += rows.height;
    return rows.height;
}

int BandStream::pull(View rows) {
    const int count = std::min(rows.height, rows_ready());
    for (int y = 0; y < count; ++y)
        std::memcpy(rows.rows_from(y).data, waiting_row(given_++), output_.row_bytes());
    return count;
}

}  // namespace phasorblur::cli
