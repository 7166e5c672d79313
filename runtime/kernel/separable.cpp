#include "kernel/separable.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

namespace phasorblur::detail {
namespace {

/// Relative size under which a vector is rounding error.
constexpr double negligible = 1e-13;

/// Four sums, so that the additions need not wait for each other.
double dot(const Line& a, const Line& b) {
    std::array<double, 4> sums{};
    std::size_t i = 0;
    for (; i + 4 <= a.size(); i += 4) {
        for (std::size_t j = 0; j < 4; ++j) sums[j] += a[i + j] * b[i + j];
    }
    for (; i < a.size(); ++i) sums[0] += a[i] * b[i];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

void add(Line& to, double factor, const Line& from) {
    for (std::size_t i = 0; i < to.size(); ++i) to[i] += factor * from[i];
}

void multiply(Line& line, double factor) {
    for (double& tap : line) tap *= factor;
}

double both_sides(const Line& line) {
    return 2 * std::accumulate(line.begin(), line.end(), 0.0) - line[0];
}

void rotate(Line& a, Line& b, double cosine, double sine) {
    for (std::size_t i = 0; i < a.size(); ++i) {
        const double first = cosine * a[i] - sine * b[i];
        b[i] = sine * a[i] + cosine * b[i];
        a[i] = first;
    }
}

void swap_terms(Separable& kernel, int a, int b) {
    kernel.across[a].swap(kernel.across[b]);
    kernel.down[a].swap(kernel.down[b]);
}

/// One Jacobi rotation of two terms. Returns whether their vertical filters were not yet
/// orthogonal.
bool make_orthogonal(Separable& kernel, int a, int b) {
    const double aa = dot(kernel.down[a], kernel.down[a]);
    const double bb = dot(kernel.down[b], kernel.down[b]);
    const double ab = dot(kernel.down[a], kernel.down[b]);
    if (ab * ab <= 1e-6 * aa * bb) return false;
    const double cotangent = (bb - aa) / (2 * ab);  // of twice the angle
    const double tangent = std::copysign(1.0, cotangent) /
                           (std::abs(cotangent) + std::sqrt(1 + cotangent * cotangent));
    const double cosine = 1 / std::sqrt(1 + tangent * tangent);
    rotate(kernel.down[a], kernel.down[b], cosine, cosine * tangent);
    rotate(kernel.across[a], kernel.across[b], cosine, cosine * tangent);
    return true;
}

}  // namespace

Line Separable::row(int j) const {
    Line taps(across[0].size());
    for (int k = 0; k < terms(); ++k) {
        if (down[k][j] != 0) add(taps, down[k][j], across[k]);
    }
    return taps;
}

double Separable::sum() const {
    double total = 0;
    for (int k = 0; k < terms(); ++k) total += both_sides(across[k]) * both_sides(down[k]);
    return total;
}

void Separable::scale(double factor) {
    for (Line& line : across) multiply(line, factor);
}

double Separable::peak_of_last_term() const {
    const auto peak = [](const Line& line) {
        const auto [least, most] = std::minmax_element(line.begin(), line.end());
        return std::max(-*least, *most);
    };
    return peak(across.back()) * peak(down.back());
}

void Separable::drop_last_term() {
    across.pop_back();
    down.pop_back();
}

void orthonormalise(Separable& kernel) {
    // Modified Gram-Schmidt. The vertical filters take the inverse change, so the kernel stays the
    // same.
    for (int k = 0; k < kernel.terms();) {
        Line& line = kernel.across[k];
        const double before = std::sqrt(dot(line, line));
        for (int earlier = 0; earlier < k; ++earlier) {
            const double factor = dot(line, kernel.across[earlier]);
            add(line, -factor, kernel.across[earlier]);
            add(kernel.down[earlier], factor, kernel.down[k]);
        }
        const double length = std::sqrt(dot(line, line));
        if (k < static_cast<int>(line.size()) && length > negligible * before) {
            multiply(line, 1 / length);
            multiply(kernel.down[k++], length);
        } else if (kernel.terms() > 1) {
            swap_terms(kernel, k, kernel.terms() - 1);
            kernel.drop_last_term();
        } else {
            return;
        }
    }
}

void order_by_significance(Separable& kernel) {
    orthonormalise(kernel);
    constexpr int most_sweeps = 12;
    bool rotated = true;
    for (int sweep = 0; rotated && sweep < most_sweeps; ++sweep) {
        rotated = false;
        for (int a = 0; a < kernel.terms(); ++a) {
            for (int b = a + 1; b < kernel.terms(); ++b) rotated |= make_orthogonal(kernel, a, b);
        }
    }
    for (auto term = kernel.down.begin(); term != kernel.down.end(); ++term) {
        const auto largest =
            std::max_element(term, kernel.down.end(),
                             [](const Line& a, const Line& b) { return dot(a, a) < dot(b, b); });
        swap_terms(kernel, static_cast<int>(term - kernel.down.begin()),
                   static_cast<int>(largest - kernel.down.begin()));
    }
}

Vector<int> pivot(Separable& kernel) {
    // Gauss-Jordan elimination on the vertical filters. Full pivoting keeps their taps near 1.
    orthonormalise(kernel);
    Vector<int> distances;
    double floor = 0;
    for (int k = 0; k < kernel.terms(); ++k) {
        double largest = -1;
        int term = k;
        int distance = 0;
        for (int other = k; other < kernel.terms(); ++other) {
            for (int j = 0; j <= kernel.half_height(); ++j) {
                if (std::abs(kernel.down[other][j]) <= largest) continue;
                largest = std::abs(kernel.down[other][j]);
                term = other;
                distance = j;
            }
        }
        if (k == 0) floor = 1e-9 * largest;
        if (largest < floor) break;

        swap_terms(kernel, k, term);
        const double value = kernel.down[k][distance];
        multiply(kernel.down[k], 1 / value);
        multiply(kernel.across[k], value);
        for (int other = 0; other < kernel.terms(); ++other) {
            if (other == k) continue;
            const double factor = kernel.down[other][distance];
            add(kernel.down[other], -factor, kernel.down[k]);
            add(kernel.across[k], factor, kernel.across[other]);
        }
        distances.push_back(distance);
    }
    kernel.across.resize(distances.size());
    kernel.down.resize(distances.size());
    return distances;
}

void fold(Vector<Line>& filters, Extent extent) {
    const Index half = extent.farthest_tap();
    for (Line& line : filters) {
        for (Index distance = half + 1; distance < static_cast<Index>(line.size()); ++distance) {
            // The centre is a single tap, and receives from both sides.
            if (const std::optional<Index> to = extent.folded(distance))
                line[std::abs(*to)] += *to == 0 ? 2 * line[distance] : line[distance];
        }
        if (half < static_cast<Index>(line.size())) line.resize(half + 1);
    }
}

}  // namespace phasorblur::detail
