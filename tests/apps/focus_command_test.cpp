// `phasorblur focus`, as a user runs it.
#include <catch2/catch.hpp>

#include <cmath>

#include "sandbox.hpp"
#include "thin_lens.hpp"

namespace phasorblur::testing {
namespace {

void save(const std::string& path, const Field& field) {
    write_picture(
        path, Picture::of({field.width, field.height, field.channels, Sample::f32}, field.samples));
}

Field load(const std::string& path) {
    const Picture picture = read_picture(path);
    Field field(picture.info.width, picture.info.height, picture.info.channels);
    field.samples = picture.samples<float>();
    return field;
}

TEST_CASE_METHOD(Sandbox, "The focus command does what the library does") {
    const Field image = Field::noise(120, 200, 3);
    Field map(60, 100, [](int x, int y) { return x < 30 ? 2 : 3 + y / 50; });
    map(30, 80) = NAN;
    save("in.pfm", image);
    save("map.pfm", map);
    FocusMap about = describe_map(map, MapKind::depth);
    about.focus = 4;

    SECTION("focused in a hole, with the map from a pipe") {
        succeed(
            "cat map.pfm | phasorblur focus in.pfm in.pfm --depth - --focus-at 61,160 --radius 5 "
            "--aspect 2");
        CHECK(largest_difference(load("in.pfm"), focused(image, map, about, {5, 2})) < 1e-6);
    }
    SECTION("through a lens, with integer depths in millimetres") {
        map(30, 80) = 0;
        Words millimetres;
        for (const float metres : map.samples)
            millimetres.push_back(static_cast<int>(1000 * metres));
        write_picture("map.pgm", Picture::of({60, 100, 1, Sample::u16}, millimetres));
        succeed(
            "phasorblur focus in.pfm out.pfm --depth map.pgm --focus 4000 --focal-length 135 "
            "--f-number 2");
        about.lens = Lens{135, 2, 21.6};  // The 36 mm lie along its height.
        CHECK(largest_difference(load("out.pfm"), focused(image, map, about)) < 1e-3);
    }
    SECTION("with a matte, whose subject is the focus, and a sharp zone") {
        const Field matte(40, 50, [](int x, int) { return x < 20; });
        save("matte.pfm", matte);
        succeed(
            "phasorblur focus in.pfm out.pfm --depth map.pfm --mask matte.pfm --radius 7 "
            "--sharp-zone 0.3");
        about.focus = 2;
        about.sharp_zone = 0.3;
        about.matte = Matte{40, 50};
        Field wanted = image;
        FocusPlan(Kernel::disc(), {120, 200, 3}, about, {7})
            .run(image.view(), map.view(), matte.view(), wanted.view());
        CHECK(largest_difference(load("out.pfm"), wanted) < 1e-5);
    }
    SECTION("with a mask") {
        write_picture("white.pgm", Picture::of({3, 5}, Bytes(15, 255)));
        const Outcome outcome =
            run("phasorblur focus in.pfm out.pfm --mask white.pgm --radius 9 --explain");
        CHECK_THAT(outcome.out, Catch::Contains("\"layer_radii\": [0, 9]"));
        CHECK(largest_difference(load("out.pfm"), image) == 0);
    }
}

TEST_CASE_METHOD(Sandbox, "The focus command matches a folder of maps by name") {
    const Field image = Field::noise(60, 40);
    succeed("mkdir maps out");
    for (const char* name : {"a.pfm", "b.pfm", "c.pfm"}) save(name, image);
    write_picture("maps/a.pgm", Picture::of({1, 1}, Bytes{3}));
    write_picture("maps/b.pfm.pgm", Picture::of({1, 1}, Bytes{5}));
    const Outcome outcome = run("phasorblur focus c.pfm a.pfm b.pfm out --coc maps");
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, Catch::Contains("no map in maps is named c"));
    CHECK(files_in("out") == Names{"a.pfm", "b.pfm"});
    CHECK(largest_difference(load("out/a.pfm"), blurred(image, {3})) < 1e-4);
    CHECK(largest_difference(load("out/b.pfm"), blurred(image, {5})) < 1e-4);
}

TEST_CASE_METHOD(Sandbox, "The focus command warns of a suspect map, and names the cure") {
    save("in.pfm", Field::noise(60, 40));
    const auto says = [&](const Field& map, const std::string& options) {
        save("map.pfm", map);
        return succeed("phasorblur focus in.pfm out.pfm --radius 8 " + options + " map.pfm");
    };
    const Field dim(60, 40, [](int x, int) { return x < 30 ? 0.25 : 0; });
    CHECK_THAT(says(dim, "--mask"), Catch::Contains("--map-range 0:0.25"));
    CHECK(says(dim, "--map-range 0:0.25 --mask").empty());

    const Field relative(60, 40, [](int x, int y) { return y == 39 ? 1e-3 : x < 30 ? 0.1 : 1; });
    CHECK_THAT(says(relative, "--focus-at 5,5 --depth"), Catch::Contains("--invert-map"));
    CHECK(says(relative, "--focus-at 5,5 --invert-map --disparity").empty());

    const Field colours = Field::noise(60, 40, 3);
    CHECK_THAT(says(colours, "--focus 1 --disparity"), Catch::Contains("false-colour"));
    CHECK(says(colours, "--focus 1 --map-channel G --disparity").empty());

    const Field tall(40, 60, [](int x, int) { return x < 20; });
    CHECK_THAT(says(tall, "--mask"), Catch::Contains("on its side"));
}

TEST_CASE_METHOD(Sandbox, "The focus command names what is wrong, and leaves the output alone") {
    save("in.pfm", Field::noise(40, 30));
    save("holes.pfm", Field(40, 30));
    write_file("out.pfm", "earlier");
    const auto refuses = [&](const std::string& options, int status, const std::string& cause) {
        INFO(options);
        const Outcome outcome = run("phasorblur focus in.pfm out.pfm " + options);
        CHECK(outcome.status == status);
        CHECK_THAT(outcome.err, Catch::Contains(cause));
        CHECK(read_file("out.pfm") == "earlier");
    };
    refuses("--mask in.pfm --radius 3 --map-channel A", 1, "no A among its channels: Y");
    refuses("--mask in.pfm --radius 3 --map-range 5:1", 2, "--map-range");
    refuses("--depth in.pfm --focus 1 --radius 3 --map-range 0:9", 2, "above 0");
    refuses("--depth in.pfm --focus 1 --radius 3 --lens-model renderer", 2, "--focal-length");
    refuses("--coc missing.pfm", 1, "missing.pfm");
    refuses("--depth holes.pfm --focus 1 --radius 3", 1, "holes");
    refuses("--coc in.pfm --max-memory 20K", 1, "--max-memory");
    refuses("", 2, "name one map");
    refuses("--coc in.pfm --depth in.pfm", 2, "name one map");
    refuses("--coc in.pfm --sharp-zone 1", 2, "--sharp-zone");
    refuses("--depth - --mask - --radius 3", 2, "standard input");
    refuses("--coc in.pfm --radius 3", 2, "--radius");
    refuses("--mask in.pfm", 2, "--radius");
    refuses("--mask in.pfm --radius 3 --focus 1", 2, "--focus");
    refuses("--depth in.pfm --radius 3", 2, "--focus-at");
    refuses("--depth in.pfm --focus 0 --radius 3", 2, "--focus");
    refuses("--depth in.pfm --focus 1", 2, "--focal-length");
    refuses("--depth in.pfm --focus 1 --focal-length 50", 2, "--f-number");
    refuses("--disparity in.pfm --focus-at 40,2 --radius 3", 2, "40 x 30");
    refuses("--disparity in.pfm --focus-at 4 --radius 3", 2, "--focus-at");
}

}  // namespace
}  // namespace phasorblur::testing
