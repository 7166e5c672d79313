#include <catch2/catch.hpp>

#include "image/upright.hpp"
#include "sandbox.hpp"

namespace phasorblur::testing {

using namespace std::string_literals;

namespace {

// clang-format off
const std::string big_endian_exif =
    "MM\0*\0\0\0\x08"
    "\0\x05"                                       // At 8, five entries:
    "\x01\x10" "\0\x02" "\0\0\0\x03" "X1\0\0"      // the model,
    "\x01\x12" "\0\x03" "\0\0\0\x01" "\0\x06\0\0"  // orientation 6,
    "\x01\x1a" "\0\x05" "\0\0\0\x01" "\0\0\0\x4a"  // the resolution, at 74,
    "\x02\x01" "\0\x04" "\0\0\0\x01" "\0\0\0\x70"  // a thumbnail,
    "\x87\x69" "\0\x04" "\0\0\0\x01" "\0\0\0\x52"  // and the photo directory, at 82.
    "\0\0\0\0"
    "\0\0\x02\x58" "\0\0\0\x02"                    // 600 / 2.
    "\0\x02"                                       // Two entries:
    "\x88\x27" "\0\x03" "\0\0\0\x01" "\x03\x20\0\0"  // ISO 800,
    "\x92\x7c" "\0\x07" "\0\0\0\x04" "note"        // and a maker note.
    "\0\0\0\0"s;
// clang-format on

}  // namespace

TEST_CASE(
    "EXIF gives its orientation, its resolution and the fields that are still valid after a blur") {
    image::Metadata metadata;
    CHECK(parse_exif(big_endian_exif, metadata) == 6);
    CHECK(metadata.resolution.value().x == 300);
    image::Exif expected;
    expected.image[272] = {2, "X1\0"s};
    expected.photo[34855] = {3, "\x20\x03"};
    CHECK(describe(metadata.exif) == describe(expected));
}

TEST_CASE("EXIF that is cut short gives what is there") {
    for (std::size_t size = 0; size < big_endian_exif.size(); ++size) {
        image::Metadata metadata;
        constexpr std::size_t end_of_orientation = 34;
        CHECK(parse_exif(big_endian_exif.substr(0, size), metadata) ==
              (size >= end_of_orientation ? 6 : 1));
    }
}

TEST_CASE("EXIF survives being written and read") {
    image::Metadata metadata;
    CHECK(parse_exif(format_exif(camera_exif()), metadata) == 1);
    CHECK(describe(metadata.exif) == describe(camera_exif()));
}

TEST_CASE_METHOD(Sandbox, "all eight orientations come out upright") {
    // Each shows abc over def, when turned as its number says.
    const auto [orientation, stored] = GENERATE(table<int, std::string>({
        {1, "3 2 255 abcdef"},
        {2, "3 2 255 cbafed"},
        {3, "3 2 255 fedcba"},
        {4, "3 2 255 defabc"},
        {5, "2 3 255 adbecf"},
        {6, "2 3 255 cfbead"},
        {7, "2 3 255 fcebda"},
        {8, "2 3 255 daebfc"},
    }));
    CAPTURE(orientation);
    write_file("in", "P5 " + stored);
    io::InputFile file("in");
    const auto reader = make_upright(file, image::open_reader(file), orientation);
    REQUIRE(reader->info().width == 3);
    REQUIRE(reader->info().height == 2);
    std::string seen(6, ' ');
    for (const int start : {0, 3}) reader->read_row(reinterpret_cast<std::byte*>(&seen[start]));
    CHECK(seen == "abcdef");
}

TEST_CASE("EXIF keeps its text in UTF-8") {
    image::Exif exif;
    exif.image[315] = {129, "Zo\xc3\xab\0"s};
    exif.photo[42036] = {129, "\xc3\xa9\0"s};
    image::Metadata metadata;
    parse_exif(format_exif(exif), metadata);
    CHECK(describe(metadata.exif) == describe(exif));
}

}  // namespace phasorblur::testing
