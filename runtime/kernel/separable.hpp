// A 2-D kernel as a sum of separable terms, and the changes of basis that leave it the same kernel.
#pragma once

#include "base/border.hpp"
#include "base/heap.hpp"

namespace phasorblur::detail {

/// An even 1-D filter: its taps at distances 0, 1, 2…
using Line = Vector<double>;

/// K(i, j) = Σ_k across[k][|i|] · down[k][|j|]
struct Separable {
    Vector<Line> across;
    Vector<Line> down;

    [[nodiscard]] int terms() const { return static_cast<int>(across.size()); }
    [[nodiscard]] int half_width() const { return static_cast<int>(across[0].size()) - 1; }
    [[nodiscard]] int half_height() const { return static_cast<int>(down[0].size()) - 1; }

    /// K(·, j), from the centre outwards.
    [[nodiscard]] Line row(int j) const;
    /// The sum of all taps, on both sides of the centre.
    [[nodiscard]] double sum() const;
    void scale(double factor);
    [[nodiscard]] double peak_of_last_term() const;
    void drop_last_term();
};

/// Makes the horizontal filters orthonormal, and drops those that the others span. Phasors have
/// large weights that cancel; in this basis nothing does, so single precision is enough.
void orthonormalise(Separable& kernel);

/// The singular value decomposition, largest first: any leading terms are the best approximation
/// with that many.
void order_by_significance(Separable& kernel);

/// Changes to the basis in which down[k] is 1 at the k-th distance returned, and 0 at the others.
/// The horizontal filters become rows of the kernel itself.
Vector<int> pivot(Separable& kernel);

/// Shortens filters to the size of an image, giving the same result on it: taps that always fall
/// on the same pixel are added together.
void fold(Vector<Line>& filters, Extent extent);

}  // namespace phasorblur::detail
