#define CMS_NO_REGISTER_KEYWORD
#include <lcms2.h>

#include <catch2/catch.hpp>
#include <cmath>
#include <numeric>

#include "image/conversion.hpp"
#include "image/icc.hpp"
#include "image/image.hpp"
#include "sandbox.hpp"

namespace phasorblur::testing {
namespace {

using image::p3_primaries;

std::string grey_profile(double gamma) {
    cmsToneCurve* curve = cmsBuildGamma(nullptr, gamma);
    cmsHPROFILE profile = cmsCreateGrayProfile(cmsD50_xyY(), curve);
    std::string bytes(10000, '\0');
    cmsUInt32Number size = bytes.size();
    cmsSaveProfileToMem(profile, bytes.data(), &size);
    cmsCloseProfile(profile);
    cmsFreeToneCurve(curve);
    return bytes.substr(0, size);
}

}  // namespace

TEST_CASE_METHOD(Sandbox, "an ICC profile supplies the curve") {
    const double gamma = GENERATE(1.0, 1.8, 2.2, 2.6);
    Bytes ramp(256);
    std::iota(ramp.begin(), ramp.end(), 0);
    image::save("a.pfm", {256, 1, 1, Sample::u8, Alpha::none, {{grey_profile(gamma)}}},
                ramp.data());
    Floats expected;
    for (const int value : ramp) expected.push_back(std::pow(value / 255.0, gamma));
    CHECK_THAT(read_picture("a.pfm").samples<float>(), Catch::Approx(expected).margin(1e-4));
}

TEST_CASE_METHOD(Sandbox, "an ICC profile is carried over, and leaves the samples alone") {
    for (const image::FileFormat* format : image::available_formats()) {
        if (format->tagging < image::Tagging::icc_profile || format->colours == image::Colours::rgb)
            continue;
        const std::string path = "a." + format->extensions.front();
        CAPTURE(path);
        const std::string profile = grey_profile(2.6);
        Words ramp(65536);
        std::iota(ramp.begin(), ramp.end(), 0);
        image::save(path, {256, 256, 1, Sample::u16, Alpha::none, {{profile}}}, ramp.data());
        const Picture read = read_picture(path);
        CHECK((read.info.metadata.colour.icc_profile == profile));
        if (read.info.sample == Sample::u16) CHECK((read.samples<std::uint16_t>() == ramp));
    }
}

TEST_CASE("a profile that does not say how it was adapted to D50 is still known") {
    for (const image::Primaries& primaries : {image::srgb_primaries, p3_primaries}) {
        std::string profile = image::icc::make_profile(primaries, {}).value();
        profile.replace(profile.find("chad"), 4, "none");
        CHECK(image::look_alike(image::icc::primaries_of(profile).value(), primaries));
    }
}

TEST_CASE_METHOD(Sandbox, "floats follow their profile's curve") {
    const Floats half(1, 0.5F);
    const auto light_under = [&](double gamma) {
        image::save("a.pfm", {1, 1, 1, Sample::f32, Alpha::none, {{grey_profile(gamma)}}},
                    half.data());
        return read_picture("a.pfm").samples<float>().at(0);
    };
    CHECK(light_under(1) == 0.5F);
    CHECK(light_under(2) == Approx(0.25).margin(1e-4));
}

TEST_CASE("wide primaries survive a change between integers and floats") {
    const auto as_vector = [](const image::Primaries& p) {
        return std::vector(p.begin(), p.end());
    };
    const bool from_float = GENERATE(false, true);
    image::Info input = {1, 1, 3, from_float ? Sample::f32 : Sample::u8};
    input.metadata.colour.icc_profile =
        image::icc::make_profile(p3_primaries, from_float ? std::optional(1.0) : std::nullopt)
            .value();
    for (const image::FileFormat* format : image::available_formats()) {
        if (format->tagging == image::Tagging::none) continue;
        CAPTURE(format->name);
        const image::ColourTags tags = plan_conversion(input, *format).output.metadata.colour;
        const auto primaries =
            tags.primaries ? tags.primaries : image::icc::primaries_of(tags.icc_profile);
        CHECK_THAT(as_vector(primaries.value()),
                   Catch::Approx(as_vector(p3_primaries)).margin(1e-3));
    }
}

TEST_CASE("Adobe RGB that only EXIF names gets a profile") {
    const bool is_converted = GENERATE(false, true);
    image::Info input{1, 1, 3};
    input.metadata.exif.interoperability[1] = {2, std::string("R03\0", 4)};
    input.metadata.exif.photo[40961] = {3, is_converted ? std::string("\1\0", 2) : "\xff\xff"};
    image::FileFormat format = *image::find_format("ppm");
    format.tagging = image::Tagging::icc_profile;
    const std::string profile =
        image::plan_conversion(input, format).output.metadata.colour.icc_profile;
    CHECK(image::icc::primaries_of(profile) ==
          (is_converted ? std::nullopt : std::optional(image::adobe_primaries)));
}

}  // namespace phasorblur::testing
