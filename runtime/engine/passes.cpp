#include "engine/passes.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace phasorblur::detail {

using MakePasses = Boxed<Passes>(Separable taps, const PassSetting& setting);
MakePasses make_phasor_passes, make_spectral_passes;

Boxed<Passes> make_passes(const Method& method, Separable taps, const PassSetting& setting) {
    constexpr std::array makers = {std::pair{&phasor_method, &make_phasor_passes},
                                   std::pair{&spectral_method, &make_spectral_passes}};
    static_assert(makers.size() == methods.size());
    const auto is_its = [&](const auto& maker) { return maker.first == &method; };
    return std::find_if(makers.begin(), makers.end(), is_its)->second(std::move(taps), setting);
}

/// The passes prefetch four bytes a column in each channel, so interleaved pixels are shared out in
/// such pieces, and narrow ones need only the first channels.
Buffer to_prefetch(ConstView rows, int channels, const void* cached) {
    if (rows.height <= 0) return {cached, {}, {}, {}};
    const auto along = [](Index stride, Index extent = 0) {
        return halide_dimension_t{0, static_cast<std::int32_t>(extent),
                                  static_cast<std::int32_t>(stride)};
    };
    constexpr Index piece = sizeof(float);
    const Index pixel = std::abs(rows.pixel_stride);
    const bool interleaved = std::abs(rows.channel_stride) < pixel;
    return {rows.data, along(rows.pixel_stride), along(rows.row_stride),
            interleaved ? along(piece * granule, ceil_divide(pixel, piece))
                        : along(rows.channel_stride, channels)};
}

PassStage::PassStage(Arena& arena, const PassArea& area, int half_height, Style style)
    : half_height_(half_height),
      band_rows_(area.band_rows),
      style_(style),
      columns_(area.columns),
      ring_(arena, std::min<Index>(unfinished_rows() + band_rows_, area.height),
            hull(in_granules(columns_), area.readable), columns_.begin, area.channels) {}

void PassStage::start(Range rows) {
    ring_.clear_all();
    rows_ = rows;
    next_input_ = rows.begin - half_height_;
}

bool PassStage::has_room() const {
    const Index reach = next_input_ + band_rows_ - half_height_ + unfinished_rows();
    return std::min(reach, rows_.end) - rows_.begin <= ring_.capacity();
}

void PassStage::add(const Ring& input, const Slot* slots, int count, const Upcoming& upcoming) {
    convolve(input, slots, {next_input_, next_input_ + count}, upcoming);
    next_input_ += count;
}

Range PassStage::finished() const {
    return Range{rows_.begin, next_input_ - half_height_}.within(rows_);
}

void PassStage::release_row() {
    if (style_ == Style::adds) ring_.clear(ring_.slot(rows_.begin));
    ++rows_.begin;
}

}  // namespace phasorblur::detail
