#include "image/icc.hpp"

#define CMS_NO_REGISTER_KEYWORD
#include <lcms2.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

namespace phasorblur::image::icc {
namespace {

using Profile = std::unique_ptr<void, decltype(&cmsCloseProfile)>;
using Transform = std::unique_ptr<void, decltype(&cmsDeleteTransform)>;
using Curve = std::unique_ptr<cmsToneCurve, decltype(&cmsFreeToneCurve)>;

Profile open_profile(const std::string& bytes) {
    return {cmsOpenProfileFromMem(bytes.data(), bytes.size()), cmsCloseProfile};
}

Curve srgb_curve() {
    constexpr std::array<double, 5> parameters = {2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92,
                                                  0.04045};
    return {cmsBuildParametricToneCurve(nullptr, 4, parameters.data()), cmsFreeToneCurve};
}

/// The colours, relative to a D50 white, of packed pixels in a profile's own space. Going through a
/// transform serves profiles of every kind, with curves or with tables. Empty on failure.
std::vector<cmsCIEXYZ> measure(const Profile& profile, const std::vector<float>& samples,
                               int channels) {
    const Profile xyz(cmsCreateXYZProfile(), cmsCloseProfile);
    const Transform transform(
        cmsCreateTransform(profile.get(), channels == 1 ? TYPE_GRAY_FLT : TYPE_RGB_FLT, xyz.get(),
                           TYPE_XYZ_DBL, INTENT_RELATIVE_COLORIMETRIC, cmsFLAGS_NOOPTIMIZE),
        cmsDeleteTransform);
    if (!transform) return {};
    std::vector<cmsCIEXYZ> colours(samples.size() / channels);
    cmsDoTransform(transform.get(), samples.data(), colours.data(), colours.size());
    return colours;
}

/// The light of evenly spaced greys, never falling, from 0 to 1. Empty on failure.
std::vector<double> measure_greys(const Profile& profile) {
    constexpr int steps = 255 * 16;
    const int channels = cmsGetColorSpace(profile.get()) == cmsSigGrayData ? 1 : 3;
    std::vector<float> ramp;
    for (int i = 0; i <= steps; ++i) ramp.insert(ramp.end(), channels, 1.0F * i / steps);
    const std::vector<cmsCIEXYZ> greys = measure(profile, ramp, channels);
    if (greys.empty()) return {};
    const double range = greys.back().Y - greys.front().Y;
    if (!std::isfinite(range) || range < 0.1) return {};
    std::vector<double> light;
    double highest = 0;
    for (const cmsCIEXYZ& grey : greys) {
        highest = std::min(1.0, std::max(highest, (grey.Y - greys.front().Y) / range));
        light.push_back(highest);
    }
    return light;
}

/// Whether a table is `curve`, give or take a profile's rounding.
template <typename Function>
bool follows(const std::vector<double>& light, const Function& curve) {
    for (std::size_t i = 0; i < light.size(); ++i) {
        const double expected = curve(1.0 * i / (light.size() - 1));
        if (std::abs(light[i] - expected) > 5e-5 + 1e-3 * expected) return false;
    }
    return true;
}

/// The white from which a profile says that it has adapted its colours to D50.
cmsCIEXYZ white_of(const Profile& profile) {
    const auto* matrix =
        static_cast<double*>(cmsReadTag(profile.get(), cmsSigChromaticAdaptationTag));
    const auto* white =
        static_cast<cmsCIEXYZ*>(cmsReadTag(profile.get(), cmsSigMediaWhitePointTag));
    cmsCIEXYZ own_white = white != nullptr ? *white : *cmsD50_XYZ();
    if (matrix != nullptr) {
        // The matrix takes the profile's white to D50. Cramer's rule finds that white.
        const auto determinant = [&](int replaced) {
            const std::array<double, 3> d50 = {cmsD50X, cmsD50Y, cmsD50Z};
            const auto m = [&](int i, int j) {
                return j % 3 == replaced ? d50[i] : matrix[3 * i + j % 3];
            };
            double sum = 0;
            for (int j = 0; j < 3; ++j) {
                sum += m(0, j) * (m(1, j + 1) * m(2, j + 2) - m(1, j + 2) * m(2, j + 1));
            }
            return sum;
        };
        const double whole = determinant(-1);
        own_white = {determinant(0) / whole, determinant(1) / whole, determinant(2) / whole};
    }
    return own_white;
}

/// Takes white, red, green and blue back from D50.
std::optional<Primaries> unadapted(const std::vector<cmsCIEXYZ>& colours, const cmsCIEXYZ& white) {
    Primaries primaries;
    for (std::size_t i = 0; i < colours.size(); ++i) {
        cmsCIEXYZ colour = colours[i];
        cmsAdaptToIlluminant(&colour, cmsD50_XYZ(), &white, &colours[i]);
        const double sum = colour.X + colour.Y + colour.Z;
        if (!std::isnormal(sum)) return std::nullopt;
        primaries[2 * i] = colour.X / sum;
        primaries[2 * i + 1] = colour.Y / sum;
    }
    return primaries;
}

}  // namespace

bool available() {
    return true;
}

std::optional<Transfer> transfer_of(const std::string& profile) {
    const Profile opened = open_profile(profile);
    const std::vector<double> light = opened ? measure_greys(opened) : std::vector<double>();
    if (light.empty()) return std::nullopt;
    const Curve srgb = srgb_curve();
    if (follows(light, [&](double v) { return cmsEvalToneCurveFloat(srgb.get(), v); })) {
        return Transfer::srgb();
    }
    if (follows(light, [](double v) { return v; })) return Transfer::linear();
    return Transfer::curve([&](double value) {
        const double position = std::clamp(value, 0.0, 1.0) * (light.size() - 1);
        const std::size_t i = std::min(static_cast<std::size_t>(position), light.size() - 2);
        // Tables have flat runs. A slight slope keeps every value apart, so that it can come back.
        constexpr double slope = 1e-4;
        return (1 - slope) * (light[i] + (position - i) * (light[i + 1] - light[i])) +
               slope * value;
    });
}

bool has_curve(const std::string& profile) {
    const Profile opened = open_profile(profile);
    return opened && !follows(measure_greys(opened), [](double v) { return v; });
}

std::optional<Primaries> primaries_of(const std::string& profile) {
    const Profile opened = open_profile(profile);
    if (!opened) return std::nullopt;
    const std::vector<cmsCIEXYZ> colours = measure(opened, {1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 0, 1}, 3);
    if (colours.empty()) return std::nullopt;
    // Many profiles of the usual spaces do not say that their white was D65.
    const std::optional<Primaries> from_d65 = unadapted(colours, {0.95046, 1, 1.08906});
    for (const Primaries& usual :
         {srgb_primaries, p3_primaries, bt2020_primaries, adobe_primaries}) {
        if (from_d65 && look_alike(*from_d65, usual)) return usual;
    }
    return unadapted(colours, white_of(opened));
}

std::optional<std::string> make_profile(const Primaries& primaries, std::optional<double> gamma) {
    const auto point = [&](int i) { return cmsCIExyY{primaries[2 * i], primaries[2 * i + 1], 1}; };
    const cmsCIExyY white = point(0);
    const cmsCIExyYTRIPLE corners = {point(1), point(2), point(3)};
    const Curve curve =
        gamma ? Curve(cmsBuildGamma(nullptr, *gamma), cmsFreeToneCurve) : srgb_curve();
    const std::array<cmsToneCurve*, 3> curves = {curve.get(), curve.get(), curve.get()};
    const Profile profile(cmsCreateRGBProfile(&white, &corners, curves.data()), cmsCloseProfile);
    cmsUInt32Number size = 0;
    if (!profile || cmsSaveProfileToMem(profile.get(), nullptr, &size) == 0) return std::nullopt;
    std::string bytes(size, '\0');
    if (cmsSaveProfileToMem(profile.get(), bytes.data(), &size) == 0) return std::nullopt;
    return bytes;
}

}  // namespace phasorblur::image::icc
