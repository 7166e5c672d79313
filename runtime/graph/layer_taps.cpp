#include "graph/layer_taps.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "graph/pyramid.hpp"
#include "kernel/drawing.hpp"
#include "kernel/taps.hpp"

namespace phasorblur::detail {
namespace {

/// The tolerance of depth of field. Downsampling and upsampling soften a disc's rim. These limit
/// the standard deviation of that softening, as a fraction of the radius.
struct Softening {
    double always;     ///< This much is allowed in any picture.
    double if_unseen;  ///< This much is allowed where the rim is hard to see.
};
/// Softening is hard to see if it is under this fraction of the image's width, or if the image is
/// too wide to be shown pixel for pixel.
constexpr double unseen_share = 1e-3;
constexpr int widest_screen = 2048;
constexpr Softening phasor_tolerance{1.0 / 12, 1.0 / 8};
constexpr Softening aperture_tolerance{1.0 / 18, 1.0 / 12};
constexpr Softening exact_tolerance{1.0 / 52, 1.0 / 52};
/// This keeps a live disc's radius at about 4 samples or more, and a live aperture's at 5.5.
constexpr Softening live_phasor_tolerance{1.0 / 5.3, 1.0 / 5.3};
/// With a depth map 2.5 samples will do, since each highlight is a mix of two layers' discs anyway.
constexpr Softening live_scene_tolerance{1.0 / 3.7, 1.0 / 3.7};
constexpr Softening live_aperture_tolerance{1.0 / 8, 1.0 / 8};
/// Level 1 is most of a live blur's time, and a field's taps cost several times as much. So a
/// field leaves that level by these tolerances.
constexpr double live_field_phasor_tolerance = 1.0 / 3.7;
constexpr double live_field_aperture_tolerance = 1.0 / 5;
/// For a plan that fits its memory limit in no other way.
constexpr Softening lean_tolerance{1.0 / 3, 1.0 / 3};

/// The default disc's support, in radii. Phasors with more support are softer, and may be softened
/// more.
constexpr double disc_spread = 1.1;
/// A stretched kernel's size is the geometric mean of its axes, but at least this fraction of the
/// longer one, which bounds its taps.
constexpr double least_share_of_longer_axis = 0.8;

/// Beyond a kernel's support, taps under this fraction of the peak are ripple, and are left out.
constexpr float faintest_tap = 0.005F;

/// The smallest radius that level 1 can blur by, in pixels.
constexpr double least_live_radius = 3;

/// Draws the aperture with less softness, as far as it has any, to allow for what resampling adds.
Drawing drawing_at(const Shape& shape, double radius, double aspect, int level, bool exact) {
    const auto scale = [&](double pixels) {
        const double sigma = shape.sigma() * pixels;
        const double rest = sigma * sigma - softness_at(level) * softness_at(level);
        return Scale{std::ldexp(pixels, -level),
                     std::ldexp(std::sqrt(std::max(rest, 0.0)), -level)};
    };
    return {shape, scale(radius * aspect), scale(radius), exact};
}

void drop_ripple(TapGrid& grid, Offset support, int level) {
    const float faint = faintest_tap * grid.peak();
    const auto in_supports = [&](int tap, double pixels) {
        return std::max(std::ldexp(std::abs(tap), level) - 0.5, 0.0) / pixels;
    };
    for (int j = -grid.half().y; j <= grid.half().y; ++j) {
        for (int i = -grid.half().x; i <= grid.half().x; ++i) {
            const Offset at{in_supports(i, support.x), in_supports(j, support.y)};
            if (at.x * at.x + at.y * at.y > 1 && std::abs(grid.at(i, j)) < faint) grid.at(i, j) = 0;
        }
    }
}

}  // namespace

TapGrid sharpened(const TapGrid& taps) {
    constexpr float amount = variance_of_sharpening / 2;
    const Point half = taps.half();
    constexpr float deepest_ripple = 0.1F;  // of the peak: a deeper lobe is the kernel's own
    const float ripple = deepest_ripple * taps.peak();
    TapGrid result = taps;
    for (int j = -half.y; j <= half.y; ++j) {
        for (int i = -half.x; i <= half.x; ++i) {
            const float centre = taps.at(i, j);
            for (const Point to :
                 {Point{i - 1, j}, Point{i + 1, j}, Point{i, j - 1}, Point{i, j + 1}}) {
                if (std::abs(to.x) > half.x || std::abs(to.y) > half.y) continue;
                // At a rim, two of the four neighbours are higher.
                const float moved = std::clamp(amount * (taps.at(to.x, to.y) - centre), 0.0F,
                                               std::max(centre, 0.0F) / 2);
                result.at(i, j) -= moved;
                result.at(to.x, to.y) += moved;
            }
        }
    }
    for (int j = -half.y; j <= half.y; ++j) {
        for (int i = -half.x; i <= half.x; ++i) {
            // Clear the faint taps outside the rim, which would cost a whole row and column.
            const float least = std::clamp(taps.at(i, j) / 2, 0.0F, ripple / 5);
            if (float& tap = result.at(i, j); tap < least && tap > -ripple) tap = 0;
        }
    }
    return result.trimmed();
}

FoldedTaps::FoldedTaps(const TapGrid& taps, bool rotated) : reach_(reach_for(taps.half())) {
    const Point half = taps.half();
    double sum = 0;
    for (int j = -half.y; j <= half.y; ++j) {
        for (int i = -half.x; i <= half.x; ++i) sum += taps.at(i, j);
    }
    const double rounding = 1e-6 * taps.peak() / std::abs(sum);
    const auto folded = [&](Point signs, int i, int j) {
        if (i > half.x) return 0.0;
        const auto row = [&](int y) { return taps.at(i, y) + 1.0 * signs.x * taps.at(-i, y); };
        // The pipeline counts the middle row twice, and the middle column.
        const double weight = (i == 0 ? 0.25 : 0.5) * (j == 0 ? 0.25 : 0.5);
        return (row(j) + signs.y * row(-j)) * weight * (rotated ? signs.x * signs.y : 1) / sum;
    };

    std::size_t count = 0;
    for (const Point signs : {Point{1, 1}, Point{1, -1}, Point{-1, 1}, Point{-1, -1}}) {
        for (int first = 0; first <= half.x; first += tap_chunk_columns) {
            const auto blank = [&](int j) {
                for (int i = first; i < first + tap_chunk_columns; ++i) {
                    if (std::abs(folded(signs, i, j)) > rounding) return false;
                }
                return true;
            };
            int rows = half.y + 1;
            while (rows > 0 && blank(rows - 1)) --rows;
            // The odd components of a shape are zero inside its rim.
            int first_row = 0;
            while (first_row < rows && blank(first_row)) ++first_row;
            rows -= first_row;
            const int columns = std::min(round_up(half.x + 1 - first, 2), tap_chunk_columns);
            if (rows > 0) chunks_.push_back({signs, {first, first_row}, {columns, rows}, count});
            count += static_cast<std::size_t>(rows) * tap_chunk_columns;
        }
    }
    if (chunks_.empty()) reach_ = {};
    taps_.reserve(count);
    for (const Chunk& chunk : chunks_) {
        for (int j = 0; j < chunk.size.y; ++j) {
            for (int i = 0; i < tap_chunk_columns; ++i)
                taps_.push_back(static_cast<float>(
                    folded(chunk.signs, chunk.corner.x + i, chunk.corner.y + j)));
        }
    }
}

Point FoldedTaps::reach_for(Point half) {
    // Half a tile on each side keeps what is read a whole number of tiles wide.
    return {round_up(half.x | 1, tile_columns / 2), half.y};
}

void FoldedTaps::scale(float gain) {
    for (float& tap : taps_) tap *= gain;
}

void FoldedTaps::convolve(const PyramidPipelines& pipelines, const SlottedRows& input,
                          const Region& output, bool adds) const {
    for (const Chunk& chunk : chunks_) {
        const SlottedRows rows =
            input.from({reach_.x, reach_.y - (chunk.corner.y + chunk.size.y - 1)});
        pipelines.convolve[chunk.size.x / 2 - 1](
            rows.planes(), rows.slots(),
            Buffer(&taps_[chunk.first_tap], {tap_chunk_columns, chunk.size.y}), chunk.corner.x,
            chunk.corner.y, static_cast<float>(chunk.signs.x), static_cast<float>(chunk.signs.y),
            adds || &chunk != chunks_.data(), output.buffer(), output.buffer());
    }
}

Bokeh::Bokeh(const Kernel& kernel, const Layout& layout, const Options& options,
             const Pipelines& pipelines, std::optional<int> lean_level, bool one_radius)
    : kernel_(&kernel),
      field_(LensField::of(kernel)),
      layout_(&layout),
      pipelines_(&pipelines),
      aspect_(options.aspect),
      exact_(options.exact),
      live_(options.live),
      lean_level_(lean_level) {
    const Shape* shape = Shape::of(kernel);
    const double round = kernel.definition().support / kernel.definition().edge;
    // At a huge radius, rounding to whole pixels no longer affects the reach.
    constexpr double large = 1e6;
    const Offset reach = shape != nullptr ? drawing_at(*shape, large, 1, 0, exact_).reach()
                                          : Offset{round * large, round * large};
    spread_ = std::max(reach.x * aspect_, reach.y) / large;
    if (has_field()) {
        const Point farthest = half(large, 0);
        spread_ = std::max(farthest.x, farthest.y) / large;
    }
    const double stretch =
        std::max(std::sqrt(aspect_), least_share_of_longer_axis * std::max(aspect_, 1.0));
    const double size = stretch * (shape != nullptr ? 1 : round / disc_spread);
    const Softening usual = shape != nullptr ? aperture_tolerance : phasor_tolerance;
    const Softening live = shape != nullptr ? live_aperture_tolerance
                           : one_radius     ? live_phasor_tolerance
                                            : live_scene_tolerance;
    const Softening tolerance = lean_level ? lean_tolerance
                                : exact_   ? exact_tolerance
                                : live_    ? live
                                           : usual;
    always_ = tolerance.always * size;
    if_unseen_ = tolerance.if_unseen * size;
    if (live_ && one_radius && has_field()) {
        const double allowed =
            shape != nullptr ? live_field_aperture_tolerance : live_field_phasor_tolerance;
        least_level_2_radius_ = softness_at(2) / (allowed * size);
    }
    unseen_pixels_ = layout.width > widest_screen ? HUGE_VAL : unseen_share * layout.width;
}

double Bokeh::in_least_live_radii(double radius) const {
    return radius * std::max(aspect_, 1.0) / least_live_radius;
}

double Bokeh::blurred_share(double radius) const {
    return std::min(std::pow(in_least_live_radii(radius), 2), 1.0);
}

int Bokeh::level_for(double radius) const {
    const double softness = std::clamp(unseen_pixels_, always_ * radius, if_unseen_ * radius);
    int level = radius < least_level_2_radius_ ? finest_level() : 2;
    while (softness_at(level + 1) <= softness) ++level;
    return std::min(level, lean_level_.value_or(level));
}

Lattice Bokeh::lattice(double radius, int level) const {
    const double samples = std::ldexp(std::abs(radius), -level);
    const double softness = std::ldexp(softness_at(level), -level);
    return {
        {samples * aspect_, samples}, {softness * softness, softness * softness}, exact_, live_};
}

Point Bokeh::half(double radius, int level) const {
    if (has_field()) return field_->half(*kernel_, lattice(radius, level));
    if (const Shape* shape = Shape::of(*kernel_)) {
        const Offset reach = drawing_at(*shape, radius, aspect_, level, exact_).reach();
        return {static_cast<int>(reach.x), static_cast<int>(reach.y)};
    }
    if (live_) {
        const double in_samples = std::ldexp(radius, -level);
        return {half_of(*kernel_, in_samples * aspect_), half_of(*kernel_, in_samples)};
    }
    return {half_of(*kernel_, radius * aspect_) >> level, half_of(*kernel_, radius) >> level};
}

TapGrid Bokeh::grid(double radius, int level) const {
    if (const Shape* shape = Shape::of(*kernel_))
        return drawing_at(*shape, radius, aspect_, level, exact_).taps();

    // A live disc is too few samples wide to be sampled at points, so each tap is a cell's mean.
    if (live_) radius = std::ldexp(radius, -std::exchange(level, 0));
    const auto step = static_cast<double>(step_at(level));
    TapGrid taps(sample(*kernel_, {radius * aspect_, step}, {radius, step}));
    const double support = radius * kernel_->definition().support / kernel_->definition().edge;
    if (!exact_) drop_ripple(taps, {support * aspect_, support}, level);
    return taps;
}

FoldedTaps Bokeh::taps(double radius, int level) const {
    const double size = std::abs(radius);
    if (const Point reach = half(size, level); reach.x + reach.y == 0) return {};
    const bool rotated = radius < 0 && Shape::of(*kernel_) != nullptr;
    return {live_ ? sharpened(grid(size, level)) : grid(size, level), rotated};
}

FoldedTaps Bokeh::halving_taps(double radius, int level) const {
    // Draw the kernel at twice the height. Its odd rows are then the taps at half-sample offsets.
    Bokeh tall = *this;
    tall.aspect_ /= 2;
    const TapGrid taps = sharpened(tall.grid(2 * radius, level));
    const int rows = std::min((taps.half().y + 1) / 2, half(radius, level).y + 1);
    TapGrid between({taps.half().x, rows});
    for (int j = 1; j <= rows; ++j) {
        for (int i = -taps.half().x; i <= taps.half().x; ++i) {
            between.at(i, j) = taps.at(i, 2 * j - 1);
            between.at(i, -j) = taps.at(i, 1 - 2 * j);
        }
    }
    return {between, false};
}

Boxed<FieldTaps> Bokeh::field_taps(double radius, int level, float gain) const {
    const auto step = static_cast<double>(step_at(level));
    const auto middle_of = [&](int pixels) { return (pixels / step - 1) / 2 + origin_at(level); };
    const Frame frame{{layout_->width, layout_->height},
                      {step, step},
                      {middle_of(layout_->width), middle_of(layout_->height)},
                      layout_->channels,
                      layout_->format.bgr,
                      pipelines_};
    return field_->taps(*kernel_, lattice(radius, level), frame, radius < 0, gain);
}

}  // namespace phasorblur::detail
