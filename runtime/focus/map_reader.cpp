#include "focus/map_reader.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>

#include "focus/rows.hpp"

namespace phasorblur::detail {
namespace {

constexpr float hole = std::numeric_limits<float>::quiet_NaN();

template <typename Bits>
void mark_non_finite(ConstView row, Bits exponent, float* values) {
    for (int x = 0; x < row.width; ++x) {
        Bits bits = 0;
        std::memcpy(&bits, row.crop({x, 0, 1, 1}).data, sizeof bits);
        if ((bits & exponent) == exponent) values[x] = hole;
    }
}

bool is_hole(float value) {
    return std::isnan(value);
}

}  // namespace

double decoded_unit(Sample sample) {
    return sample == Sample::u8 ? 1.0 / 255 : sample == Sample::u16 ? 1.0 / 65535 : 1;
}

MapReader::MapReader(Arena& arena, const FocusMap& map, int width, const Pipelines& pipelines)
    : kind_(map.kind),
      sample_(map.sample),
      width_(width),
      larger_is_farther_(kind_ == MapKind::radius || kind_ == MapKind::depth),
      farthest_(larger_is_farther_ ? std::numeric_limits<float>::max()
                                   : std::numeric_limits<float>::lowest()),
      samples_(pipelines, {sample_}, 1, 1),
      rows_(arena, 2, in_granules({0, width}), 1) {}

void MapReader::start() {
    rows_.clear_all();
    current_ = 0;
    std::fill_n(row(current_), width_, farthest_);
}

bool MapReader::decode(ConstView rows) {
    float* values = row(current_);
    const bool finite = samples_.read(rows, {values, 0});
    if (kind_ == MapKind::depth) {
        // What was not finite has been decoded as 0.
        int holes = 0;
        for (int x = 0; x < width_; ++x) holes += values[x] <= 0 ? 1 : 0;
        if (holes > 0)
            std::replace_if(
                values, values + width_, [](float v) { return v <= 0; }, hole);
        return holes > 0;
    }
    if (finite) return false;
    sample_ == Sample::f16 ? mark_non_finite<std::uint16_t>(rows, 0x7C00, values)
                           : mark_non_finite<std::uint32_t>(rows, 0x7F800000, values);
    return true;
}

void MapReader::read(ConstView rows) {
    ++current_;
    if (decode(rows)) fill_holes();
}

void MapReader::fill_holes() {
    const auto farther = [&](float a, float b) { return (a > b) == larger_is_farther_ ? a : b; };
    float* const first = row(current_);
    float* const end = first + width_;
    const float* above = row(current_ - 1);
    for (float* run = std::find_if(first, end, is_hole); run != end;) {
        float* const after = std::find_if_not(run, end, is_hole);
        const float nearest = -farthest_;
        const float beside =
            farther(run != first ? run[-1] : nearest, after != end ? *after : nearest);
        for (; run != after; ++run) *run = farther(beside, above[run - first]);
        run = std::find_if(after, end, is_hole);
    }
}

Buffer MapReader::values() const {
    return row_of(rows_, {0, width_}, rows_.slot(current_));
}

void MapReader::measure(ConstView rows, MapRange& range) {
    decode(rows);
    float least = std::numeric_limits<float>::infinity();
    float greatest = -least;
    // A hole loses both comparisons.
    std::for_each(row(current_), row(current_) + width_, [&](float value) {
        least = value < least ? value : least;
        greatest = value > greatest ? value : greatest;
    });
    const double unit = decoded_unit(sample_);
    const auto stored = [&](float value) { return unit == 1 ? value : std::round(value / unit); };
    range = {std::min(range.least, stored(least)), std::max(range.greatest, stored(greatest))};
}

}  // namespace phasorblur::detail
