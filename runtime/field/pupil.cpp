#include "field/pupil.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "graph/layer_taps.hpp"
#include "kernel/drawing.hpp"
#include "kernel/taps.hpp"

namespace phasorblur::detail {
namespace {

/// A shift by a fraction of a sample would blur a small kernel's rim visibly, so up to this radius
/// it is drawn on a finer lattice.
constexpr double largest_fine_radius = 48;
constexpr int fine_points = 3;

/// Where two copies of a shape with holes overlap by less than this fraction of its light, the
/// whole shape makes up the rest. So there is always a kernel, and it changes smoothly.
constexpr double least_overlap = 1e-2;

Drawing drawing_of(const Shape& shape, const Lattice& lattice, double least_sigma, int fineness) {
    const auto scale = [&](double radius, double given) {
        const double sigma = std::max(shape.sigma(), least_sigma) * radius;
        return Scale{fineness * radius, fineness * std::sqrt(std::max(sigma * sigma - given, 0.0))};
    };
    return {shape, scale(lattice.radius.x, lattice.variance.x),
            scale(lattice.radius.y, lattice.variance.y), lattice.exact};
}

/// Unless it is exact, the ripple beyond the support is left out.
TapGrid draw_phasors(const Kernel& kernel, const Lattice& lattice, int fineness) {
    const Offset radius{fineness * lattice.radius.x, fineness * lattice.radius.y};
    TapGrid taps(sample(kernel, {radius.x}, {radius.y}));
    const double support = kernel.definition().support / kernel.definition().edge;
    for (int j = -taps.half().y; j <= taps.half().y && !lattice.exact; ++j) {
        for (int i = -taps.half().x; i <= taps.half().x; ++i) {
            const Offset at{i / (support * radius.x + 0.5), j / (support * radius.y + 0.5)};
            if (at.x * at.x + at.y * at.y > 1) taps.at(i, j) = 0;
        }
    }
    return taps;
}

/// The sums of boxes `fineness` wide, with room for any shift of up to a sample.
TapGrid draw_finely(const Kernel& kernel, const Lattice& lattice, double least_sigma, Point half,
                    int fineness) {
    TapGrid boxes({fineness * (half.x + 2), fineness * (half.y + 2)});
    if (half.x + half.y == 0) {
        boxes.at(0, 0) = 1;
        return boxes;
    }
    const Shape* shape = Shape::of(kernel);
    const TapGrid points = shape != nullptr
                               ? drawing_of(*shape, lattice, least_sigma, fineness).taps()
                               : draw_phasors(kernel, lattice, fineness);
    for (int j = -points.half().y; j <= points.half().y; ++j) {
        const float* from = &points.at(-points.half().x, j);
        for (int k = 0; k < fineness * fineness; ++k) {
            float* to = &boxes.at(-points.half().x + k % fineness - fineness / 2,
                                  j + k / fineness - fineness / 2);
            std::transform(from, from + points.width(), to, to, std::plus<>());
        }
    }
    return boxes;
}

float* first_of(TapGrid& taps) {
    return &taps.at(-taps.half().x, -taps.half().y);
}

}  // namespace

double sum_of(const TapGrid& taps) {
    const float* first = &taps.at(-taps.half().x, -taps.half().y);
    return std::accumulate(first, first + Index{taps.width()} * taps.height(), 0.0);
}

Point Pupil::half_of(const Kernel& kernel, const Lattice& lattice, double least_sigma) {
    if (const Shape* shape = Shape::of(kernel)) {
        const Offset reach = drawing_of(*shape, lattice, least_sigma, 1).reach();
        return {static_cast<int>(reach.x), static_cast<int>(reach.y)};
    }
    return {detail::half_of(kernel, lattice.radius.x), detail::half_of(kernel, lattice.radius.y)};
}

Pupil::Pupil(const Kernel& kernel, const Lattice& lattice, double least_sigma)
    : lattice_(lattice),
      half_(half_of(kernel, lattice, least_sigma)),
      fineness_(std::max(lattice.radius.x, lattice.radius.y) <= largest_fine_radius ? fine_points
                                                                                    : 1),
      fine_(draw_finely(kernel, lattice, least_sigma, half_, fineness_)),
      whole_(shifted({})) {}

bool Pupil::paired() const {
    const float rounding = 1e-4F * fine_.peak();
    const float* centre = &fine_.at(0, 0);
    for (int i = 1; i <= fine_.width() * fine_.height() / 2; ++i) {
        if (std::abs(centre[i] - centre[-i]) > rounding) return false;
    }
    return true;
}

TapGrid Pupil::shifted(Offset by) const {
    const Offset from{std::floor(-by.x * fineness_), std::floor(-by.y * fineness_)};
    const auto across = static_cast<float>(-by.x * fineness_ - from.x);
    const auto down = static_cast<float>(-by.y * fineness_ - from.y);
    // The taps whose points lie within the drawing.
    const auto inside = [&](int half, int fine_half, double first) {
        const auto start = static_cast<Index>(first);
        return Range{ceil_divide(-fine_half - start, fineness_),
                     ceil_divide(fine_half - start, fineness_)}
            .within({-half, half + 1});
    };
    const Range columns = inside(half_.x, fine_.half().x, from.x);
    const Range rows = inside(half_.y, fine_.half().y, from.y);

    TapGrid taps(half_);
    for (auto j = static_cast<int>(rows.begin); j < rows.end; ++j) {
        const float* upper = &fine_.at(0, j * fineness_ + static_cast<int>(from.y));
        const float* lower = upper + fine_.width();
        float* to = &taps.at(0, j);
        for (Index i = columns.begin; i < columns.end; ++i) {
            const Index x = i * fineness_ + static_cast<Index>(from.x);
            const float left = upper[x] + down * (lower[x] - upper[x]);
            const float right = upper[x + 1] + down * (lower[x + 1] - upper[x + 1]);
            to[i] = left + across * (right - left);
        }
    }
    return taps;
}

TapGrid Pupil::overlap(Offset apart) const {
    const Offset by{apart.x * lattice_.radius.x / 2, apart.y * lattice_.radius.y / 2};
    TapGrid taps = shifted(by);
    TapGrid other = shifted({-by.x, -by.y});
    float* first = first_of(taps);
    float* end = first + Index{taps.width()} * taps.height();
    // Of two values, the one nearer to 0 passes. So two copies that coincide are the kernel itself.
    std::transform(first, end, first_of(other), first, [](float a, float b) {
        return std::max(std::min(a, b), std::min(std::max(a, b), 0.0F));
    });
    const auto lack = static_cast<float>(least_overlap - sum_of(taps) / sum_of(whole_));
    if (lack > 0) {
        std::transform(first, end, &whole_.at(-half_.x, -half_.y), first,
                       [&](float tap, float whole) { return tap + lack * whole; });
    }
    return lattice_.sharpens ? sharpened(taps) : taps;
}

}  // namespace phasorblur::detail
