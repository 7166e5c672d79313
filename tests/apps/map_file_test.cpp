// Which of a file's values are its map. What belongs to one format is among that format's tests.
#include <catch2/catch.hpp>

#include "sandbox.hpp"

namespace phasorblur::testing {

TEST_CASE_METHOD(Sandbox, "a mask is the alpha channel if that varies, or the channel named") {
    const auto mask_of = [](const Bytes& pixels, const std::string& channel) {
        write_picture("a.pam", Picture::of({2, 1, 4, Sample::u8, Alpha::straight}, pixels));
        return read_map("a.pam", {MapKind::mask, channel}).samples<std::uint8_t>();
    };
    const Bytes cut_out = {10, 20, 30, 255, 40, 50, 60, 0};
    CHECK(mask_of(cut_out, "") == Bytes{255, 0});
    CHECK(mask_of(cut_out, "g") == Bytes{20, 50});
    CHECK(mask_of({0, 0, 0, 255, 200, 200, 200, 255}, "") == Bytes{0, 200});
    CHECK_THROWS_WITH(mask_of(cut_out, "Z"), Catch::Contains("R, G, B, A"));
}

TEST_CASE_METHOD(Sandbox, "a map's values count as stored, whatever the file's maximum") {
    write_file("a.pgm", "P2 3 1 100 0 9 100\n");
    CHECK(read_map("a.pgm", {MapKind::radius}).samples<std::uint8_t>() == Bytes{0, 9, 100});
    write_file("a.pgm", "P2 3 1 4095 1 2000 4095\n");
    CHECK(read_map("a.pgm", {MapKind::depth}).samples<std::uint16_t>() == Words{1, 2000, 4095});
    // A mask is white at that maximum.
    CHECK(succeed("phasorblur focus a.pgm b.pgm --mask a.pgm --radius 2").empty());
}

}  // namespace phasorblur::testing
