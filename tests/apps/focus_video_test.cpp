// Depth of field on clips, whose frames must come out as stills do.
#include <catch2/catch.hpp>
#include <functional>

#include "sandbox.hpp"

namespace phasorblur::testing {
namespace {

constexpr int side = 64;
using Paint = std::function<int(int x, int y, int frame)>;

std::string painted(const Paint& paint, int frame) {
    std::string samples;
    for (int i = 0; i < side * side; ++i)
        samples += static_cast<char>(paint(i % side, i / side, frame));
    return samples;
}

std::string grey_clip(int frames, const Paint& paint, const std::string& tags = "") {
    std::string clip = "YUV4MPEG2 W64 H64 Cmono" + tags + "\n";
    for (int frame = 0; frame < frames; ++frame) clip += "FRAME\n" + painted(paint, frame);
    return clip;
}

std::string grey_still(const Paint& paint, int frame = 0) {
    return "P5 64 64 255\n" + painted(paint, frame);
}

/// The samples of a frame, counted back from the file's last.
std::string from_end(const std::string& path, int frames_after = 0) {
    const std::string file = read_file(path);
    return file.substr(file.size() - side * side - frames_after * (side * side + 6), side * side);
}

int codes_apart(const std::string& a, const std::string& b) {
    int most = 0;
    for (std::size_t i = 0; i < a.size(); ++i)
        most = std::max(most, std::abs((a[i] & 255) - (b[i] & 255)));
    return most;
}

int checks(int x, int y, int /*frame*/) {
    return (x / 8 + y / 8) % 2 == 0 ? 70 : 190;
}

TEST_CASE_METHOD(Sandbox, "Each frame of a clip gets its own mask, in any range", "[video]") {
    const auto [black, white, tags] = GENERATE(table<int, int, std::string>(
        {{0, 255, ""}, {0, 1, ""}, {16, 235, " XCOLORRANGE=LIMITED"}}));
    const auto mask = [](int low, int high) {
        return [=](int x, int, int frame) { return x < 20 * frame ? high : low; };
    };
    write_file("in.y4m", grey_clip(3, checks));
    write_file("masks.y4m", grey_clip(3, mask(black, white), tags));
    write_file("in.pgm", grey_still(checks));
    write_file("mask.pgm", grey_still(mask(0, 255), 2));
    succeed(R"(set -eo pipefail
        phasorblur focus in.pgm still.pgm --mask mask.pgm --radius 6
        phasorblur focus in.y4m one.y4m --mask mask.pgm --radius 6
        phasorblur focus in.y4m file.y4m --mask masks.y4m --radius 6
        phasorblur focus in.y4m pipe.y4m --mask <(cat masks.y4m) --radius 6)");
    for (const char* clip : {"one.y4m", "file.y4m", "pipe.y4m"})
        CHECK(codes_apart(from_end(clip), from_end("still.pgm")) == 0);
    CHECK(codes_apart(from_end("file.y4m", 1), from_end("still.pgm")) > 20);
}

TEST_CASE_METHOD(Sandbox, "A clip's depths that were filtered against 0 are repaired", "[video]") {
    write_file("in.y4m", grey_clip(1, checks));
    for (const int edge : {20, 100}) {
        const Paint depths = [=](int x, int, int) {
            return x < 30 ? 100 : x == 30 ? edge : x < 40 ? 0 : 200;
        };
        write_file("depths.y4m", grey_clip(1, depths));
        succeed("phasorblur focus in.y4m --depth depths.y4m --focus 100 -r 6 -o " +
                std::to_string(edge) + ".y4m");
    }
    CHECK(codes_apart(from_end("20.y4m"), from_end("100.y4m")) == 0);
}

TEST_CASE_METHOD(Sandbox, "Y4M maps at another rate are paired by time, or with a warning",
                 "[video]") {
    const auto walk = [](int step) {
        return [=](int x, int, int frame) { return x < 8 + step * frame ? 255 : 0; };
    };
    write_file("in.y4m", grey_clip(4, checks, " F30:1"));
    write_file("same.y4m", grey_clip(4, walk(12), " F30:1"));
    write_file("double.y4m", grey_clip(8, walk(6), " F60:1"));
    write_file("mislabelled.y4m", grey_clip(4, walk(12), " F15:1"));
    const std::string focus = "phasorblur focus in.y4m --radius 6 ";
    CHECK(succeed(focus + "wanted.y4m --mask same.y4m").empty());
    CHECK(succeed(focus + "got.y4m --mask double.y4m").empty());
    CHECK((read_file("got.y4m") == read_file("wanted.y4m")));
    for (const char* maps : {"mislabelled.y4m", "<(cat mislabelled.y4m)"}) {
        CHECK_THAT(succeed(focus + "got.y4m --mask " + maps),
                   Catch::Contains("15 frames a second, and the video of 30"));
        CHECK((read_file("got.y4m") == read_file("wanted.y4m")));
    }
}

TEST_CASE_METHOD(Sandbox, "A folder has a map for each frame, in the order of their numbers",
                 "[video]") {
    const auto mask = [](int x, int, int frame) { return x < 20 * frame ? 255 : 0; };
    write_file("in.y4m", grey_clip(3, checks));
    write_file("masks.y4m", grey_clip(3, mask));
    std::filesystem::create_directory("masks");
    for (int i = 0; i < 3; ++i)
        write_file("masks/m" + std::to_string(9 + i) + ".pgm", grey_still(mask, i));
    write_file("masks/notes.txt", "");
    const std::string focus = "phasorblur focus in.y4m --radius 6 ";
    succeed(focus + "wanted.y4m --mask masks.y4m && " + focus + "got.y4m --mask masks");
    CHECK((read_file("got.y4m") == read_file("wanted.y4m")));

    write_file("masks/m11.pgm", "P5 1 1 255 x");
    CHECK_THAT(run(focus + "got.y4m --mask masks").err, Catch::Contains("m11.pgm: its size"));
    std::filesystem::remove("masks/m10.pgm");
    CHECK_THAT(run(focus + "got.y4m --mask masks").err,
               Catch::Contains("2 pictures, but the video has 3"));
}

TEST_CASE_METHOD(Sandbox, "A clip takes a matte beside its depths", "[video]") {
    const auto matte = [](int x, int, int frame) { return x < 20 + 8 * frame ? 255 : 0; };
    const auto disparity = [](int x, int y, int) { return x < 20 ? 200 : y; };
    write_file("in.y4m", grey_clip(3, checks));
    write_file("mattes.y4m", grey_clip(3, matte));
    write_file("maps.y4m", grey_clip(3, disparity));
    write_file("in.pgm", grey_still(checks));
    write_file("matte.pgm", grey_still(matte, 2));
    write_file("map.pgm", grey_still(disparity));
    succeed(R"(set -eo pipefail
        phasorblur focus in.pgm still.pgm --disparity map.pgm --mask matte.pgm --focus 200 -r 6
        phasorblur focus in.y4m file.y4m --disparity maps.y4m --mask mattes.y4m -r 6
        phasorblur focus in.y4m pipe.y4m --disparity map.pgm --mask <(cat mattes.y4m) -r 6)");
    for (const char* clip : {"file.y4m", "pipe.y4m"})
        CHECK(codes_apart(from_end(clip), from_end("still.pgm")) == 0);
    CHECK(codes_apart(from_end("file.y4m", 1), from_end("still.pgm")) > 20);
}

TEST_CASE_METHOD(Sandbox, "A still scene under a noisy map does not pulse", "[video]") {
    // The nearest thing, which sets the range, wavers. The wall on the right must not.
    write_file("in.y4m", grey_clip(6, checks));
    write_file("maps.y4m", grey_clip(6, [](int x, int, int frame) {
                   return x < 12 ? 240 - frame % 2 * 20 : x < 24 ? 100 : 20;
               }));
    const std::string maps = GENERATE("maps.y4m", "<(cat maps.y4m)");
    succeed("phasorblur focus in.y4m out.y4m --focus 100 --radius 8 --disparity " + maps);
    const auto wall = [](int frames_after) {
        return from_end("out.y4m", frames_after).substr(30 * side + 40, 24);
    };
    CHECK(codes_apart(wall(0), wall(1)) == 0);
    CHECK(codes_apart(wall(0), painted(checks, 0).substr(30 * side + 40, 24)) > 20);
}

TEST_CASE_METHOD(Sandbox, "--focus-to moves the focus evenly", "[video]") {
    write_file("in.y4m", grey_clip(3, checks));
    write_file("in.pgm", grey_still(checks));
    write_file("map.pgm", grey_still([](int x, int, int) { return 4 * x; }));
    const std::string blur =
        GENERATE(" --radius 6", " --focal-length 85 --f-number 0.3 --map-unit 0.004");
    succeed(
        "phasorblur focus in.y4m out.y4m --disparity map.pgm --focus 40 --focus-to 200 "
        "--pull-frames 0:2" +
        blur);
    for (const int frames_after : {0, 1, 2}) {
        succeed("phasorblur focus in.pgm still.pgm --disparity map.pgm --focus " +
                std::to_string(200 - 80 * frames_after) + blur);
        // A pull has layers at other radii than a still, which shows on these hard edges.
        CHECK(codes_apart(from_end("out.y4m", frames_after), from_end("still.pgm")) <= 8);
        CHECK(codes_apart(from_end("out.y4m", (frames_after + 1) % 3), from_end("still.pgm")) > 30);
    }
}

TEST_CASE_METHOD(Sandbox, "A clip of maps that ends early is an error that keeps the frames",
                 "[video]") {
    write_file("in.y4m", grey_clip(3, checks));
    const std::string masks = grey_clip(3, [](int, int, int) { return 255; });
    const std::size_t lost = GENERATE(1, side * side + 6);
    write_file("masks.y4m", masks.substr(0, masks.size() - lost));
    const Outcome outcome = run("phasorblur focus in.y4m out.y4m --mask masks.y4m --radius 6");
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err,
               Catch::Contains("masks.y4m: ") && Catch::Contains("after 2 whole frames"));
    CHECK((read_file("out.y4m") == grey_clip(2, checks)));
}

TEST_CASE_METHOD(Sandbox, "Live and steady video keeps most of the last mask", "[video]") {
    write_file("in.y4m", grey_clip(2, checks));
    write_file("flicker.y4m",
               grey_clip(2, [](int, int, int frame) { return frame == 0 ? 255 : 0; }));
    const std::string focus =
        "phasorblur focus in.y4m - --format y4m --mask flicker.y4m -r 6 --live";
    // A live matte counts as wholly sharp from seven eighths.
    CHECK((run(focus + " --steady 0.9").out == read_file("in.y4m")));
    const Outcome raw = run(focus);
    CHECK(raw.status == 0);
    CHECK((raw.out != read_file("in.y4m")));
    CHECK_THAT(run(focus + " --exact").err, Catch::Contains("live plan cannot be exact"));
    CHECK_THAT(run(focus + " --steady 1").err, Catch::Contains("from 0 to under 1"));
}

}  // namespace
}  // namespace phasorblur::testing
