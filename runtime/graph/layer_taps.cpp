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

/// The tolerance of depth of field. Going to a coarser level and back softens a rim, by a standard
/// deviation that is measured here as a share of the radius.
struct Softening {
    double always;     ///< This much is allowed in any picture.
    double if_unseen;  ///< So is this much, where the rim is hard to see.
};
/// That is under this share of the width, or in a photograph too wide to be shown pixel for pixel.
constexpr double unseen_share = 1e-3;
constexpr int widest_screen = 2048;
constexpr Softening phasor_tolerance{1.0 / 12, 1.0 / 8};
constexpr Softening aperture_tolerance{1.0 / 18, 1.0 / 12};
constexpr Softening exact_tolerance{1.0 / 52, 1.0 / 52};
/// A live disc has a radius of about four samples or more, and a live aperture five and a half.
constexpr Softening live_phasor_tolerance{1.0 / 5.3, 1.0 / 5.3};
/// Among many layers it has two and a half, since each lamp's rim is a mix of two sizes anyway.
constexpr Softening live_scene_tolerance{1.0 / 3.7, 1.0 / 3.7};
constexpr Softening live_aperture_tolerance{1.0 / 8, 1.0 / 8};
/// For a plan that fits its memory limit in no other way.
constexpr Softening lean_tolerance{1.0 / 3, 1.0 / 3};

/// The default disc reaches this many radii. Phasors that reach farther are softer to match.
constexpr double disc_spread = 1.1;
/// A stretched kernel's size is the geometric mean of its axes, but at least this share of the
/// longer one, which bounds its taps.
constexpr double least_share_of_longer_axis = 0.8;

/// Beyond a kernel's support, taps under this share of the peak are ripple, and are left out.
constexpr float faintest_tap = 0.005F;

/// An aperture is drawn that much harder, as far as it can be.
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
    const auto share = [&](int tap, double pixels) {
        return std::max(std::ldexp(std::abs(tap), level) - 0.5, 0.0) / pixels;
    };
    for (int j = -grid.half().y; j <= grid.half().y; ++j) {
        for (int i = -grid.half().x; i <= grid.half().x; ++i) {
            const Offset at{share(i, support.x), share(j, support.y)};
            if (at.x * at.x + at.y * at.y > 1 && std::abs(grid.at(i, j)) < faint) grid.at(i, j) = 0;
        }
    }
}

/// Makes up for some of the softness of going to a level and back, with an unsharp mask. Each tap
/// gives to its higher neighbours, but no more than it has: a weight that could pass through 0
/// cannot be divided by. For the same reason a ripple loses its negative half.
TapGrid hardened(const TapGrid& taps) {
    // The mask takes twice this from the variance, in samples. The way there and back adds 3/8,
    // and a tap's own cell 1/12.
    constexpr float amount = 3.0F / 16;
    const Point half = taps.half();
    const float ripple = 0.1F * taps.peak();
    TapGrid result = taps;
    for (int j = -half.y; j <= half.y; ++j) {
        for (int i = -half.x; i <= half.x; ++i) {
            const float own = taps.at(i, j);
            for (const Point to :
                 {Point{i - 1, j}, Point{i + 1, j}, Point{i, j - 1}, Point{i, j + 1}}) {
                if (std::abs(to.x) > half.x || std::abs(to.y) > half.y) continue;
                // At a rim, two of the four neighbours are higher.
                const float gift =
                    std::clamp(amount * (taps.at(to.x, to.y) - own), 0.0F, std::max(own, 0.0F) / 2);
                result.at(i, j) -= gift;
                result.at(to.x, to.y) += gift;
            }
        }
    }
    for (int j = -half.y; j <= half.y; ++j) {
        for (int i = -half.x; i <= half.x; ++i) {
            // What little is left outside a rim would cost a whole row and column.
            const float least = std::clamp(taps.at(i, j) / 2, 0.0F, ripple / 5);
            if (float& tap = result.at(i, j); tap < least && tap > -ripple) tap = 0;
        }
    }
    return result.trimmed();
}

}  // namespace

FoldedTaps::FoldedTaps(const TapGrid& taps, bool turned) : reach_(reach_for(taps.half())) {
    const Point half = taps.half();
    double sum = 0;
    for (int j = -half.y; j <= half.y; ++j) {
        for (int i = -half.x; i <= half.x; ++i) sum += taps.at(i, j);
    }
    const double rounding = 1e-6 * taps.peak() / std::abs(sum);
    const auto folded = [&](Point signs, int i, int j) {
        if (i > half.x) return 0.0;
        const auto row = [&](int own) {
            return taps.at(i, own) + 1.0 * signs.x * taps.at(-i, own);
        };
        // The pipeline counts the middle row twice, and the middle column.
        const double share = (i == 0 ? 0.25 : 0.5) * (j == 0 ? 0.25 : 0.5);
        return (row(j) + signs.y * row(-j)) * share * (turned ? signs.x * signs.y : 1) / sum;
    };

    std::size_t count = 0;
    for (const Point signs : {Point{1, 1}, Point{1, -1}, Point{-1, 1}, Point{-1, -1}}) {
        for (int first = 0; first <= half.x; first += tap_block_columns) {
            const auto blank = [&](int j) {
                for (int i = first; i < first + tap_block_columns; ++i) {
                    if (std::abs(folded(signs, i, j)) > rounding) return false;
                }
                return true;
            };
            int rows = half.y + 1;
            while (rows > 0 && blank(rows - 1)) --rows;
            // A shape's odd parts are blank inside its rim.
            int first_row = 0;
            while (first_row < rows && blank(first_row)) ++first_row;
            rows -= first_row;
            const int columns = std::min(round_up(half.x + 1 - first, 2), tap_block_columns);
            if (rows > 0) blocks_.push_back({signs, {first, first_row}, {columns, rows}, count});
            count += static_cast<std::size_t>(rows) * tap_block_columns;
        }
    }
    if (blocks_.empty()) reach_ = {};
    taps_.reserve(count);
    for (const Block& block : blocks_) {
        for (int j = 0; j < block.size.y; ++j) {
            for (int i = 0; i < tap_block_columns; ++i)
                taps_.push_back(static_cast<float>(
                    folded(block.signs, block.corner.x + i, block.corner.y + j)));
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
    for (const Block& block : blocks_) {
        const SlottedRows rows =
            input.from({reach_.x, reach_.y - (block.corner.y + block.size.y - 1)});
        pipelines.convolve[block.size.x / 2 - 1](
            rows.planes(), rows.slots(),
            Buffer(&taps_[block.first_tap], {tap_block_columns, block.size.y}), block.corner.x,
            block.corner.y, static_cast<float>(block.signs.x), static_cast<float>(block.signs.y),
            adds || &block != blocks_.data(), output.buffer(), output.buffer());
    }
}

Bokeh::Bokeh(const Kernel& kernel, const Options& options, int image_width,
             std::optional<int> lean_level, bool one_radius)
    : kernel_(&kernel),
      aspect_(options.aspect),
      exact_(options.exact),
      live_(options.live),
      lean_level_(lean_level) {
    const Shape* shape = Shape::of(kernel);
    const double round = kernel.definition().support / kernel.definition().edge;
    // A radius that is large beside a pixel gives the shape's own reach.
    constexpr double large = 1e6;
    const Offset reach = shape != nullptr ? drawing_at(*shape, large, 1, 0, exact_).reach()
                                          : Offset{round * large, round * large};
    spread_ = std::max(reach.x * aspect_, reach.y) / large;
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
    unseen_pixels_ = image_width > widest_screen ? HUGE_VAL : unseen_share * image_width;
}

double Bokeh::in_least_live_radii(double radius) const {
    return radius * std::max(aspect_, 1.0) / 3;
}

double Bokeh::blurred_share(double radius) const {
    return std::min(std::pow(in_least_live_radii(radius), 2), 1.0);
}

int Bokeh::level_for(double radius) const {
    const double softness = std::clamp(unseen_pixels_, always_ * radius, if_unseen_ * radius);
    int level = finest_level();
    while (softness_at(level + 1) <= softness) ++level;
    return std::min(level, lean_level_.value_or(level));
}

Point Bokeh::half(double radius, int level) const {
    if (const Shape* shape = Shape::of(*kernel_)) {
        const Offset reach = drawing_at(*shape, radius, aspect_, level, exact_).reach();
        return {static_cast<int>(reach.x), static_cast<int>(reach.y)};
    }
    if (live_) {
        const double own = std::ldexp(radius, -level);
        return {half_of(*kernel_, own * aspect_), half_of(*kernel_, own)};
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
    if (const Point own = half(size, level); own.x + own.y == 0) return {};
    const bool turned = radius < 0 && Shape::of(*kernel_) != nullptr;
    return {live_ ? hardened(grid(size, level)) : grid(size, level), turned};
}

FoldedTaps Bokeh::halving_taps(double radius, int level) const {
    // At twice the height, the odd rows of taps are those that lie half way between the input's.
    Bokeh tall = *this;
    tall.aspect_ /= 2;
    const TapGrid taps = hardened(tall.grid(2 * radius, level));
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

}  // namespace phasorblur::detail
