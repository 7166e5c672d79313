#include <catch2/catch.hpp>

#include "image/portrait.hpp"
#include "phone_files.hpp"

namespace phasorblur::testing {

using namespace std::string_literals;
using Catch::Contains;

namespace {

const char* const depth_urn = "urn:mpeg:hevc:2015:auxid:2";
const char* const matte_urn = "urn:com:apple:photo:2018:aux:portraiteffectsmatte";

Picture six_blocks() {
    return blocks(3, {10, 20, 30, 40, 50, 60}, 3);
}

/// A gentle slope in each channel, as 16-bit samples.
Picture deep_slopes(int channels) {
    Words samples;
    for (int i = 0; i < 67 * 65 * channels; ++i) {
        const int c = i % channels, x = i / channels % 67, y = i / channels / 67;
        samples.push_back(static_cast<std::uint16_t>(9000 * (c + 1) + 40 * x + 70 * y));
    }
    return Picture::of(
        {67, 65, channels, Sample::u16, channels == 4 ? Alpha::straight : Alpha::none}, samples);
}

int largest_difference(const Words& one, const Words& other) {
    REQUIRE(one.size() == other.size());
    int largest = 0;
    for (std::size_t i = 0; i < one.size(); ++i)
        largest = std::max(largest, std::abs(one[i] - other[i]));
    return largest;
}

}  // namespace

TEST_CASE_METHOD(Sandbox, "HEIC and AVIF keep ten bits, and alpha") {
    const std::string path = GENERATE("a.heic", "a.avif");
    const Picture written = deep_slopes(GENERATE(3, 4));
    CAPTURE(path, written.info.channels);
    write_picture(path, written, {100});
    const Picture read = read_picture(path);
    CHECK(read.info.alpha == written.info.alpha);
    CHECK(largest_difference(read.samples<std::uint16_t>(), written.samples<std::uint16_t>()) <=
          33);
    for (const int quality : {95, 80}) {
        write_picture(path, written, {quality});
        CHECK(largest_difference(read_picture(path).samples<std::uint16_t>(),
                                 written.samples<std::uint16_t>()) < 3 * 257);
    }
}

TEST_CASE_METHOD(Sandbox, "HEIC and AVIF keep their curve and primaries") {
    const std::string extension = GENERATE("heic", "avif");
    Picture picture = deep_slopes(3);
    const auto tags_after = [&](const image::ColourTags& tags) {
        picture.info.metadata.colour = tags;
        write_picture("a." + extension, picture);
        CHECK(succeed("phasorblur blur a." + extension + " b." + extension + " -r 1").empty());
        return read_picture("b." + extension).info.metadata.colour;
    };
    for (const int curve : {16, 18}) {
        const image::Cicp kept = tags_after({{}, {}, {}, {}, image::Cicp{9, curve}}).cicp.value();
        CHECK(kept.primaries == 9);
        CHECK(kept.transfer == curve);
    }
    CHECK_THAT(succeed("phasorblur blur b.* c.ppm -r 1"), Contains("HDR"));
    CHECK(tags_after({{}, {}, {}, {}, image::Cicp{12, 2}}).cicp.value().transfer == 13);
    CHECK_FALSE(tags_after({{}, {}, {}, {}, image::Cicp{1, 1}}).cicp);
    CHECK_FALSE(tags_after({}).cicp);

    picture.info.metadata.colour.icc_profile = std::string(16, ' ') + "RGB and so on";
    const image::ColourTags tags = decode(encoded(extension, picture)).info.metadata.colour;
    CHECK(tags.icc_profile == picture.info.metadata.colour.icc_profile);
    CHECK_FALSE(tags.cicp);
}

TEST_CASE_METHOD(Sandbox, "a HEIF picture is rotated once, and its maps with it") {
    struct Turn {
        int orientation;
        std::vector<std::string> properties;
        Bytes shown;
    };
    const std::string left = box("irot", "\1"), half = box("irot", "\2"), right = box("irot", "\3");
    const std::string top_down = box("imir", "\0"s), sideways = box("imir", "\1");
    const Turn turn =
        GENERATE_COPY(values<Turn>({{1, {box("irot", "\0"s)}, {10, 20, 30, 40, 50, 60}},
                                    {2, {sideways}, {30, 20, 10, 60, 50, 40}},
                                    {3, {half}, {60, 50, 40, 30, 20, 10}},
                                    {4, {top_down}, {40, 50, 60, 10, 20, 30}},
                                    {5, {right, sideways}, {10, 40, 20, 50, 30, 60}},
                                    {6, {right}, {40, 10, 50, 20, 60, 30}},
                                    {7, {left, sideways}, {60, 30, 50, 20, 40, 10}},
                                    {8, {left}, {30, 60, 20, 50, 10, 40}}}));
    CAPTURE(turn.orientation);
    // The matte repeats the picture's properties, and the depth map has none.
    write_file("a.avif",
               avif_file({{six_blocks(), "", turn.properties, "", exif_data(turn.orientation)},
                          {six_blocks(), matte_urn, turn.properties},
                          {six_blocks(), depth_urn}}));
    const Picture picture = read_picture("a.avif");
    CHECK(block_codes(picture) == turn.shown);
    CHECK(describe(picture.info.metadata.exif) == describe(camera_exif()));
    CHECK(picture.warnings == std::vector{"the matte is left out"s, "the depth map is left out"s});

    io::InputFile file("a.avif");
    const image::Portrait portrait(file);
    CHECK(block_codes(read_rows(*portrait.open_matte())) == turn.shown);
    Floats shares;
    for (const int code : turn.shown) shares.push_back(static_cast<float>(code / 255.0));
    CHECK_THAT(block_values(read_rows(*portrait.open_depth(MapKind::disparity))),
               Catch::Approx(shares));
    CHECK_THAT(portrait.contents().warnings.at(0), Contains("--invert-map"));
}

TEST_CASE_METHOD(Sandbox, "EXIF alone does not rotate a HEIF picture, and a warning says so") {
    const Picture picture = decode(avif_file({{six_blocks(), "", {}, "", exif_data(6)}}));
    CHECK(picture.info.width == 24);
    CHECK_THAT(picture.warnings.at(0), Contains("not rotated"));
}

TEST_CASE_METHOD(Sandbox, "a HEIF picture may share its maps and its EXIF with a tone map") {
    write_file(
        "a.avif",
        avif_file({{six_blocks(), "", {}, "", exif_data(1)}, {six_blocks(), matte_urn}}, true));
    const Picture picture = read_picture("a.avif");
    CHECK(picture.bytes == six_blocks().bytes);
    CHECK(describe(picture.info.metadata.exif) == describe(camera_exif()));
    CHECK_THAT(picture.warnings.back(), Contains("gain map"));
    io::InputFile file("a.avif");
    CHECK(block_codes(read_rows(*image::Portrait(file).open_matte())) == block_codes(six_blocks()));
}

#ifdef PHASORBLUR_WITH_EXPAT
TEST_CASE_METHOD(Sandbox, "a HEIF depth map has the range in Apple's XMP") {
    write_file("a.avif", avif_file({{six_blocks(), "", {}, "", exif_data(1, {20, 4})},
                                    {blocks(1, {7}, 3), "urn:com:apple:photo:2020:aux:hdrgainmap"},
                                    {six_blocks(), depth_urn, {}, apple_disparity_xmp()}}));
    io::InputFile file("a.avif");
    const image::Portrait portrait(file);
    CHECK_THAT(block_values(read_rows(*portrait.open_depth(MapKind::disparity))),
               Catch::Approx(Floats{1.1F, 1.2F, 1.3F, 1.4F, 1.5F, 1.6F}));
    CHECK(portrait.focus() == Approx(1.3));
    CHECK(portrait.contents().warnings.empty());
    CHECK_FALSE(portrait.contents().matte);
    CHECK_THAT(read_picture("a.avif").warnings.at(0), Contains("gain map"));
}
#endif

TEST_CASE_METHOD(Sandbox, "a HEIF file whose header lies about its size is refused") {
    const std::string whole = avif_file({{six_blocks()}});
    const auto sized = [&](const std::string& side) {
        return std::string(whole).replace(whole.find("ispe") + 8, 8, side + side);
    };
    write_file("huge.avif", sized("\0\0\x3e\x80"s));
    CHECK_THAT(run("phasorblur blur huge.avif b.ppm -r 1 --max-memory 1G").err,
               Contains("--max-memory"));
    CHECK_THROWS_WITH(decode(sized("\0\0\0\x40"s)), Contains("size") || Contains("dimensions"));
}

}  // namespace phasorblur::testing
