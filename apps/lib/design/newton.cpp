// With s = x², a component is Re(w exp(z s)), for the weight w = cos - i sin and the exponent
// z = -envelope + i phasor. The norm is convex in the weights, so they are solved afresh for every
// trial of the exponents (variable projection). That matters: the weights cancel, so the valley of
// good solutions is far too curved to follow in all parameters at once.
#include "newton.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <optional>
#include <utility>

#include "algebra.hpp"

namespace phasorblur::design {
namespace {

using Complex = std::complex<double>;
using Eigen::Index;

/// The p-norm N of the errors e, and the terms of its derivatives for the errors that are not
/// negligible.
struct Norm {
    double value = 0;
    std::vector<Index> rows;
    std::vector<double> multipliers;  ///< ∂N/∂e = ±|e/N|^(p-1): the Lagrange multipliers.
    std::vector<double> row_scale;    ///< |e/N|^(p/2-1)
};

/// A gradient and a Hessian.
struct Quadratic {
    Matrix gradient;
    Matrix hessian;
};

/// A set of exponents with its best weights.
struct Trial {
    Components components;
    Matrix basis;        ///< A column for each cos and each sin, and a row for each error.
    QrFactors factors;   ///< Of the basis. Weights are solved for as coordinates on q.
    Matrix coordinates;  ///< r · weights.
    Norm norm;
};

/// A quadratic model of the norm near a trial, as a function of the exponents alone, with the
/// weights kept optimal. Steps are scaled: 1 changes an envelope or a phasor by the value of the
/// envelope.
struct Model {
    Quadratic norm;
    Matrix jacobian;  ///< Of the rows' values, with respect to a step.
};

double power(double base, int power_of_two) {
    for (int exponent = 1; exponent < power_of_two; exponent *= 2) base *= base;
    return base;
}

class Solver {
public:
    Solver(const Problem& problem, double tolerance)
        : problem_(problem),
          tolerance_(tolerance),
          samples_(static_cast<Index>(problem.samples.size())),
          unknowns_(2 * static_cast<Index>(problem.limits.size())) {}

    /// The trial of these exponents, whose weights start from those of the components.
    [[nodiscard]] Trial first_trial(const Components& components) const;
    /// The trial that results from taking `step`.
    [[nodiscard]] Trial next_trial(const Trial& from, const Model& model, const Matrix& step) const;
    [[nodiscard]] Model model_at(const Trial& trial) const;

private:
    [[nodiscard]] Trial with_basis(const Components& components) const;
    void solve_weights(Trial& trial) const;
    [[nodiscard]] Norm norm_of(const Matrix& values) const;
    [[nodiscard]] Quadratic linearised(const Norm& norm, const Matrix& jacobian) const;
    void hold_at_limits(const Components& components, Quadratic& norm) const;

    const Problem& problem_;
    double tolerance_;
    Index samples_;
    Index unknowns_;  ///< Real numbers in the weights, and as many in the exponents.
};

Norm Solver::norm_of(const Matrix& values) const {
    std::vector<double> errors(values.data(), values.data() + values.size());
    double largest = 0;
    for (Index i = 0; i < values.size(); ++i) {
        if (i < samples_) {
            const auto& [x, allowed, weight] = problem_.samples[i];
            errors[i] -= std::clamp(errors[i], weight * allowed.low, weight * allowed.high);
        }
        largest = std::max(largest, std::abs(errors[i]));
    }
    const int p = problem_.p;
    const double negligible = largest * std::exp(-30.0 / p);
    Norm norm;
    double sum = 0;
    for (Index i = 0; i < values.size(); ++i) {
        if (std::abs(errors[i]) <= negligible) continue;
        norm.rows.push_back(i);
        sum += power(errors[i] / largest, p);
    }
    norm.value = largest * std::pow(sum, 1.0 / p);
    for (const Index i : norm.rows) {
        const double ratio = errors[i] / norm.value;
        const double row_scale = power(std::abs(ratio), p / 2) / std::abs(ratio);
        norm.row_scale.push_back(row_scale);
        norm.multipliers.push_back(row_scale * row_scale * ratio);
    }
    return norm;
}

/// The Gauss-Newton gradient and Hessian of N² / 2, divided by N. For p = 2 one step is then exact.
Quadratic Solver::linearised(const Norm& norm, const Matrix& jacobian) const {
    const auto count = static_cast<Index>(norm.rows.size());
    Matrix scaled(count, jacobian.cols());
    Matrix gradient = Matrix::Zero(jacobian.cols(), 1);
    for (Index column = 0; column < jacobian.cols(); ++column) {
        for (Index i = 0; i < count; ++i) {
            const double entry = jacobian(norm.rows[i], column);
            scaled(i, column) = norm.row_scale[i] * entry;
            gradient(column) += norm.multipliers[i] * entry;
        }
    }
    const double p = problem_.p;
    return {gradient, ((p - 1) * inner_products(scaled, scaled) -
                       (p - 2) * product(gradient, gradient.transpose())) /
                          norm.value};
}

Trial Solver::with_basis(const Components& components) const {
    Trial trial;
    trial.components = components;
    trial.basis = Matrix::Zero(samples_ + unknowns_, unknowns_);
    for (Index k = 0; k < unknowns_; k += 2) {
        const Component& c = components[k / 2];
        for (Index i = 0; i < samples_; ++i) {
            const Sample& sample = problem_.samples[i];
            const double s = sample.x * sample.x;
            if (c.envelope * s > 100) continue;  // Subnormal numbers are slow.
            const Complex value =
                std::polar(sample.weight * std::exp(-c.envelope * s), c.phasor * s);
            trial.basis(i, k) = value.real();
            trial.basis(i, k + 1) = value.imag();
        }
    }
    for (Index k = 0; k < unknowns_; ++k) trial.basis(samples_ + k, k) = problem_.weight_cost;
    trial.factors = orthonormalise(trial.basis);
    return trial;
}

void Solver::solve_weights(Trial& trial) const {
    constexpr int most_steps = 16;
    const Matrix& q = trial.factors.q;
    Matrix values = product(q, trial.coordinates);
    trial.norm = norm_of(values);
    for (int i = 0; i < most_steps && trial.norm.value > 0; ++i) {
        const Quadratic local = linearised(trial.norm, q);
        const auto step =
            solve_damped(local.hessian, 1e-10 * local.hessian.trace(), -local.gradient);
        if (!step) break;
        const double gain = -inner_products(local.gradient, *step)(0) / 2;
        if (!(gain > tolerance_ * trial.norm.value)) break;

        const Matrix change = product(q, *step);
        double length = std::min(1.0, trial.norm.value / gain);
        Norm next = norm_of(values + length * change);
        while (next.value > trial.norm.value - 0.2 * length * gain) {
            length /= 3;
            if (length < 1e-9) break;
            next = norm_of(values + length * change);
        }
        if (next.value >= trial.norm.value) break;
        values += length * change;
        trial.coordinates += length * *step;
        trial.norm = std::move(next);
    }
    const Matrix weights = solve_triangular(trial.factors.r, trial.coordinates);
    for (Index k = 0; k < unknowns_; k += 2) {
        trial.components[k / 2].cos = weights(k);
        trial.components[k / 2].sin = weights(k + 1);
    }
}

Trial Solver::first_trial(const Components& components) const {
    Trial trial = with_basis(components);
    Matrix weights(unknowns_, 1);
    for (Index k = 0; k < unknowns_; k += 2) {
        weights(k) = components[k / 2].cos;
        weights(k + 1) = components[k / 2].sin;
    }
    trial.coordinates = product(trial.factors.r, weights);
    solve_weights(trial);
    return trial;
}

Trial Solver::next_trial(const Trial& from, const Model& model, const Matrix& step) const {
    Components components = from.components;
    for (Index k = 0; k < unknowns_; k += 2) {
        Component& c = components[k / 2];
        const auto& [envelopes, phasors] = problem_.limits[k / 2];
        c.phasor = std::clamp(c.phasor + c.envelope * step(k + 1), phasors.low, phasors.high);
        c.envelope = std::clamp(c.envelope * (1 + step(k)), envelopes.low, envelopes.high);
    }
    Trial trial = with_basis(components);
    const Matrix predicted =
        product(from.factors.q, from.coordinates) + product(model.jacobian, step);
    trial.coordinates = inner_products(trial.factors.q, predicted);
    solve_weights(trial);
    return trial;
}

Model Solver::model_at(const Trial& trial) const {
    const Index n = unknowns_;
    const auto& [q, r] = trial.factors;

    // The rows' first derivatives with respect to the exponents, and their second derivatives
    // weighted by the multipliers and summed.
    Matrix by_exponent = Matrix::Zero(q.rows(), n);
    Matrix by_exponent_twice = Matrix::Zero(n, n);
    Matrix by_weight_and_exponent = Matrix::Zero(n, n);
    for (Index k = 0; k < n; k += 2) {
        const Component& c = trial.components[k / 2];
        const Complex weight(c.cos, -c.sin);
        const auto scaled_square = [&](Index i) {
            return c.envelope * problem_.samples[i].x * problem_.samples[i].x;
        };
        const auto phasor_at = [&](Index i) {
            return Complex(trial.basis(i, k), trial.basis(i, k + 1));
        };
        for (Index i = 0; i < samples_; ++i) {
            const Complex derivative = weight * scaled_square(i) * phasor_at(i);
            by_exponent(i, k) = -derivative.real();
            by_exponent(i, k + 1) = -derivative.imag();
        }
        Complex mixed = 0;
        Complex twice = 0;
        for (std::size_t j = 0; j < trial.norm.rows.size() && trial.norm.rows[j] < samples_; ++j) {
            const Index i = trial.norm.rows[j];
            const Complex term = trial.norm.multipliers[j] * scaled_square(i) * phasor_at(i);
            mixed += term;
            twice += weight * scaled_square(i) * term;
        }
        by_exponent_twice.block<2, 2>(k, k) << twice.real(), twice.imag(), twice.imag(),
            -twice.real();
        by_weight_and_exponent.block<2, 2>(k, k) << -mixed.real(), -mixed.imag(), -mixed.imag(),
            mixed.real();
    }

    // The weights can cancel nearly all the effect of a step. Project that out before anything is
    // squared, or the residual would be lost in rounding errors.
    const Matrix absorbed = inner_products(q, by_exponent);
    const Matrix residual = by_exponent - product(q, absorbed);
    Matrix jacobian(q.rows(), 2 * n);
    jacobian << q, residual;
    const auto [gradient, hessian] = linearised(trial.norm, jacobian);
    const Matrix mixed = solve_transposed(r, by_weight_and_exponent);
    const Matrix shift = inner_products(absorbed, mixed);
    const Matrix of_weights = hessian.topLeftCorner(n, n);
    const Matrix of_both = hessian.topRightCorner(n, n) + mixed;
    const Matrix of_exponents =
        hessian.bottomRightCorner(n, n) + by_exponent_twice - shift - shift.transpose();

    // Eliminate the weights, which leaves a Schur complement.
    const Matrix weight_step =
        solve_damped(of_weights, 1e-10 * of_weights.trace(), -of_both).value_or(Matrix::Zero(n, n));
    Model model = {{gradient.bottomRows(n) + inner_products(weight_step, gradient.topRows(n)),
                    of_exponents + inner_products(of_both, weight_step)},
                   residual + product(q, weight_step)};
    hold_at_limits(trial.components, model.norm);
    return model;
}

/// Freezes each parameter that is at a limit and whose gradient pushes it further out.
void Solver::hold_at_limits(const Components& components, Quadratic& norm) const {
    for (Index k = 0; k < unknowns_; ++k) {
        const Component& c = components[k / 2];
        const Limits& allowed = problem_.limits[k / 2];
        const double value = k % 2 == 0 ? c.envelope : c.phasor;
        const Interval limits = k % 2 == 0 ? allowed.envelope : allowed.phasor;
        if (norm.gradient(k) > 0 ? value > limits.low : value < limits.high) continue;
        norm.gradient(k) = 0;
        norm.hessian.row(k).setZero();
        norm.hessian.col(k).setZero();
    }
}

/// The Newton step, with `damping` raised until it leads downhill and is short enough to trust.
std::optional<Matrix> damped_step(const Quadratic& norm, double& damping) {
    constexpr double longest_step = 0.5;
    for (int tries = 0; tries < 64; ++tries, damping *= 3) {
        auto step = solve_damped(norm.hessian, damping, -norm.gradient);
        if (step && step->cwiseAbs().maxCoeff() <= longest_step) return step;
    }
    return std::nullopt;
}

/// In a curved valley a straight step ends up on the wall. Up to two corrector steps bring the norm
/// back down towards `target` before the step is accepted or rejected.
Trial correct(const Solver& solver, Trial trial, double target, double damping) {
    for (int i = 0; i < 2 && trial.norm.value > target; ++i) {
        const Model model = solver.model_at(trial);
        damping = std::max(damping, trial.norm.value - target);
        const auto step = damped_step(model.norm, damping);
        if (!step) break;
        Trial next = solver.next_trial(trial, model, *step);
        if (!(next.norm.value < trial.norm.value)) break;
        trial = std::move(next);
    }
    return trial;
}

}  // namespace

void minimise(const Problem& problem, Components& components, int steps, double tolerance) {
    const Solver solver(problem, tolerance);
    Trial best = solver.first_trial(components);
    double damping = best.norm.value;  // As in the Levenberg-Marquardt method.
    for (int i = 0; i < steps && best.norm.value > 0; ++i) {
        const Model model = solver.model_at(best);
        const auto step = damped_step(model.norm, damping);
        if (!step) break;
        const auto& [gradient, hessian] = model.norm;
        const double predicted = -inner_products(gradient + product(hessian, *step) / 2, *step)(0);
        if (predicted < tolerance * best.norm.value) break;

        const double target = best.norm.value - 0.6 * predicted;
        Trial next = correct(solver, solver.next_trial(best, model, *step), target, damping);
        const double gained = best.norm.value - next.norm.value;
        if (next.norm.value <= target) damping = std::max(damping / 4, 1e-6 * best.norm.value);
        if (!(gained > 0.2 * predicted)) damping *= 4;
        if (gained > 0) best = std::move(next);
    }
    components = std::move(best.components);
}

}  // namespace phasorblur::design
