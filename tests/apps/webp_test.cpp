#include <catch2/catch.hpp>

#include "sandbox.hpp"

namespace phasorblur::testing {

TEST_CASE_METHOD(Sandbox, "WebP takes grey with alpha, and is lossy below a quality of 100") {
    Bytes pixels(2 * 16 * 16, 90);
    pixels[1] = 200;
    write_picture("a.pam", Picture::of({16, 16, 2, Sample::u8, Alpha::straight}, pixels));
    CHECK(succeed("phasorblur blur a.pam a.webp -r 0").empty());
    CHECK_THAT(read_file("a.webp"), Catch::Contains("VP8 "));
    const Bytes rgba = read_picture("a.webp").samples<std::uint8_t>();
    CHECK_THAT(Bytes(rgba.begin(), rgba.begin() + 4),
               Catch::Approx(Bytes{90, 90, 90, 200}).margin(1));
}

TEST_CASE_METHOD(Sandbox, "a picture that is too wide for WebP is refused") {
    write_picture("a.pgm", Picture::noise({16384, 1}));
    CHECK_THAT(run("phasorblur blur a.pgm a.webp -r 0").err, Catch::Contains("at most 16383"));
}

}  // namespace phasorblur::testing
