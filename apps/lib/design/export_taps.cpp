// A kernel's taps as source text.
#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "algebra.hpp"
#include "checks.hpp"
#include "phasorblur/design.hpp"
#include "text.hpp"

namespace phasorblur::design {
namespace {

/// One separable term of a kernel: weight · taps[|x|] · taps[|y|].
struct Term {
    double weight = 0;
    std::vector<double> taps;
};

/// The 2-D kernel is a real symmetric matrix, of rank 2 for each component. The components' own
/// weights cancel, which a shader's floats would not survive. Its eigenvectors give the same sum
/// with nothing to cancel, and in order of importance.
std::vector<Term> separable_terms(const Kernel& kernel, double radius) {
    const auto phasors = kernel.taps(radius);
    const auto length = static_cast<Eigen::Index>(phasors.front().size());
    const auto count = 2 * static_cast<Eigen::Index>(phasors.size());
    // Every tap but the centre occurs on both sides, so √2 gives it its full weight in a norm.
    const auto fold = [](Eigen::Index i) { return i == 0 ? 1 : std::sqrt(2.0); };

    Matrix lines(length, count);
    Matrix weights = Matrix::Zero(count, count);
    for (Eigen::Index k = 0; k < count; k += 2) {
        const Component& c = kernel.definition().components[k / 2];
        weights.block<2, 2>(k, k) << c.cos, c.sin, c.sin, -c.cos;
        for (Eigen::Index i = 0; i < length; ++i) {
            lines(i, k) = fold(i) * phasors[k / 2][i].real();
            lines(i, k + 1) = fold(i) * phasors[k / 2][i].imag();
        }
    }
    const auto [q, r] = orthonormalise(lines);
    const Eigensystem eigen = diagonalise(product(product(r, weights), r.transpose()));
    const Matrix vectors = product(q, eigen.vectors);

    std::vector<Term> terms;
    double light = 0;
    const double negligible = 1e-9 * eigen.values.cwiseAbs().maxCoeff();
    for (Eigen::Index k = 0; k < eigen.values.size(); ++k) {
        if (std::abs(eigen.values[k]) <= negligible) continue;
        Term term = {eigen.values[k], {}};
        double sum = 0;
        for (Eigen::Index i = 0; i < length; ++i) {
            term.taps.push_back(vectors(i, k) / fold(i) * (vectors(0, k) < 0 ? -1 : 1));
            sum += term.taps.back() * fold(i) * fold(i);
        }
        light += term.weight * sum * sum;
        terms.push_back(std::move(term));
    }
    for (Term& term : terms) term.weight /= light;
    std::sort(terms.begin(), terms.end(),
              [](const Term& a, const Term& b) { return std::abs(a.weight) > std::abs(b.weight); });
    return terms;
}

/// The digits that a float holds, in a form that C and GLSL both read as a real number.
std::string real_literal(double value) {
    const std::string text = rounded_text(std::abs(value) < 1e-30 ? 0 : value, 9);
    return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

/// Numbers between commas, a few to a line.
std::string listed(const std::vector<double>& numbers, const char* suffix,
                   const std::string& indent) {
    constexpr std::size_t on_a_line = 5;
    std::string list;
    for (std::size_t i = 0; i < numbers.size(); ++i) {
        if (i > 0) list += i % on_a_line == 0 ? ",\n" + indent : ", ";
        list += real_literal(numbers[i]) + suffix;
    }
    return list;
}

/// What every language's text is made of.
struct Listing {
    std::string name;  ///< A JSON string, which can end neither a comment nor its line.
    std::string radius;
    std::vector<Term> terms;

    [[nodiscard]] std::string count() const { return std::to_string(terms.size()); }
    [[nodiscard]] std::string reach() const {
        return std::to_string(terms.front().taps.size() - 1);
    }

    [[nodiscard]] std::string weights(const char* suffix) const {
        std::vector<double> numbers(terms.size());
        std::transform(terms.begin(), terms.end(), numbers.begin(),
                       [](const Term& term) { return term.weight; });
        return "    " + listed(numbers, suffix, "    ") + '\n';
    }

    /// Each term's taps between `open` and `close`.
    [[nodiscard]] std::string taps(const std::string& open, const char* suffix,
                                   const char* close) const {
        const std::string indent(4 + open.size(), ' ');
        std::string rows;
        for (const Term& term : terms) {
            rows.append(rows.empty() ? "    " : ",\n    ").append(open);
            rows.append(listed(term.taps, suffix, indent)).append(close);
        }
        return rows + '\n';
    }

    [[nodiscard]] std::string comment() const {
        return "// The phasorblur kernel " + name + " at a radius of " + radius + " pixels.\n" +
               "// For each term, filter the columns and then the rows with its taps, which run "
               "from the\n"
               "// centre outwards and are mirrored. Add the results, each times the term's "
               "weight.\n";
    }
};

std::string in_c(const Listing& listing) {
    return listing.comment() + "enum { bokeh_terms = " + listing.count() +
           ", bokeh_reach = " + listing.reach() + " };\n" +
           "static const float bokeh_weights[bokeh_terms] = {\n" + listing.weights("f") + "};\n" +
           "static const float bokeh_taps[bokeh_terms][bokeh_reach + 1] = {\n" +
           listing.taps("{", "f", "}") + "};\n";
}

/// Arrays of arrays need GLSL 4.3, so the taps are in one.
std::string in_glsl(const Listing& listing) {
    return listing.comment() + "const int bokeh_terms = " + listing.count() + ";\n" +
           "const int bokeh_reach = " + listing.reach() + ";\n" +
           "const highp float bokeh_weights[bokeh_terms] = float[](\n" + listing.weights("") +
           ");\n" + "const highp float bokeh_taps[bokeh_terms * (bokeh_reach + 1)] = float[](\n" +
           listing.taps("", "", "") + ");\n" +
           "highp float bokeh_tap(int term, int offset) {\n"
           "    return bokeh_taps[term * (bokeh_reach + 1) + abs(offset)];\n"
           "}\n";
}

std::string in_json(const Listing& listing) {
    return "{\n  \"name\": " + listing.name + ",\n  \"radius\": " + listing.radius +
           ",\n  \"reach\": " + listing.reach() + ",\n  \"weights\": [\n" + listing.weights("") +
           "  ],\n  \"taps\": [\n" + listing.taps("[", "", "]") + "  ]\n}\n";
}

}  // namespace

std::string export_taps(const Kernel& kernel, double radius, Language language) {
    check_range("the radius", radius, 0, max_radius);
    if (kernel.kind() != Kernel::Kind::phasors)
        throw Error(Error::Code::unsupported, "only a kernel of phasors has separable taps");
    const Listing listing = {json_string(kernel.definition().name), exact_text(radius),
                             separable_terms(kernel, radius)};
    return language == Language::c      ? in_c(listing)
           : language == Language::glsl ? in_glsl(listing)
                                        : in_json(listing);
}

}  // namespace phasorblur::design
