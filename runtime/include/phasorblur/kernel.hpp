#pragma once

#include <complex>
#include <optional>
#include <string>
#include <vector>

#include "phasorblur/export.hpp"

namespace phasorblur {

inline constexpr int max_components = 16;
inline constexpr int default_components = 5;
inline constexpr double max_radius = 4096;

/// One Gaussian phasor: exp(-envelope x²) (cos · cos(phasor x²) + sin · sin(phasor x²)).
struct Component {
    double envelope = 0;
    double phasor = 0;
    double cos = 0;
    double sin = 0;
};

/// A round kernel, as a sum of Gaussian phasors in x = distance · edge / radius. A value.
class PHASORBLUR_API Kernel {
public:
    /// The contents of a kernel file.
    struct Definition {
        std::vector<Component> components;
        double edge = 1;     ///< The x that a person sees as the radius.
        double support = 1;  ///< The x from which the profile counts as 0.
        /// The worst deviation from the wanted shape, relative to its peak. It sets how far a
        /// default plan may stray. If absent, the largest value beyond `support` is measured.
        std::optional<double> ripple = {};
        std::string name = {};
        std::string source = {};  ///< Who designed it, or how.
    };

    /// Throws Error if the definition cannot work.
    explicit Kernel(Definition definition);

    /// The flat disc of a lens. More components are flatter and slower.
    static Kernel disc(int components = default_components);
    /// A built-in kernel. Throws Error, listing what there is, for any other name or count.
    static Kernel named(const std::string& name, int components = default_components);
    /// Every built-in kernel. Each is named NAME-COMPONENTS, such as "disc-5".
    static std::vector<Kernel> built_in();

    /// The definition, with its ripple filled in.
    [[nodiscard]] const Definition& definition() const { return definition_; }
    /// The radial profile at x.
    [[nodiscard]] double profile(double x) const;
    /// The profile's largest magnitude.
    [[nodiscard]] double peak() const { return peak_; }
    /// Whether the profile never falls below 0. Every plan keeps such a kernel so.
    [[nodiscard]] bool non_negative() const { return non_negative_; }

    /// For each component, the mean of exp((-envelope + i phasor) x²) over each pixel from the
    /// centre outwards. With t one component's taps, the 2-D kernel before it is scaled to sum to 1
    /// is the sum over components of Re((cos - i sin) t[|x|] t[|y|]).
    [[nodiscard]] std::vector<std::vector<std::complex<double>>> taps(double radius) const;

private:
    Definition definition_;
    double peak_ = 0;
    bool non_negative_ = false;
};

}  // namespace phasorblur
