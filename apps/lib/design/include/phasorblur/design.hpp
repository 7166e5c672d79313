// Kernel design and kernel files. Link phasorblur::design; the runtime needs none of this.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "phasorblur/error.hpp"
#include "phasorblur/export.hpp"
#include "phasorblur/kernel.hpp"

namespace phasorblur::design {

inline constexpr double default_transition = 0.2;
inline constexpr double min_transition = 0.01;
inline constexpr double max_transition = 2;
inline constexpr double default_inner = 0.5;
/// Float arithmetic hides any ripple under this, so searches do not chase it.
inline constexpr double min_ripple = 1e-7;

struct Interval {
    double low = 0;
    double high = 0;
};

/// A wanted radial shape, in the x of a Kernel.
struct Profile {
    /// The shape from x = 0 to `support`, at any scale. From there on it is 0.
    std::function<double(double)> value;
    double edge = 1;     ///< The x that a person sees as the radius.
    double support = 1;  ///< From edge / 2 to 16 · edge.
    /// Intervals of x round the shape's jumps. In one, a kernel may take any value between the
    /// least and the greatest that the shape has there.
    std::vector<Interval> transitions = {};
    std::string name = "custom";
};

/// The names that named_profile() takes.
PHASORBLUR_API std::vector<std::string> profile_names();

/// `transition` is the width of the sharp edges of "disc", "ring" and "bubble". `inner` is the
/// radius of the hole of "ring", as a share of its outer radius.
PHASORBLUR_API Profile named_profile(const std::string& name,
                                     double transition = default_transition,
                                     double inner = default_inner);

/// Reads the bytes of a table of radius and value, both in any unit. Each of its jumps gets the
/// given transition. Throws Error with the line and the cause if it is malformed or ambiguous.
PHASORBLUR_API Profile parse_profile(std::string_view table,
                                     double transition = default_transition);

enum class Method {
    equiripple,  ///< Searches all envelopes, phasors and weights for the least ripple.
    fourier,     ///< A Fourier series in x² under one envelope.
};

struct Request {
    int components = default_components;
    /// If given, the kernel has the fewest components, up to `components`, that reach this ripple.
    std::optional<double> ripple = {};
    /// Keeps the profile from falling below 0. That takes one of the components.
    bool non_negative = false;
    Method method = Method::equiripple;
    /// A build gives the same kernel for the same request, unless `progress` stops it.
    std::uint32_t seed = 0;
    /// Is told often what share of the work is done. Returning false ends the search with the best
    /// kernel so far, which is how to set a time budget.
    std::function<bool(double)> progress = {};
};

/// Finds a kernel for a profile, and measures its ripple. Throws Error if the request is out of
/// range or its ripple was not reached, saying what was.
PHASORBLUR_API Kernel fit(const Profile& profile, const Request& request = {});

/// A kernel's worst deviation from a profile with the same x, relative to the profile's peak.
PHASORBLUR_API double measure_ripple(const Kernel& kernel, const Profile& profile);

/// Reads the bytes of a kernel file, in UTF-8, UTF-16 or UTF-32. Throws Error with the cause if it
/// is malformed or the kernel cannot work.
PHASORBLUR_API Kernel parse_kernel(std::string_view file);

/// A kernel file, from which parse_kernel() gives back every digit.
PHASORBLUR_API std::string format_kernel(const Kernel& kernel);

enum class Language { c, glsl, json };

/// The 1-D passes that make a kernel at a radius in pixels, as source text for one's own shaders.
/// Their taps are real, and their sum does not cancel.
PHASORBLUR_API std::string export_taps(const Kernel& kernel, double radius, Language language);

}  // namespace phasorblur::design
