#include <zlib.h>

#include <catch2/catch.hpp>

#include "image/bytes.hpp"
#include "sandbox.hpp"

namespace phasorblur::testing {

using namespace std::string_literals;
using Catch::Contains;

namespace {

std::string png_number(std::uint32_t value) {
    return to_bytes(value, 4, image::Endian::big);
}

std::string png_chunk(const std::string& name, const std::string& data) {
    const std::string body = name + data;
    return png_number(data.size()) + body +
           png_number(crc32(0, reinterpret_cast<const Bytef*>(body.data()), body.size()));
}

struct PngHeader {
    std::uint32_t width = 1;
    std::uint32_t height = 1;
    char bits = 8;
    char colour_type = 0;
    char interlace = 0;
};

/// A file made without libpng. Each of `rows` starts with its filter byte.
std::string png_file(PngHeader h, const std::string& rows, const std::string& chunks = "") {
    std::string packed(compressBound(rows.size()), '\0');
    uLongf size = packed.size();
    compress(reinterpret_cast<Bytef*>(packed.data()), &size,
             reinterpret_cast<const Bytef*>(rows.data()), rows.size());
    const std::string header = png_number(h.width) + png_number(h.height) +
                               std::string{h.bits, h.colour_type, 0, 0, h.interlace};
    return "\x89PNG\r\n\x1a\n" + png_chunk("IHDR", header) + chunks +
           png_chunk("IDAT", packed.substr(0, size)) + png_chunk("IEND", "");
}

}  // namespace

TEST_CASE_METHOD(Sandbox, "cICP outranks a PNG's other tags, and is kept") {
    const std::string pq = png_chunk("cICP", "\x09\x10\0\1"s);
    const std::string mastering = png_chunk("mDCV", std::string(24, 'm'));
    const std::string others = png_chunk("sRGB", "\0"s) + png_chunk("cLLI", "12345678");
    // 4000 and 100 cd/m², side by side.
    write_file("a.png", png_file({2, 1, 16}, "\0\xe7\x0e\x82\x11"s, pq + mastering + others));
    CHECK(succeed("phasorblur blur a.png b.png -r 50 --border wrap-x").empty());
    CHECK(read_picture("b.png").samples<std::uint16_t>()[0] == Approx(0.8301 * 65535).margin(30));
    CHECK_THAT(read_file("b.png"), Contains(pq) && Contains(mastering) && !Contains("cLLI"));

    CHECK_THAT(succeed("phasorblur blur a.png b.pgm -r 0"), Contains("above white is clipped"));
    CHECK_THAT(read_picture("b.pgm").samples<std::uint16_t>(),
               Catch::Approx(Words{65535, 47872}).margin(60));
}

TEST_CASE_METHOD(Sandbox, "a PNG in video's range is read and written so") {
    write_file("a.png", png_file({3}, "\0\x10\x59\xeb"s, png_chunk("cICP", "\1\x08\0\0"s)));
    succeed("phasorblur blur a.png b.png -r 0 && phasorblur blur b.png b.pfm -r 0");
    CHECK_THAT(read_picture("b.pfm").samples<float>(),
               Catch::Approx(Floats{0, 1 / 3.0F, 1}).margin(1e-3));
    CHECK_FALSE(read_picture("b.png").info.metadata.colour.cicp.value().full_range);
}

TEST_CASE_METHOD(Sandbox, "PNG chunks that would be missed are warned of, even after the pixels") {
    const auto warnings_with = [](const std::string& late) {
        std::string file = png_file({}, "\0\0"s);
        return decode(file.insert(file.size() - 12, late)).warnings;
    };
    image::Exif turned;
    turned.image[274] = {3, "\6\0"s};
    CHECK_THAT(warnings_with(png_chunk("eXIf", format_exif(turned))).at(0),
               Contains("not rotated"));
    CHECK_THAT(warnings_with(png_chunk("tEXt", "Copyright\0Nobody"s)).at(0), Contains("text"));
    CHECK(warnings_with(png_chunk("tEXt", "Software\0Any"s)).empty());
}

TEST_CASE_METHOD(Sandbox, "PNG of every colour type becomes plain samples") {
    CHECK(decode(png_file({4, 1, 2}, "\0\x1b"s)).samples<std::uint8_t>() == Bytes{0, 85, 170, 255});
    CHECK(decode(png_file({1, 1, 16}, "\0\x12\x34"s)).samples<std::uint16_t>() == Words{0x1234});

    const std::string palette = png_chunk("PLTE", "abcdef") + png_chunk("tRNS", "\x09");
    CHECK(decode(png_file({2, 1, 1, 3}, "\0\x80"s, palette)).samples<std::uint8_t>() ==
          Bytes{'d', 'e', 'f', 255, 'a', 'b', 'c', 9});

    const Picture keyed = decode(png_file({2, 1}, "\0\5\6"s, png_chunk("tRNS", "\0\5"s)));
    CHECK(keyed.info.alpha == Alpha::straight);
    CHECK(keyed.samples<std::uint8_t>() == Bytes{5, 0, 6, 255});

    CHECK(decode(png_file({2, 2, 8, 0, 1}, "\0\1\0\2\0\3\4"s)).samples<std::uint8_t>() ==
          Bytes{1, 2, 3, 4});
}

TEST_CASE_METHOD(Sandbox, "a PNG map counts as stored, and a palette's labels are a mask") {
    write_file("a.png", png_file({4, 1, 2}, "\0\x1b"s));
    CHECK(read_map("a.png", {MapKind::radius}).samples<std::uint8_t>() == Bytes{0, 1, 2, 3});

    write_file("a.png",
               png_file({3, 1, 8, 3}, "\0\0\1\2"s, png_chunk("PLTE", "\0\0\0a\0\0\0\0b"s)));
    const Picture labels = read_map("a.png", {MapKind::mask});
    CHECK(labels.samples<std::uint8_t>() == Bytes{0, 255, 255});
    CHECK(labels.warnings.empty());
}

TEST_CASE_METHOD(Sandbox, "PNG colour chunks are carried over, and none is made up") {
    const std::string chunk =
        GENERATE(png_chunk("gAMA", png_number(35000)), png_chunk("sRGB", "\1"),
                 png_chunk("cHRM", std::string(32, '\1')));
    write_file("in.png", png_file({1, 1, 8, 2}, "\0abc"s, chunk));
    succeed("phasorblur blur in.png out.png --radius 1");
    constexpr std::size_t header_size = 33;
    const std::string rest = read_file("out.png").substr(header_size);
    CHECK(rest.substr(0, rest.find("IDAT") - 4) == chunk);
}

TEST_CASE_METHOD(Sandbox, "a PNG's EXIF orientation is applied") {
    image::Exif exif;
    exif.image[274] = {3, "\6\0"s};
    const Picture picture =
        decode(png_file({1, 2}, "\0\1\0\2"s, png_chunk("eXIf", format_exif(exif))));
    CHECK(picture.info.width == 2);
    CHECK(picture.samples<std::uint8_t>() == Bytes{2, 1});
    CHECK(picture.info.metadata.exif.empty());
}

TEST_CASE_METHOD(Sandbox, "a damaged or absurd PNG is refused") {
    std::string damaged = png_file({}, "\0\1"s);
    damaged[damaged.size() - 13] ^= 1;
    CHECK_THROWS_WITH(decode(damaged), Contains("CRC"));
    CHECK_THROWS_WITH(decode(png_file({1, 2}, "\0\1"s)), Contains("Not enough image data"));
    CHECK_THROWS_WITH(decode(png_file({1 << 30}, "")), Contains("the width is 1073741824"));

    write_file("in.png", png_file({1 << 20, 1 << 30, 8, 0, 1}, ""));
    CHECK_THAT(run("phasorblur blur in.png out.png --radius 1").err,
               Contains("--max-memory is 4G"));
}

TEST_CASE_METHOD(Sandbox, "a resolution whose pixels are not square draws a warning") {
    image::Info info{4, 4};
    info.metadata.resolution = {64, 45, false};
    write_picture("a.png", Picture::noise(info));
    CHECK_THAT(succeed("phasorblur blur a.png b.png -r 2"), Catch::Contains("--aspect"));
    CHECK(succeed("phasorblur blur a.png b.png -r 2 --aspect 1").empty());
}

}  // namespace phasorblur::testing
