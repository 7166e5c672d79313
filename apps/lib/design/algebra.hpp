// The few matrix decompositions that design needs. They are slow to compile, so one file has them.
#pragma once

#include <Eigen/Core>
#include <optional>

namespace phasorblur::design {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

/// a · b and aᵀ · b.
Matrix product(const Matrix& a, const Matrix& b);
Matrix inner_products(const Matrix& a, const Matrix& b);

/// The thin QR decomposition: q has orthonormal columns, and r is upper triangular.
struct QrFactors {
    Matrix q;
    Matrix r;
};
QrFactors orthonormalise(const Matrix& matrix);

/// Solves r · x = b and rᵀ · x = b for a square r of QrFactors.
Matrix solve_triangular(const Matrix& r, const Matrix& b);
Matrix solve_transposed(const Matrix& r, const Matrix& b);

/// Solves (a + damping · I) x = b for a symmetric a, if that sum is positive definite.
std::optional<Matrix> solve_damped(Matrix a, double damping, const Matrix& b);

/// The eigendecomposition of a symmetric matrix: vectors · diag(values) · vectorsᵀ.
struct Eigensystem {
    Vector values;
    Matrix vectors;
};
Eigensystem diagonalise(Matrix symmetric);

}  // namespace phasorblur::design
