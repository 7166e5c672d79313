#include <tiffio.h>

#include <catch2/catch.hpp>
#include <cmath>
#include <map>

#include "sandbox.hpp"

namespace phasorblur::testing {

using Catch::Contains;

namespace {

using Tiff = std::unique_ptr<TIFF, decltype(&TIFFClose)>;
using TiffTags = std::map<std::uint32_t, int>;

/// Starts a.tif with libtiff itself.
Tiff start_tiff(const char* mode, int width, int height, const TiffTags& tags) {
    Tiff tiff(TIFFOpen("a.tif", mode), TIFFClose);
    TIFFSetField(tiff.get(), TIFFTAG_IMAGEWIDTH, width);
    TIFFSetField(tiff.get(), TIFFTAG_IMAGELENGTH, height);
    TIFFSetField(tiff.get(), TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    TIFFSetField(tiff.get(), TIFFTAG_BITSPERSAMPLE, 8);
    for (const auto& [tag, value] : tags) {
        const std::uint16_t kind = value;
        REQUIRE((tag == TIFFTAG_EXTRASAMPLES ? TIFFSetField(tiff.get(), tag, 1, &kind)
                                             : TIFFSetField(tiff.get(), tag, value)) == 1);
    }
    return tiff;
}

template <typename T>
Picture read_one_row_tiff(int width, const TiffTags& tags, std::vector<T> row) {
    REQUIRE(TIFFWriteScanline(start_tiff("w", width, 1, tags).get(), row.data(), 0) == 1);
    return read_picture("a.tif");
}

/// One plane, or all if `plane` is negative, of a part of an RGB picture, padded with zeros.
Words cut_block(const Picture& picture, Rect part, int plane) {
    const Words all = picture.samples<std::uint16_t>();
    Words block;
    for (int y = part.y; y < part.y + part.height; ++y) {
        for (int x = part.x; x < part.x + part.width; ++x) {
            const bool inside = x < picture.info.width && y < picture.info.height;
            for (int c = 0; c < 3; ++c) {
                if (plane >= 0 && c != plane) continue;
                block.push_back(inside ? all[3 * (y * picture.info.width + x) + c] : 0);
            }
        }
    }
    return block;
}

}  // namespace

TEST_CASE_METHOD(Sandbox, "TIFF reads the same from strips, tiles, planes and BigTIFF") {
    const char* mode = GENERATE("wl", "wb", "wb8");
    const bool tiled = GENERATE(false, true);
    const bool planar = GENERATE(false, true);
    CAPTURE(mode, tiled, planar);
    const Picture picture = Picture::noise({37, 21, 3, Sample::u16});
    TiffTags tags = {{TIFFTAG_BITSPERSAMPLE, 16},
                     {TIFFTAG_SAMPLESPERPIXEL, 3},
                     {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_RGB},
                     {TIFFTAG_COMPRESSION, COMPRESSION_LZW},
                     {TIFFTAG_PLANARCONFIG, planar ? PLANARCONFIG_SEPARATE : PLANARCONFIG_CONTIG},
                     {tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, 16}};
    if (tiled) tags[TIFFTAG_TILEWIDTH] = 16;
    Tiff tiff = start_tiff(mode, 37, 21, tags);
    TIFFSetField(tiff.get(), TIFFTAG_ARTIST, "Nobody");
    const auto write = tiled ? TIFFWriteEncodedTile : TIFFWriteEncodedStrip;
    const int width = tiled ? 16 : 37;
    int index = 0;
    for (const int plane : planar ? std::vector{0, 1, 2} : std::vector{-1}) {
        for (int y = 0; y < 21; y += 16) {
            for (int x = 0; x < 37; x += width) {
                Words block = cut_block(picture, {x, y, width, tiled || y == 0 ? 16 : 5}, plane);
                REQUIRE(write(tiff.get(), index++, block.data(), 2 * block.size()) > 0);
            }
        }
    }
    tiff.reset();
    const Picture read = read_picture("a.tif");
    CHECK((read.bytes == picture.bytes));
    CHECK(read.info.metadata.exif.image.at(TIFFTAG_ARTIST).bytes == std::string("Nobody") + '\0');
}

TEST_CASE_METHOD(Sandbox, "TIFF samples of every usual kind become plain ones") {
    const TiffTags fax = {{TIFFTAG_BITSPERSAMPLE, 1},
                          {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISWHITE}};
    CHECK(read_one_row_tiff(3, fax, Bytes{0xa0}).samples<std::uint8_t>() == Bytes{0, 255, 0});
    CHECK(read_one_row_tiff(2, {{TIFFTAG_BITSPERSAMPLE, 12}}, Bytes{0xff, 0xf5, 0x55})
              .samples<std::uint16_t>() == Words{0xffff, 0x5555});
    const TiffTags doubles = {{TIFFTAG_BITSPERSAMPLE, 64},
                              {TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP}};
    CHECK(read_one_row_tiff(1, doubles, std::vector{-2.5}).samples<float>() == Floats{-2.5F});
    CHECK(read_one_row_tiff(2, {{TIFFTAG_ORIENTATION, 2}}, Bytes{1, 2}).samples<std::uint8_t>() ==
          Bytes{2, 1});

    Tiff tiff = start_tiff(
        "w", 2, 1, {{TIFFTAG_BITSPERSAMPLE, 1}, {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_PALETTE}});
    const Words map = {0x0101, 0x0202, 0x0303, 0x0404, 0x0505, 0x0606};
    TIFFSetField(tiff.get(), TIFFTAG_COLORMAP, &map[0], &map[2], &map[4]);
    TIFFWriteScanline(tiff.get(), Bytes{0x80}.data(), 0);
    tiff.reset();
    CHECK(read_picture("a.tif").samples<std::uint8_t>() == Bytes{2, 4, 6, 1, 3, 5});
}

TEST_CASE_METHOD(Sandbox, "a TIFF's extra sample is alpha unless the file says otherwise") {
    const auto read = [](int kind) {
        const TiffTags tags = {{TIFFTAG_SAMPLESPERPIXEL, 2}, {TIFFTAG_EXTRASAMPLES, kind}};
        return read_one_row_tiff(1, tags, Bytes{17, 51});
    };
    CHECK(read(EXTRASAMPLE_UNASSALPHA).samples<std::uint8_t>() == Bytes{17, 51});
    CHECK(read(EXTRASAMPLE_ASSOCALPHA).samples<std::uint8_t>() == Bytes{85, 51});
    CHECK(read(EXTRASAMPLE_UNSPECIFIED).samples<std::uint8_t>() == Bytes{17});
    CHECK(read(EXTRASAMPLE_UNSPECIFIED).warnings.size() == 1);
    const TiffTags untagged = {{TIFFTAG_SAMPLESPERPIXEL, 4},
                               {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_RGB}};
    CHECK(read_one_row_tiff(1, untagged, Bytes{1, 2, 3, 4}).info.alpha == Alpha::straight);
}

TEST_CASE_METHOD(Sandbox, "TIFF that cannot be read is refused by name") {
    const TiffTags cmyk = {{TIFFTAG_SAMPLESPERPIXEL, 4},
                           {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_SEPARATED}};
    CHECK_THROWS_WITH(read_one_row_tiff(1, cmyk, Bytes(4)), Contains("CMYK"));
    const TiffTags wide = {{TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_INT}, {TIFFTAG_BITSPERSAMPLE, 32}};
    CHECK_THROWS_WITH(read_one_row_tiff(1, wide, Bytes(4)), Contains("signed 32-bit"));
    CHECK_THROWS_WITH(read_one_row_tiff(1, {{TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_CFA}}, Bytes(1)),
                      Contains("raw"));

    Tiff raw = start_tiff("w", 1, 1, {{TIFFTAG_SUBFILETYPE, FILETYPE_REDUCEDIMAGE}});
    const std::uint64_t place = 0;
    TIFFSetField(raw.get(), TIFFTAG_SUBIFD, 1, &place);
    TIFFWriteScanline(raw.get(), Bytes(1).data(), 0);
    raw.reset();
    CHECK_THROWS_WITH(read_picture("a.tif"), Contains("raw"));
}

TEST_CASE_METHOD(Sandbox, "a TIFF's later pages are warned of, but not its overviews") {
    const int kind = GENERATE(0, FILETYPE_REDUCEDIMAGE);
    for (const char* mode : {"w", "a"})
        TIFFWriteScanline(
            start_tiff(mode, 1, 1, {{TIFFTAG_SUBFILETYPE, *mode == 'a' ? kind : 0}}).get(),
            Bytes{static_cast<std::uint8_t>(*mode)}.data(), 0);
    const Picture first = read_picture("a.tif");
    CHECK(first.samples<std::uint8_t>() == Bytes{'w'});
    CHECK(first.warnings.size() == (kind == 0 ? 1 : 0));
}

TEST_CASE_METHOD(Sandbox, "a sparse TIFF's missing blocks are 0") {
    TIFFWriteEncodedStrip(start_tiff("w", 1, 3, {{TIFFTAG_ROWSPERSTRIP, 1}}).get(), 1,
                          Bytes{9}.data(), 1);
    CHECK(read_picture("a.tif").samples<std::uint8_t>() == Bytes{0, 9, 0});
}

TEST_CASE_METHOD(Sandbox, "YCbCr in a TIFF is read as RGB") {
    Tiff tiff = start_tiff("w", 2, 4,
                           {{TIFFTAG_SAMPLESPERPIXEL, 3},
                            {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_YCBCR},
                            {TIFFTAG_ROWSPERSTRIP, 2},
                            {TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG}});
    TIFFWriteEncodedStrip(tiff.get(), 0, Bytes{10, 20, 30, 40, 128, 128}.data(), 6);
    TIFFWriteEncodedStrip(tiff.get(), 1, Bytes{76, 76, 76, 76, 85, 255}.data(), 6);
    tiff.reset();
    const Bytes rgb = read_picture("a.tif").samples<std::uint8_t>();
    CHECK((rgb[0] == 10 && rgb[4] == 20 && rgb[11] == 40));
    CHECK((rgb[21] >= 253 && rgb[22] <= 1 && rgb[23] <= 1));
}

TEST_CASE_METHOD(Sandbox, "a damaged JPEG strip in a TIFF is refused") {
    Picture noise = Picture::noise({64, 64});
    TIFFWriteEncodedStrip(start_tiff("w", 64, 64,
                                     {{TIFFTAG_COMPRESSION, COMPRESSION_JPEG},
                                      {TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG}})
                              .get(),
                          0, noise.bytes.data(), 64 * 64);
    std::string file = read_file("a.tif");
    CHECK(decode(file).info.width == 64);
    CHECK_THROWS_WITH(decode(file.replace(500, 2, "\xff\xd9")), Contains("Corrupt JPEG"));
}

TEST_CASE_METHOD(Sandbox, "a TIFF stack comes out whole, with its axes, in a TIFF alone") {
    const char* axes = "ImageJ=1.54f\nimages=3\nchannels=3\n";
    for (const int page : {0, 1, 2}) {
        const Tiff tiff = start_tiff(page == 0 ? "w" : "a", page < 2 ? 2 : 4, 1, {});
        if (page == 0) TIFFSetField(tiff.get(), TIFFTAG_IMAGEDESCRIPTION, axes);
        const auto code = static_cast<std::uint8_t>(60 * (page + 1));
        TIFFWriteScanline(tiff.get(), Bytes{0, code, 0, code}.data(), 0);
    }
    const std::string job = GENERATE("cat a.tif | phasorblur blur - b.tif",
                                     "phasorblur focus a.tif b.tif --mask black.pgm");
    write_picture("black.pgm", Picture::of({1, 1}, Bytes{0}));
    CHECK(succeed(job + " -r 40 --border wrap-x --transfer linear").empty());
    const Tiff result(TIFFOpen("b.tif", "r"), TIFFClose);
    const char* description = "";
    TIFFGetField(result.get(), TIFFTAG_IMAGEDESCRIPTION, &description);
    CHECK(description == std::string(axes));
    Bytes firsts;
    do {
        Bytes row(4);
        TIFFReadScanline(result.get(), row.data(), 0);
        firsts.push_back(row[0]);
    } while (TIFFReadDirectory(result.get()) != 0);
    CHECK(firsts == Bytes{30, 60, 90});
    CHECK_THAT(succeed("phasorblur blur a.tif b.pgm -r 1"), Contains("only the first"));
}

TEST_CASE_METHOD(Sandbox, "a stack of maps goes with a stack page by page") {
    const auto write_stack = [](std::vector<Bytes> pages) {
        std::filesystem::remove("a.tif");
        for (Bytes& row : pages) TIFFWriteScanline(start_tiff("a", 2, 1, {}).get(), row.data(), 0);
    };
    write_stack({{0, 255}, {0, 255}});
    std::filesystem::rename("a.tif", "in.tif");
    write_stack({{255, 255}, {0, 0}});
    succeed("phasorblur focus in.tif b.tif --mask a.tif -r 9");
    image::ReadOptions reading;
    reading.keeps_pages = true;
    io::InputFile file("b.tif");
    reading.page = image::open_reader(file, reading)->storage().pages.at(1);
    CHECK(read_picture("b.tif").samples<std::uint8_t>() == Bytes{0, 255});
    CHECK(read_picture("b.tif", reading).samples<std::uint8_t>() != Bytes{0, 255});
    write_stack({{0, 0}, {0, 0}, {0, 0}});
    CHECK_THAT(run("phasorblur focus in.tif b.tif --mask a.tif -r 9").err, Contains("3 pages"));
}

TEST_CASE_METHOD(Sandbox, "a TIFF's mask marks missing samples, and is kept") {
    const int samples = GENERATE(1, 3);
    Bytes row(4 * samples, 100);
    std::fill_n(&row[samples], samples, 255);
    const TiffTags tags = {
        {TIFFTAG_SAMPLESPERPIXEL, samples},
        {TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG},
        {TIFFTAG_PHOTOMETRIC, samples == 3 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK}};
    TIFFWriteScanline(start_tiff("w", 4, 1, tags).get(), row.data(), 0);
    for (const int reduced : {0, FILETYPE_REDUCEDIMAGE}) {
        const TiffTags mask = {{TIFFTAG_SUBFILETYPE, FILETYPE_MASK | reduced},
                               {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MASK},
                               {TIFFTAG_BITSPERSAMPLE, 1}};
        TIFFWriteScanline(start_tiff("a", 4 >> reduced, 1, mask).get(), Bytes{0xb0}.data(), 0);
    }
    CHECK(succeed("phasorblur blur a.tif b.tif -r 3").empty());
    std::fill_n(&row[samples], samples, 0);
    CHECK(read_picture("b.tif").samples<std::uint8_t>() == row);
    const Floats map = read_map("b.tif", {MapKind::depth}).samples<float>();
    CHECK((map[0] == 100 && std::isnan(map[1]) && map[3] == 100));
    CHECK_THAT(succeed("phasorblur blur a.tif b.pfm -r 3"), Contains("the mask"));
    CHECK(std::isnan(read_picture("b.pfm").samples<float>()[samples]));
}

}  // namespace phasorblur::testing
