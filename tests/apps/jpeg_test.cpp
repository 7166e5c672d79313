#include <cstdio>  // jpeglib.h needs it first.

#include <jpeglib.h>

#include <catch2/catch.hpp>

#include "sandbox.hpp"

namespace phasorblur::testing {

using namespace std::string_literals;
using Catch::Contains;

namespace {

/// 32 by 16 pixels, made with libjpeg itself: 50 on the left and 200 on the right.
std::string jpeg_file(J_COLOR_SPACE space, int channels, bool progressive,
                      const std::string& exif = "") {
    jpeg_error_mgr errors = {};
    jpeg_compress_struct jpeg = {};
    jpeg.err = jpeg_std_error(&errors);
    jpeg_create_compress(&jpeg);
    Bytes file(10000);
    unsigned char* start = file.data();
    unsigned long size = file.size();
    jpeg_mem_dest(&jpeg, &start, &size);
    jpeg.image_width = 32;
    jpeg.image_height = 16;
    jpeg.input_components = channels;
    jpeg.in_color_space = space;
    jpeg_set_defaults(&jpeg);
    if (progressive) jpeg_simple_progression(&jpeg);
    jpeg_start_compress(&jpeg, TRUE);
    jpeg_write_marker(&jpeg, JPEG_APP0 + 1, reinterpret_cast<const JOCTET*>(exif.data()),
                      exif.size());
    Bytes row(16 * channels, 50);
    row.resize(32 * channels, 200);
    for (JSAMPROW samples = row.data(); jpeg.next_scanline < jpeg.image_height;) {
        jpeg_write_scanlines(&jpeg, &samples, 1);
    }
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    return {start, start + size};
}

}  // namespace

TEST_CASE_METHOD(Sandbox, "what a JPEG holds besides its picture is warned of, but not previews") {
    const auto warnings_with = [](char marker, const std::string& data) {
        const std::string segment =
            std::string{'\xff', marker, 0, static_cast<char>(data.size() + 2)} + data;
        return decode(jpeg_file(JCS_RGB, 3, false).insert(2, segment)).warnings;
    };
    const auto index_with = [](char type) {
        image::Exif index;
        index.image[0xb002] = {7, std::string(32, '\0')};
        index.image[0xb002].bytes[18] = type;
        return "MPF\0"s + format_exif(index);
    };
    CHECK(warnings_with('\xe2', index_with(1)).empty());
    CHECK_THAT(warnings_with('\xe2', index_with(2)).at(0), Contains("only the first picture"));
    CHECK_THAT(warnings_with('\xe1', "http://ns.adobe.com/xap/1.0/").at(0), Contains("XMP"));
    CHECK_THAT(warnings_with('\xe1', "http://ns.adobe.com/xap/1.0/ hdrgm:Version").at(0),
               Contains("gain map"));
}

TEST_CASE_METHOD(Sandbox, "baseline, progressive and grey JPEG are read") {
    const int channels = GENERATE(1, 3);
    const bool progressive = GENERATE(false, true);
    const Picture picture =
        decode(jpeg_file(channels == 1 ? JCS_GRAYSCALE : JCS_RGB, channels, progressive));
    CHECK(picture.info.channels == channels);
    CHECK(picture.samples<std::uint8_t>().front() == 50);
    CHECK(picture.samples<std::uint8_t>().back() == 200);
}

TEST_CASE_METHOD(Sandbox, "a map follows a photograph's orientation, or a warning says why not") {
    const auto map_under = [](char turn, int width, std::optional<image::MapOrientation> told) {
        image::Exif exif;
        exif.image[274] = {3, {turn, '\0'}};
        write_file("photo.jpg",
                   jpeg_file(JCS_GRAYSCALE, 1, false, "Exif\0\0"s + format_exif(exif)));
        write_picture("map.pgm", Picture::of({width, 2 / width}, Bytes{1, 2}));
        return read_map("map.pgm", {MapKind::mask, "", told}, "photo.jpg");
    };
    const Picture as_stored = map_under(8, 2, {});
    CHECK(as_stored.info.width == 1);
    CHECK(as_stored.samples<std::uint8_t>() == Bytes{2, 1});
    CHECK(as_stored.warnings.empty());
    CHECK(map_under(8, 1, {}).samples<std::uint8_t>() == Bytes{1, 2});

    CHECK_THAT(map_under(3, 2, {}).warnings.at(0), Contains("--map-orientation"));
    const Picture told = map_under(3, 2, image::MapOrientation::stored);
    CHECK(told.samples<std::uint8_t>() == Bytes{2, 1});
    CHECK(told.warnings.empty());
}

TEST_CASE_METHOD(Sandbox, "a JPEG's EXIF orientation is applied") {
    image::Exif exif;
    exif.image[274] = {3, "\x08\0"s};
    const Picture picture = decode(jpeg_file(JCS_RGB, 3, false, "Exif\0\0"s + format_exif(exif)));
    CHECK(picture.info.height == 32);
    CHECK(picture.samples<std::uint8_t>().front() == 200);
}

TEST_CASE_METHOD(Sandbox, "a JPEG may lack its end marker, but no pixels") {
    const std::string baseline = jpeg_file(JCS_RGB, 3, false);
    CHECK((decode(baseline.substr(0, baseline.size() - 2)).bytes == decode(baseline).bytes));
    CHECK_THROWS_WITH(decode(baseline.substr(0, baseline.size() - 8)), Contains("ends too soon"));
    const std::string progressive = jpeg_file(JCS_RGB, 3, true);
    CHECK_THROWS_WITH(decode(progressive.substr(0, progressive.rfind("\xff\xda"))),
                      Contains("ends too soon"));
}

TEST_CASE_METHOD(Sandbox, "what JPEG cannot do is refused by name") {
    CHECK_THROWS_WITH(decode(jpeg_file(JCS_CMYK, 4, false)), Contains("CMYK"));
    CHECK_THROWS_WITH(write_picture("a.jpg", Picture::noise({70000, 1})), Contains("65500"));
}

TEST_CASE_METHOD(Sandbox, "--quality trades size for fidelity") {
    const Picture sharp = Picture::noise({32, 32, 3});
    write_picture("in.ppm", sharp);
    succeed("for q in 30 100; do phasorblur blur in.ppm $q.jpg --radius 0 --quality $q; done");
    CHECK(2 * read_file("30.jpg").size() < read_file("100.jpg").size());
    CHECK_THAT(read_picture("100.jpg").samples<std::uint8_t>(),
               Catch::Approx(sharp.samples<std::uint8_t>()).margin(4));
}

}  // namespace phasorblur::testing
