#pragma once

#include <complex>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "phasorblur/export.hpp"
#include "phasorblur/image.hpp"

namespace phasorblur {

inline constexpr int max_components = 16;
inline constexpr int default_components = 5;
inline constexpr double max_radius = 4096;
inline constexpr int max_blades = 16;
/// The most pixels to a side of a point spread function, and of an aperture's picture.
inline constexpr int max_psf_size = 2049;
inline constexpr int max_aperture_size = 16384;
/// The most columns, and the most rows, in a grid of point spread functions.
inline constexpr int max_psf_grid = 64;
inline constexpr double max_fringe = 0.5;

/// One Gaussian phasor: exp(-envelope x²) (cos · cos(phasor x²) + sin · sin(phasor x²)).
struct Component {
    double envelope = 0;
    double phasor = 0;
    double cos = 0;
    double sin = 0;
};

/// The opening of a lens. A point of light draws it as given.
struct Aperture {
    /// 0 for the circle. From 3, a regular polygon of the circle's area with a corner pointing up.
    int blades = 0;
    double rotation = 0;   ///< In degrees, anticlockwise as seen.
    double roundness = 0;  ///< From 0 for straight blades to 1 for the circle. The area stays.
    /// From 0 to 1. The shape is blurred by a Gaussian of sigma softness · radius / 5.
    double softness = 0.1;
};

/// How a real lens departs from its aperture.
struct Aberrations {
    /// From 0 to 1. A point draws the overlap of two copies of the kernel, which lie cats_eye ·
    /// radius · d apart along the line from the frame's centre, where d is 1 at the corners.
    double cats_eye = 0;
    /// From -max_fringe to max_fringe. Red's radius is 1 + fringe times green's, and blue's 1 -
    /// fringe times. In front of the focus it is the reverse. Grey has green's.
    double fringe = 0;
};

namespace detail {
class Field;
struct Shape;
}  // namespace detail

/// What a point of light becomes. A value.
class PHASORBLUR_API Kernel {
public:
    enum class Kind {
        phasors,   ///< Round: a sum of Gaussian phasors in x = distance · edge / radius.
        aperture,  ///< Any shape, at any radius, with no ripple.
        psf,       ///< Taps, pixel for pixel. It has no radius, so Options::radius stays 0.
    };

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

    /// These three throw Error if the shape cannot work. They copy the pixels.
    static Kernel aperture(const Aperture& aperture = {});
    /// A picture gives the shape, instead of blades: its linear luminance times its alpha, centred,
    /// and twice the radius high.
    static Kernel aperture(const Layout& layout, ConstView picture, const Aperture& aperture = {});
    /// A point spread function: the stored values, scaled to sum to 1, with the centre at half the
    /// width and height, rounded down. One in colour filters each colour with its own.
    static Kernel psf(const Layout& layout, ConstView taps);
    /// A mosaic of grid.x columns and grid.y rows of those, at most max_psf_size to a side in all.
    /// Each belongs to the centre of its cell of the frame. A source pixel spreads by the bilinear
    /// mix of the four nearest, which beyond the outer centres stays as it is there.
    static Kernel psf_grid(const Layout& layout, ConstView mosaic, Point grid);

    /// This kernel, with these in place of any aberrations that it had. Its plans run on the cpu.
    /// Throws Error if they are out of range, or for a point spread function.
    [[nodiscard]] Kernel with(const Aberrations& aberrations) const;

    [[nodiscard]] Kind kind() const;

    /// The definition, with its ripple filled in. Only phasors have more than a name.
    [[nodiscard]] const Definition& definition() const { return definition_; }
    /// The radial profile at x. Like taps(), it throws Error for other kernels than phasors.
    [[nodiscard]] double profile(double x) const;
    /// The profile's largest magnitude.
    [[nodiscard]] double peak() const { return peak_; }
    /// Whether the profile never falls below 0. Every plan keeps such a kernel non-negative.
    [[nodiscard]] bool non_negative() const { return non_negative_; }

    /// For each component, the mean of exp((-envelope + i phasor) x²) over each pixel from the
    /// centre outwards. With t one component's taps, the 2-D kernel before it is scaled to sum to 1
    /// is the sum over components of Re((cos - i sin) t[|x|] t[|y|]).
    [[nodiscard]] std::vector<std::vector<std::complex<double>>> taps(double radius) const;

private:
    friend class detail::Field;
    friend struct detail::Shape;
    Kernel() = default;

    Definition definition_;
    double peak_ = 0;
    bool non_negative_ = false;
    std::shared_ptr<const detail::Shape> shape_;
    std::shared_ptr<const detail::Field> field_;
};

}  // namespace phasorblur
