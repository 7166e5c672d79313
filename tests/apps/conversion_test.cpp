#include "image/conversion.hpp"

#include <catch2/catch.hpp>

#include "image/image.hpp"
#include "sandbox.hpp"

namespace phasorblur::testing {

using Catch::Contains;

TEST_CASE_METHOD(Sandbox, "colour tags choose the curve into linear light") {
    const auto light_of_128 = [](const image::ColourTags& tags) {
        const std::uint8_t grey = 128;
        image::save("a.pfm", {1, 1, 1, Sample::u8, Alpha::none, {tags}}, &grey);
        return read_picture("a.pfm").samples<float>().at(0);
    };
    constexpr double srgb = 0.21586;
    CHECK(light_of_128({}) == Approx(srgb).epsilon(1e-4));
    CHECK(light_of_128({"", {}, 1.0}) == Approx(128 / 255.0).epsilon(1e-4));
    CHECK(light_of_128({"", {}, 1.8}) == Approx(0.28920).epsilon(1e-4));
    CHECK(light_of_128({"", 0, 1.8}) == Approx(srgb).epsilon(1e-4));
    CHECK(light_of_128({"", {}, 1e6}) == Approx(srgb).epsilon(1e-4));
}

TEST_CASE_METHOD(Sandbox, "an output without tags has the sRGB curve") {
    const std::uint8_t half_light = 128;
    image::save("a.pgm", {1, 1, 1, Sample::u8, Alpha::none, {{"", {}, 1.0}}}, &half_light);
    CHECK(read_picture("a.pgm").samples<std::uint8_t>() == Bytes{188});
}

TEST_CASE_METHOD(Sandbox, "where alpha cannot be kept, the image is laid over black") {
    const Bytes pixels = {255, 255, 255, 128, 255, 0};
    image::save("a.pgm", {3, 1, 2, Sample::u8, Alpha::straight}, pixels.data());
    CHECK(read_picture("a.pgm").samples<std::uint8_t>() == Bytes{255, 188, 0});
}

TEST_CASE("every loss is warned of") {
    const auto warnings = [](const image::Info& info, const char* extension) {
        std::string all;
        for (const auto& line : plan_conversion(info, *image::find_format(extension)).warnings) {
            all += line + "\n";
        }
        return all;
    };
    CHECK(warnings({1, 1, 4, Sample::u16, Alpha::straight}, "pam").empty());
    CHECK_THAT(warnings({1, 1, 4, Sample::u8, Alpha::straight}, "ppm"), Contains("no alpha"));
    CHECK_THAT(warnings({1, 1, 3, Sample::f32}, "ppm"), Contains("clipped"));

    CHECK_THAT(warnings({1, 1, 1, Sample::i16}, "pgm"), Contains("negative"));

    image::Info shot = {1, 1, 3};
    shot.metadata.resolution = {72, 72};
    CHECK(warnings(shot, "ppm").empty());
    shot.metadata = {{}, image::Resolution{300, 300}, camera_exif()};
    CHECK_THAT(warnings(shot, "ppm"), Contains("PPM cannot hold these tags: EXIF, the resolution"));

    image::Info tagged = {1, 1, 3};
    image::ColourTags& tags = tagged.metadata.colour;
    tags.primaries = image::srgb_primaries;
    CHECK(warnings(tagged, "ppm").empty());
    (*tags.primaries)[2] = 0.7;
    CHECK_THAT(warnings(tagged, "ppm"), Contains("not sRGB"));
    tags.icc_profile = "................CMYK";
    CHECK_THAT(warnings(tagged, "ppm"), Contains("not for this kind of image"));
    tags.icc_profile = "................RGB ";
    CHECK_THAT(warnings(tagged, "ppm"), Contains("sRGB curve is assumed"));
}

}  // namespace phasorblur::testing
