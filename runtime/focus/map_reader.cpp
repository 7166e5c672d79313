#include "focus/map_reader.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>

#include "machine/instruction_sets.hpp"
#include "pixels/curve.hpp"

namespace phasorblur::detail {
namespace {

constexpr float hole = std::numeric_limits<float>::quiet_NaN();
/// These bits are all set in NaN and infinities.
constexpr std::uint16_t f16_exponent = 0x7C00;
constexpr std::uint32_t f32_exponent = 0x7F800000;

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

MapRange scale_of(const FocusMap& map) {
    return map.scale.empty() ? MapRange{0, std::round(1 / decoded_unit(map.sample))} : map.scale;
}

double apply_inversion(const FocusMap& map, double value) {
    return map.inverted ? scale_of(map).least + scale_of(map).greatest - value : value;
}

double stored_value(const FocusMap& map, double decoded) {
    const double stored = apply_inversion(map, decoded / decoded_unit(map.sample));
    return is_float(map.sample) ? stored : std::round(stored);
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

void MapReader::start(const FocusMap& map) {
    inverted_from_.reset();
    if (map.inverted)
        inverted_from_ = static_cast<float>(apply_inversion(map, 0) * decoded_unit(sample_));
    rows_.clear_all();
    current_ = 0;
    std::fill_n(row(current_), width_, farthest_);
}

bool MapReader::decode(ConstView rows) {
    float* values = row(current_);
    const bool finite = samples_.read(rows, {values, 0});
    if (!finite) {
        sample_ == Sample::f16 ? mark_non_finite(rows, f16_exponent, values)
                               : mark_non_finite(rows, f32_exponent, values);
    }
    if (inverted_from_)
        std::transform(values, values + width_, values,
                       [&](float v) { return *inverted_from_ - v; });
    if (kind_ != MapKind::depth) return !finite;

    // Inverting a code can leave a rounding error where it should give 0.
    const auto zero = static_cast<float>(is_float(sample_) ? 0 : decoded_unit(sample_) / 4);
    const auto is_none = [&](float depth) { return depth <= zero; };
    if (std::count_if(values, values + width_, is_none) == 0) return !finite;
    std::replace_if(values, values + width_, is_none, hole);
    return true;
}

const float* MapReader::read_with_holes(ConstView rows) {
    decode(rows);
    return row(current_);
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
    return FloatRow{row(current_), 0}.buffer(round_up(width_, granule), 1);
}

MapDecoder::MapDecoder(const FocusMap& map, int width) {
    const auto lay_out = [&](Arena& arena) {
        return MapReader(arena, map, width, pipelines_for({}));
    };
    memory_ = allocate(Arena::bytes_for(lay_out));
    Arena arena(memory_.get());
    reader_ = lay_out(arena);
    reader_->start(map);
}

const float* MapDecoder::decode(ConstView rows, MapRange& range) {
    const float* values = reader_->read_with_holes(rows);
    float least = std::numeric_limits<float>::infinity();
    float greatest = -least;
    // A hole loses both comparisons.
    std::for_each(values, values + rows.width, [&](float value) {
        least = value < least ? value : least;
        greatest = value > greatest ? value : greatest;
    });
    range = {std::min<double>(range.least, least), std::max<double>(range.greatest, greatest)};
    return values;
}

}  // namespace phasorblur::detail
