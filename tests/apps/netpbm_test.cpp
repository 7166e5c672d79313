#include <catch2/catch.hpp>

#include "sandbox.hpp"

namespace phasorblur::testing {

using namespace std::string_literals;
using Catch::Contains;

TEST_CASE_METHOD(Sandbox, "every way of writing one grey PNM reads the same") {
    const std::string contents = GENERATE(
        "P5\n2 2\n255\n\n\0\xff#"s, "P5 2 2 255 \n\0\xff#"s, "P5\r\n2 2\r\n255\r\n\n\0\xff#"s,
        "P5\r2 2\r255\r\n\0\xff#"s, "P5\n# by hand\n2\t2 # size\n\n255\n\n\0\xff#"s,
        "P2\n2 2\n255\n10 0\n255 35"s, "P2\r\n2 2\r\n255\r\n010  0 # row\r\n255 35\r\n"s,
        "P7\nWIDTH 2\nHEIGHT 2\nDEPTH 1\nMAXVAL 255\nTUPLTYPE GRAYSCALE\nENDHDR\n\n\0\xff#"s);
    CAPTURE(contents);
    const Picture picture = decode(contents);
    CHECK(picture.info.width == 2);
    CHECK(picture.samples<std::uint8_t>() == Bytes{10, 0, 255, 35});
}

TEST_CASE_METHOD(Sandbox, "PNM samples are stretched to the whole range") {
    CHECK(decode("P6 1 1 15 \0\x05\x0f"s).samples<std::uint8_t>() == Bytes{0, 85, 255});
    CHECK(decode("P3 1 1 1023 0 341 1023").samples<std::uint16_t>() == Words{0, 21845, 65535});
    CHECK(decode("P5 1 1 65535 \x12\x34").samples<std::uint16_t>() == Words{0x1234});
}

TEST_CASE_METHOD(Sandbox, "in a bitmap 1 is black") {
    const Bytes expected = {0, 255, 0, 255, 255, 255, 255, 255, 0};
    CHECK(decode("P1 9 1 101 0 0\n0001").samples<std::uint8_t>() == expected);
    CHECK(decode("P4 9 1 \xa0\x80").samples<std::uint8_t>() == expected);
}

TEST_CASE_METHOD(Sandbox, "PFM runs from the bottom up, in either byte order") {
    const std::string contents =
        GENERATE("Pf\n1 2\n-1.0\n\0\0\x80\x3f\0\0\0\x40"s, "Pf\n1 2\n2.5\n\x3f\x80\0\0\x40\0\0\0"s,
                 "Pf\r\n1 2\r\n-1\r\n\0\0\x80\x3f\0\0\0\x40"s);
    CHECK(decode(contents).samples<float>() == Floats{2, 1});
}

TEST_CASE_METHOD(Sandbox, "grey is repeated in a PPM, and colour refused by a PGM") {
    write_picture("a.ppm", Picture::of({2, 1, 1}, Bytes{'a', 'b'}));
    CHECK(read_file("a.ppm") == "P6\n2 1\n255\naaabbb");
    CHECK_THROWS_WITH(write_picture("a.pgm", Picture::noise({2, 1, 3})), Contains("only grey"));
}

TEST_CASE_METHOD(Sandbox, "broken headers are refused with the cause") {
    const auto [contents, cause] = GENERATE(table<std::string, std::string>({
        {"", "empty"},
        {"hello", "not an image"},
        {"GIF89a", "GIF files cannot be read"},
        {"P5 0 1 255 x", "the width is 0, but must be from 1 to 1048576"},
        {"P5 1048577 1 255 x", "the width is 1048577"},
        {"P5 1 99999999999999999999 255 x", "the height is 99999999999999999999"},
        {"P5 1 -1 255 x", "the height is -1"},
        {"P5 1 1 65536 xx", "the maximum value is 65536"},
        {"P5 1 1 9 x", "above the header's maximum"},
        {"P2 1 1 9 10", "a sample is 10"},
        {"P1 1 1 2", "neither 0 nor 1"},
        {"P6 1 # no end", "ends too soon"},
        {"P7\nWIDTH 1\nHEIGHT 1\nENDHDR\nx", "lacks DEPTH"},
        {"P7\nTUPLTYPE CMYK\n", "CMYK"},
        {"PF 1 1 0 ", "scale"},
        {"PF 1 1 nan ", "scale"},
        {"PF 1048576 2147483647 -1 x", "ends too soon"},
    }));
    CAPTURE(contents);
    CHECK_THROWS_WITH(decode(contents), Contains(cause));
}

}  // namespace phasorblur::testing
