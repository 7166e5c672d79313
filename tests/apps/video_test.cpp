// The command between two ffmpeg processes.
#include <catch2/catch.hpp>

#include "sandbox.hpp"

namespace phasorblur::testing {
namespace {

/// A Y4M clip of 32 x 32 grey frames, each with one white pixel in its middle.
std::string clip_of_a_light(int frames) {
    std::string luma(32 * 32, 16);
    luma[16 * 32 + 16] = static_cast<char>(235);
    std::string clip = "YUV4MPEG2 W32 H32 F30000:1001\n";
    while (frames-- > 0)
        clip += "FRAME\n" + luma + std::string(2 * 16 * 16, static_cast<char>(128));
    return clip;
}

}  // namespace

TEST_CASE_METHOD(Sandbox, "A clip goes through pipes from ffmpeg and back", "[video]") {
    // Twelve flat frames, each of another hue. ffmpeg 5.1 writes broken 10-bit Y4M at odd widths.
    const auto [pixels, width, sample_bytes] = GENERATE(
        table<std::string, int, std::size_t>({{"yuv420p", 161, 1}, {"yuv420p10le", 162, 2}}));
    succeed("pixels=" + pixels + " width=" + std::to_string(width) + R"(
        set -eo pipefail; ff='ffmpeg -v error'
        $ff -f lavfi -i "color=red:162x90:r=12:d=1,hue=h=30*n,scale=$width:91" \
            -strict -1 -pix_fmt $pixels -f yuv4mpegpipe - | tee in.y4m |
            phasorblur blur - - --format y4m --radius 20 | $ff -i - -f rawvideo after
        $ff -i in.y4m -f rawvideo before)");
    const std::string before = read_file("before");
    const std::size_t frame = (width * 91 + 2 * 81 * 46) * sample_bytes;
    REQUIRE(before.size() == 12 * frame);
    CHECK(before.compare(0, frame, before, frame, frame) != 0);
    CHECK((read_file("after") == before));
}

TEST_CASE_METHOD(Sandbox, "Raw frames give what Y4M gives", "[video]") {
    const std::string formats = GENERATE("raw=nv21 planar=yuv420p", "raw=yuyv422 planar=yuv422p",
                                         "raw=uyvy422 planar=yuv422p", "raw=nv42 planar=yuv444p",
                                         "raw=yuv422p12le planar=yuv422p12le");
    CAPTURE(formats);
    succeed(formats + R"(; set -eo pipefail; ff='ffmpeg -v error'
        $ff -f lavfi -i testsrc2=64x48:d=0.1 -pix_fmt $planar -strict -1 in.y4m
        $ff -i in.y4m -pix_fmt $raw -f rawvideo in.raw
        phasorblur blur in.y4m - --format y4m --radius 5 | $ff -i - -pix_fmt $raw -f rawvideo wanted
        phasorblur blur - - --raw $raw --size 64x48 --radius 5 <in.raw >got
        phasorblur blur in.raw other --raw $raw --size 64x48 --radius 5 --matrix 2020)");
    CHECK((read_file("got") == read_file("wanted")));
    CHECK((read_file("got") != read_file("in.raw")));
    CHECK((read_file("got") != read_file("other")));
}

TEST_CASE_METHOD(Sandbox, "A clip's header settles its matrix, range and the disc's shape",
                 "[video]") {
    const auto [header, same_as, unlike] = GENERATE(table<std::string, std::string, std::string>({
        {"W1280 H2 C444", "--matrix 709", "--matrix 601"},
        {"W1024 H2 C444", "--matrix 601", "--matrix 709"},
        {"W64 H48 Cmono", "--range full", "--range limited"},
        {"W64 H48 Cmono XCOLORRANGE=LIMITED", "--range limited", "--range full"},
    }));
    CAPTURE(header);
    const std::size_t bytes = header[1] == '6' ? 64 * 48 : 6 * std::stoul(header.substr(1));
    const Picture noise = Picture::noise({static_cast<int>(bytes), 1});
    const std::string frame =
        "\nFRAME\n" + std::string(reinterpret_cast<const char*>(noise.bytes.data()), bytes);
    const auto blurred = [&](const std::string& tags, const std::string& options) {
        write_file("in.y4m", "YUV4MPEG2 " + tags + frame);
        succeed("phasorblur blur in.y4m out.y4m --radius 4 " + options);
        const std::string clip = read_file("out.y4m");
        return clip.substr(clip.find('\n'));
    };
    CHECK((blurred(header, "") == blurred(header, same_as)));
    CHECK((blurred(header, "") != blurred(header, unlike)));
    CHECK((blurred(header + " A2:1", "") == blurred(header + " A0:0", "--aspect 0.5")));
    CHECK((blurred(header + " A2:1", "") == blurred(header + " A1.5:0.75", "")));
}

TEST_CASE_METHOD(Sandbox, "A focus pull ramps the radius", "[video]") {
    write_file("one.y4m", clip_of_a_light(1));
    write_file("five.y4m", clip_of_a_light(5));
    succeed(R"(set -eo pipefail
        phasorblur blur five.y4m got.y4m --radius 6 --pull-to 0 --pull-frames 1:3
        head -n 1 one.y4m >wanted.y4m
        for radius in 6 6 3 0 0; do
            phasorblur blur one.y4m - --format y4m --radius $radius | tail -n +2 >>wanted.y4m
        done)");
    CHECK((read_file("got.y4m") == read_file("wanted.y4m")));
}

TEST_CASE_METHOD(Sandbox, "A cut-off frame is an error that keeps the frames before it",
                 "[video]") {
    const std::size_t lost = GENERATE(1, 1539);
    const std::string clip = clip_of_a_light(3);
    write_file("cut.y4m", clip.substr(0, clip.size() - lost));
    write_file("two.y4m", clip_of_a_light(2));
    succeed("phasorblur blur two.y4m wanted.y4m --radius 20");

    const Outcome piped = run("cat cut.y4m | phasorblur blur - - --format y4m --radius 20");
    CHECK(piped.status == 1);
    CHECK_THAT(piped.err, Catch::Contains("ends too soon, after 2 whole frames"));
    CHECK((piped.out == read_file("wanted.y4m")));
    CHECK(run("phasorblur blur cut.y4m new.y4m --radius 20").status == 1);
    CHECK((read_file("new.y4m") == piped.out));

    write_file("earlier.y4m", "precious");
    CHECK(run("phasorblur blur cut.y4m earlier.y4m --radius 20").status == 1);
    CHECK(read_file("earlier.y4m") == "precious");
}

TEST_CASE_METHOD(Sandbox, "Bad video and bad video options are named", "[video]") {
    const auto [header, options, status, words] =
        GENERATE(table<std::string, std::string, int, std::string>({
            {"P6 1 1 255", "out.y4m", 1, "not Y4M"},
            {"YUV4MPEG2 W2 H2 C411", "out.y4m", 1, "-pix_fmt yuv420p"},
            {"YUV4MPEG2 W0 H2", "out.y4m", 1, "width"},
            {"YUV4MPEG2 W2", "out.y4m", 1, "height"},
            {"YUV4MPEG2 W99999 H999999", "out.y4m", 1, "--max-memory"},
            {"YUV4MPEG2 W2 H2\nFRAMES", "out.y4m", 1, "FRAME"},
            {"YUV4MPEG2 W2 H2 A100:1", "out.y4m", 1, "pixel aspect"},
            {"YUV4MPEG2 W2 H2", "out.MP4", 1, "no frame rate"},
            {"YUV4MPEG2 W2 H2 F25:1", "- --format mkv", 1, "only Y4M can be piped"},
            {"YUV4MPEG2 W2 H2", "out.mp4 --format mkv", 2, "asks for another"},
            {"....ftypisom", "out.ppm", 2, "video stays video"},
            {"", "out --raw nv12", 2, "--size"},
            {"", "out --raw nv12 --size 4", 2, "1920x1080"},
            {"", "out.y4m --raw nv12 --size 4x4", 2, "keeps its format"},
            {"", "out.y4m --pull-to 3 --pull-frames 5:5", 2, "--pull-frames"},
            {"", "out.ppm --range full", 2, "for video"},
        }));
    write_file("in", header + "\n");
    const Outcome outcome = run("phasorblur blur --radius 2 in " + options);
    CHECK(outcome.status == status);
    CHECK_THAT(outcome.err, Catch::Contains(words));
    CHECK(files_in() == Names{"in"});
}

}  // namespace phasorblur::testing
