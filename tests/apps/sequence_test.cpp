// Numbered images as the frames of a clip.
#include <catch2/catch.hpp>
#include <cmath>

#include "sandbox.hpp"

namespace phasorblur::testing {

using Catch::Contains;

namespace {

/// A light at a depth of 8, and a column on the left at the depth `left`. `top` is the depth of the
/// top right corner.
void write_frame(const std::string& name, float left, float top, const image::Exif& exif = {}) {
    std::filesystem::create_directory("maps");
    Bytes light(64 * 64);
    light[32 * 64 + 32] = 255;
    Floats depths;
    for (int i = 0; i < 64 * 64; ++i)
        depths.push_back(i % 64 < 8 ? left : i % 64 > 55 && i < 8 * 64 ? top : 8);
    image::Info info{64, 64};
    info.metadata.exif = exif;
    write_picture(name, Picture::of(info, light));
    write_picture("maps/" + name.substr(0, name.rfind('.')) + ".pfm",
                  Picture::of({64, 64, 1, Sample::f32}, depths));
}

/// Of the light's disc.
Approx radius_in_frame(const std::string& name) {
    const float middle = read_picture("out/" + name + ".pfm").samples<float>()[32 * 64 + 32];
    return Approx(1 / std::sqrt(3.14159 * middle)).epsilon(0.03);
}

const std::string focus_frames = "phasorblur focus *.pgm -o out/ --format pfm --depth maps -r 12 ";

}  // namespace

TEST_CASE_METHOD(Sandbox, "frames share one range, and other images each have their own") {
    const auto [first, second, flags, shared] =
        GENERATE(table<std::string, std::string, std::string, bool>({
            {"shot.0999", "shot.1000", "", true},
            {"a_001_left", "a_002_left", "", true},
            {"shot.0999", "shot.1000", "--sequence no", false},
            {"a.001", "b.002", "", false},
            {"IMG_0041", "IMG_0042", "", false},
            {"cat1", "cat2", "", false},
            {"cat", "dog", "--sequence yes", true},
        }));
    CAPTURE(first, flags);
    write_frame(first + ".pgm", 4, 8);
    write_frame(second + ".pgm", 4, 2);
    CHECK(succeed(focus_frames + "--focus 4 " + flags).empty());
    CHECK(radius_in_frame(first) == (shared ? 6 : 12));
    CHECK(radius_in_frame(second) == 6);
}

#ifdef PHASORBLUR_WITH_PNG
TEST_CASE_METHOD(Sandbox, "a camera's photographs are no frames, whatever their names") {
    image::Exif exif;
    exif.photo[33434] = {5, std::string("\1\0\0\0\x7d\0\0\0", 8)};
    write_frame("trip001.png", 4, 8, exif);
    write_frame("trip002.png", 4, 2, exif);
    succeed("phasorblur focus *.png -o out/ --format pfm --depth maps -r 12 --focus 4");
    CHECK(radius_in_frame("trip001") == 12);
}
#endif

TEST_CASE_METHOD(Sandbox, "a sequence holds its focus, and takes empty and broken frames") {
    write_frame("001.pgm", 4, 2);
    write_frame("002.pgm", 2, 2);
    write_frame("003.pgm", 4, 2);
    write_picture("maps/003.pfm", Picture::of({1, 1, 1, Sample::f32}, Floats{0}));
    write_file("004.pgm", "P5");
    const Outcome outcome = run(focus_frames + "--focus-at 2,32");
    CHECK_THAT(outcome.err, Contains("--sequence no") && Contains("1 of 4 files failed"));
    for (const char* name : {"001", "002", "003"}) CHECK(radius_in_frame(name) == 6);
}

TEST_CASE_METHOD(Sandbox, "a sequence takes pulls, by its count or by its numbers") {
    const std::string frames = GENERATE("--pull-frames 0:2", "--pull-frames 9:11");
    for (const char* name : {"f9.pgm", "f10.pgm", "f11.pgm"}) write_frame(name, 4, 2);
    const auto radii_are = [](double first, double second, double third) {
        CHECK(radius_in_frame("f9") == first);
        CHECK(radius_in_frame("f10") == second);
        CHECK(radius_in_frame("f11") == third);
    };
    succeed("phasorblur blur *.pgm -o out/ --format pfm -r 6 --pull-to 12 " + frames);
    radii_are(6, 9, 12);
    succeed(focus_frames + "--focus 4 --pull-to 20 " + frames);
    radii_are(6, 8, 10);
    succeed(focus_frames + "--focus 4 --focus-to 2 " + frames);
    radii_are(6, 12, 12);
}

}  // namespace phasorblur::testing
