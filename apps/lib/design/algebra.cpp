#include "algebra.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Householder>
#include <Eigen/Jacobi>
#include <algorithm>
#include <cmath>

namespace phasorblur::design {

Matrix product(const Matrix& a, const Matrix& b) {
    return a * b;
}

Matrix inner_products(const Matrix& a, const Matrix& b) {
    return a.transpose() * b;
}

// Eigen's HouseholderQR is tuned for large matrices: it is slow to compile and gains nothing on 32
// columns. So this applies the Householder reflections directly.
QrFactors orthonormalise(const Matrix& matrix) {
    const Eigen::Index rows = matrix.rows();
    const Eigen::Index columns = matrix.cols();
    const Eigen::Index rank = std::min(rows, columns);
    Matrix work = matrix;
    Vector taus(rank);
    Vector scratch(columns);
    const auto reflect = [&](Matrix& target, Eigen::Index k, Eigen::Index first_column) {
        target.bottomRightCorner(rows - k, target.cols() - first_column)
            .applyHouseholderOnTheLeft(work.col(k).tail(rows - k - 1), taus[k], scratch.data());
    };
    for (Eigen::Index k = 0; k < rank; ++k) {
        double diagonal = 0;
        work.col(k).tail(rows - k).makeHouseholderInPlace(taus[k], diagonal);
        work(k, k) = diagonal;
        reflect(work, k, k + 1);
    }
    Matrix q = Matrix::Identity(rows, rank);
    for (Eigen::Index k = rank - 1; k >= 0; --k) reflect(q, k, k);
    return {q, work.topRows(rank).triangularView<Eigen::Upper>()};
}

Matrix solve_triangular(const Matrix& r, const Matrix& b) {
    return r.triangularView<Eigen::Upper>().solve(b);
}

Matrix solve_transposed(const Matrix& r, const Matrix& b) {
    return r.transpose().triangularView<Eigen::Lower>().solve(b);
}

std::optional<Matrix> solve_damped(Matrix a, double damping, const Matrix& b) {
    a.diagonal().array() += damping;
    const Eigen::LLT<Matrix> cholesky(a);
    if (cholesky.info() != Eigen::Success) return std::nullopt;
    return cholesky.solve(b);
}

// Jacobi's method. It converges quadratically, so a few sweeps reach rounding error.
Eigensystem diagonalise(Matrix symmetric) {
    constexpr int sweeps = 16;
    const Eigen::Index size = symmetric.rows();
    Matrix vectors = Matrix::Identity(size, size);
    for (int sweep = 0; sweep < sweeps; ++sweep) {
        for (Eigen::Index i = 0; i < size; ++i) {
            for (Eigen::Index j = 0; j < i; ++j) {
                Eigen::JacobiRotation<double> rotation;
                if (!rotation.makeJacobi(symmetric, i, j)) continue;
                symmetric.applyOnTheLeft(i, j, rotation.adjoint());
                symmetric.applyOnTheRight(i, j, rotation);
                vectors.applyOnTheRight(i, j, rotation);
            }
        }
    }
    return {symmetric.diagonal(), vectors};
}

}  // namespace phasorblur::design
