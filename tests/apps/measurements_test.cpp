// GeoTIFF: georeferencing, values, missing samples and bands.
#include <catch2/catch.hpp>
#include <cmath>

#include "phasorblur/plan.hpp"
#include "sandbox.hpp"

namespace phasorblur::testing {

using Catch::Contains;

namespace {

image::Info on_the_map(int width, int height, Sample sample) {
    image::Info info = {width, height, 1, sample};
    const std::array<double, 3> scale = {30, 30, 0};
    info.metadata.georeferencing[33550] = {
        12, {reinterpret_cast<const char*>(scale.data()), sizeof scale}};
    info.metadata.georeferencing[34737] = {2, std::string("WGS 84|") + '\0'};
    return info;
}

}  // namespace

TEST_CASE_METHOD(Sandbox, "heights keep their georeferencing, values and missing samples") {
    using Heights = std::vector<std::int16_t>;
    image::Info info = on_the_map(4, 1, Sample::i16);
    info.metadata.no_data = -9999;
    write_picture("a.tif", Picture::of(info, Heights{-9999, 500, 500, 500}));
    CHECK(succeed("phasorblur blur a.tif b.tif -r 3").empty());
    const Picture same = read_picture("b.tif");
    CHECK(same.samples<std::int16_t>() == Heights{-9999, 500, 500, 500});
    CHECK(same.info.metadata.no_data == -9999);
    for (const auto& [tag, field] : info.metadata.georeferencing)
        CHECK(same.info.metadata.georeferencing.at(tag).bytes == field.bytes);

    succeed("phasorblur blur a.tif b.tif -r 3 --bits float");
    CHECK_THAT(read_picture("b.tif").samples<float>(), Catch::Approx(Floats{-9999, 500, 500, 500}));
    CHECK_THAT(succeed("phasorblur blur a.tif b.pfm -r 3"),
               Contains("the georeferencing, the no-data value"));
    CHECK(std::isnan(read_picture("b.pfm").samples<float>()[0]));
    succeed("phasorblur blur a.tif b.pgm -r 3");
    CHECK(read_picture("b.pgm").samples<std::uint16_t>() == Words{0, 500, 500, 500});
    succeed("phasorblur blur a.tif b.tif -r 3 --missing zero");
    CHECK(read_picture("b.tif").samples<std::int16_t>()[1] < 400);

    const Floats map = read_map("a.tif", {MapKind::depth}).samples<float>();
    CHECK((std::isnan(map[0]) && map[1] == 500));
}

TEST_CASE_METHOD(Sandbox, "a GeoTIFF's integers are linear, unless they are 8-bit RGB") {
    const int channels = GENERATE(1, 3);
    image::Info info = on_the_map(2, 1, Sample::u8);
    info.channels = channels;
    Bytes samples(channels, 0);
    samples.resize(2 * channels, 200);
    write_picture("a.tif", Picture::of(info, samples));
    succeed("phasorblur blur a.tif b.tif -r 99 --border wrap-x");
    CHECK(read_picture("b.tif").samples<std::uint8_t>()[0] == (channels == 1 ? 100 : 146));
}

TEST_CASE_METHOD(Sandbox, "descriptions that a blur makes untrue are left behind") {
    image::Info info = on_the_map(1, 1, Sample::u8);
    info.metadata.georeferencing[42112] = {
        2, R"(<Item name="STATISTICS_MAXIMUM">9</Item><Item name="UNIT">m</Item>)"};
    info.metadata.exif.image[270] = {2, R"({"shape": [1, 1, 1]})"};
    write_picture("a.tif", Picture::noise(info));
    succeed("phasorblur blur a.tif b.tif -r 1");
    CHECK_THAT(read_file("b.tif"),
               Contains("UNIT") && !Contains("STATISTICS") && !Contains("shape"));
    CHECK_THAT(succeed("phasorblur blur a.tif b.tif -r 1 --bits 16"),
               Contains("the numbers change"));
}

TEST_CASE_METHOD(Sandbox, "each further band is blurred as a grey image would be") {
    const double radius = GENERATE(0.0, 5.0, 60.0);
    image::Info info = on_the_map(70, 300, Sample::f32);
    info.channels = 3;
    info.bands.assign(3, 0);
    Picture wanted = Picture::noise(info);
    write_picture("a.tif", wanted);
    CHECK(succeed("phasorblur blur a.tif b.tif -r " + std::to_string(radius)).empty());
    for (int band = 0; band < 6; ++band) {
        const View view = info.view(&wanted.bytes[band * sizeof(float)], info.height);
        Plan(Kernel::disc(), {70, 300}, {radius}).run(view, view);
    }
    image::ReadOptions whole;
    whole.keeps_bands = true;
    CHECK_THAT(read_picture("b.tif", whole).samples<float>(),
               Catch::Approx(wanted.samples<float>()).margin(2e-6));
    CHECK_THAT(succeed("phasorblur blur a.tif b.pfm -r 0"), Contains("left out: 3"));
}

TEST_CASE_METHOD(Sandbox, "a PSF on 16-bit grey warns of the curve, unless something names it") {
    write_picture("psf.pfm", Picture::noise({3, 3, 1, Sample::f32}));
    write_picture("counts.tif", Picture::noise({8, 8, 1, Sample::u16}));
    write_picture("heights.tif", Picture::noise(on_the_map(8, 8, Sample::u16)));
    const std::string job = "phasorblur blur -o b.tif --psf psf.pfm ";
    CHECK_THAT(succeed(job + "counts.tif"), Contains("--transfer linear"));
    CHECK(succeed(job + "counts.tif --transfer srgb").empty());
    CHECK(succeed(job + "heights.tif").empty());
}

TEST_CASE_METHOD(Sandbox, "FITS is refused by name, with a way forward") {
    write_file("m31.fits", "SIMPLE  =                    T");
    for (const std::string output : {"b.tif", "b.FITS"}) {
        CHECK_THAT(run("phasorblur blur m31.fits -r 2 -o " + output).err,
                   Contains("FITS files") && Contains("astropy"));
    }
}

}  // namespace phasorblur::testing
