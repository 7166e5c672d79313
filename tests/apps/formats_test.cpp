// What must hold for every format in the build.
#include <catch2/catch.hpp>

#include "image/conversion.hpp"
#include "io/errors.hpp"
#include "sandbox.hpp"

namespace phasorblur::testing {
namespace {

/// Noise of the kind that `format` would store for a picture with these samples and channels.
Picture storable_noise(const image::FileFormat& format, Sample sample, int channels) {
    const Alpha alpha = channels % 2 == 0 ? Alpha::straight : Alpha::none;
    return Picture::noise(plan_conversion({37, 41, channels, sample, alpha}, format).output);
}

int usual_channels(const image::FileFormat& format) {
    return format.colours == image::Colours::grey ? 1 : 3;
}

}  // namespace

TEST_CASE_METHOD(Sandbox, "lossless formats give back every sample") {
    const image::FileFormat& format = *GENERATE(from_range(image::available_formats()));
    const Sample sample = GENERATE(Sample::u8, Sample::u16, Sample::f16, Sample::f32, Sample::i16);
    const std::string path = "a." + format.extensions.front();
    for (int channels = 1; channels <= max_channels && format.name != "JPEG"; ++channels) {
        if (channels % 2 == 0 && format.alphas.empty()) continue;
        if (format.colours != image::Colours::either && channels != usual_channels(format))
            continue;
        CAPTURE(path, sample, channels);
        const Picture written = storable_noise(format, sample, channels);
        // Their deep samples have fewer than 16 bits.
        if ((format.name == "HEIC" || format.name == "AVIF") && sample != Sample::u8) continue;
        write_picture(path, written, {100});
        const Picture read = read_picture(path);
        CHECK(read.info.width == 37);
        CHECK(read.info.sample == written.info.sample);
        CHECK(read.info.alpha == written.info.alpha);
        CHECK((read.bytes == written.bytes));
        CHECK(read.warnings.empty());
    }
}

TEST_CASE_METHOD(Sandbox, "a file that is cut anywhere is refused") {
    const image::FileFormat& format = *GENERATE(from_range(image::available_formats()));
    const std::string path = "a." + format.extensions.front();
    write_picture(path, storable_noise(format, Sample::u8, usual_channels(format)));
    const std::string whole = read_file(path);
    // The last few bytes of a JPEG or a TIFF hold no pixels.
    for (std::size_t size = 1; size + 16 < whole.size(); size += 1 + size / 4) {
        CAPTURE(path, size);
        CHECK_THROWS_AS(decode(whole.substr(0, size)), io::FileError);
    }
}

TEST_CASE_METHOD(Sandbox, "EXIF and resolution are kept by the formats that can") {
    for (const image::FileFormat* format : image::available_formats()) {
        if (format->tagging == image::Tagging::none) continue;
        const std::string path = "a." + format->extensions.front();
        CAPTURE(path);
        Picture picture = storable_noise(*format, Sample::u8, 3);
        picture.info.metadata.exif = camera_exif();
        picture.info.metadata.resolution = {254, 127};
        write_picture(path, picture);
        const image::Metadata kept = read_picture(path).info.metadata;
        if (format->has(image::Holds::exif)) CHECK(describe(kept.exif) == describe(camera_exif()));
        if (!format->has(image::Holds::resolution)) continue;
        CHECK(kept.resolution.value().x == Approx(254));
        CHECK(kept.resolution.value().y == Approx(127));
    }
}

TEST_CASE_METHOD(Sandbox, "every format goes through pipes, and reports a full disk") {
    const image::FileFormat& format = *GENERATE(from_range(image::available_formats()));
    const std::string extension = format.extensions.front();
    CAPTURE(extension);
    write_picture("in." + extension, storable_noise(format, Sample::u8, usual_channels(format)));
    const std::string options = " --radius 2 --format " + extension;
    succeed("phasorblur blur in.* direct" + options);
    succeed("cat in.* | phasorblur blur - -" + options + " | cat >piped");
    CHECK((read_file("piped") == read_file("direct")));

    const Outcome full = run("phasorblur blur in.* -" + options + " >/dev/full");
    CHECK(full.status == 1);
    CHECK(full.err == "phasorblur: standard output: cannot write: No space left on device\n");
}

TEST_CASE_METHOD(Sandbox, "a second picture in a file or a pipe is warned of") {
    const image::FileFormat& format = *GENERATE(from_range(image::available_formats()));
    if (format.name == "TIFF" || format.name == "OpenEXR") return;  // They have pages and parts.
    const std::string path = "a." + format.extensions.front();
    CAPTURE(path);
    write_picture(path, storable_noise(format, Sample::u8, usual_channels(format)));
    CHECK(succeed("(cat " + path + "; echo) | phasorblur blur - b.pfm -r 1").empty());
    CHECK_THAT(succeed("cat a.* a.* | phasorblur blur - b.pfm -r 1"),
               Catch::Contains("only the first picture"));
}

TEST_CASE("extensions are told in any letter case") {
    CHECK(image::format_of_path("a.b/C.PfM").name == "PFM");
    CHECK_THROWS_AS(image::format_of_path("a.pfm/c"), io::UsageError);
    CHECK_THROWS_WITH(image::format_of_path("a.gif"), Catch::Contains("pfm, pnm"));
}

}  // namespace phasorblur::testing
