// The command at work, run as a user runs it.
#include <catch2/catch.hpp>

#include "phasorblur/plan.hpp"
#include "sandbox.hpp"

namespace phasorblur::testing {

using Catch::Contains;

namespace {

Picture blurred_by_library(Picture picture, const Kernel& kernel, const Options& options,
                           const Transfer& transfer = Transfer::srgb()) {
    const image::Info& i = picture.info;
    const View view =
        View::interleaved(picture.bytes.data(), i.width, i.height, i.channels, i.sample);
    Plan(kernel, {i.width, i.height, i.channels, {i.sample, i.alpha, transfer}}, options)
        .run(view, view);
    return picture;
}

}  // namespace

TEST_CASE_METHOD(Sandbox, "each option reaches the library") {
    const Picture input = Picture::noise({61, 47, 4, Sample::u16, Alpha::straight});
    write_picture("in.pam", input);
    const auto check = [&](const std::string& words, const Options& options,
                           const Kernel& kernel = Kernel::disc(),
                           const Transfer& transfer = Transfer::srgb()) {
        CAPTURE(words);
        CHECK(succeed("phasorblur blur in.pam out.pam " + words).empty());
        const Words expected =
            blurred_by_library(input, kernel, options, transfer).samples<std::uint16_t>();
        CHECK_THAT(read_picture("out.pam").samples<std::uint16_t>(),
                   Catch::Approx(expected).margin(1));
    };
    check("--radius 5.5", {5.5});
    check("--radius=4 --aspect 1.5 --border mirror", {4, 1.5, Border::mirror});
    check("--radius 4 --border zero --device cpu", {4, 1, Border::zero});
    check("--radius 4 --border wrap-x", {4, 1, Border::wrap_x});
    check("--radius 4 --border wrap", {4, 1, Border::wrap});
    check("--radius 40 --exact", {40, 1, Border::clamp, true});
    check("--radius 4 --highlights 30", {4, 1, Border::clamp, false, 30});
    check("--radius 4 --transfer linear", {4}, Kernel::disc(), Transfer::linear());
    check("--radius 4 --kernel article --components 2", {4}, Kernel::named("article", 2));
    check("--radius 4 --kernel article-3", {4}, Kernel::named("article", 3));
    check("--radius 4 --transfer 1.8", {4}, Kernel::disc(), Transfer::gamma(1.8));
    check("-r 9 --aperture 5 --rotation 20 --roundness 0.3 --softness 0.4", {9},
          Kernel::aperture({5, 20, 0.3, 0.4}));
    Picture shape = Picture::noise({6, 5});
    write_picture("shape.pgm", shape);
    const Layout grey{6, 5, 1, {Sample::u8}};
    check("-r 7 --aperture shape.pgm", {7},
          Kernel::aperture(grey, shape.info.view(shape.bytes.data(), 5)));
    check("--psf shape.pgm", {}, Kernel::psf(grey, shape.info.view(shape.bytes.data(), 5)));
    succeed("phasorblur kernel --components 1 >k.json");
    check("--radius 4 --kernel k.json", {4}, Kernel::disc(1));
}

TEST_CASE_METHOD(Sandbox, "an image of many strips streams, whatever the threads") {
    const Picture input = Picture::noise({300, 2000, 1, Sample::f32});
    write_picture("in.pfm", input);
    const Floats expected = blurred_by_library(input, Kernel::disc(), {6}).samples<float>();
    for (const char* threads : {"1", "3"}) {
        succeed("phasorblur blur in.pfm out.pfm --radius 6 --threads " + std::string(threads));
        const Floats got = read_picture("out.pfm").samples<float>();
        CHECK(std::equal(got.begin(), got.end(), expected.begin(), expected.end(),
                         [](float a, float b) { return std::abs(a - b) <= 1e-6; }));
    }
}

TEST_CASE_METHOD(Sandbox, "rows come out before the input has ended") {
    // The feeder holds back the rest of the image until output has appeared.
    succeed(R"(
        feed() {
            printf 'P5 1000 2000000 255 '; head -c 8000000 /dev/zero
            for _ in $(seq 600); do [ -s out ] && touch seen && break; sleep 0.1; done
        }
        feed | phasorblur blur - - --radius 3 --format pgm --max-memory 32M >out
        test -e seen)");
}

TEST_CASE_METHOD(Sandbox, "the output may be the input, and contents tell the format") {
    const Picture input = Picture::noise({20, 20, 3});
    write_picture("a.ppm", input);
    succeed("mv a.ppm 'a b.PAM' && phasorblur blur 'a b.PAM' 'a b.PAM' --radius 3");
    CHECK(read_file("a b.PAM").substr(0, 2) == "P7");
    CHECK_THAT(read_picture("a b.PAM").samples<std::uint8_t>(),
               Catch::Approx(blurred_by_library(input, Kernel::disc(), {3}).samples<std::uint8_t>())
                   .margin(1));
}

TEST_CASE_METHOD(Sandbox, "non-finite samples are counted in a warning") {
    write_picture("in.pfm",
                  Picture::of({4, 1, 1, Sample::f32}, Floats{1, NAN, INFINITY, -INFINITY}));
    CHECK(succeed("phasorblur blur in.pfm out.pfm --radius 1") ==
          "phasorblur: warning: in.pfm: 3 NaN or infinite samples counted as 0; --missing skip "
          "leaves gaps alone\n");
}

TEST_CASE_METHOD(Sandbox, "--explain shows the instruction set, and keeps out of a piped image") {
    write_file("in", "P5 1 1 255 x");
    for (const std::string& isa : instruction_sets()) {
        const std::string options = " --radius 2 --explain --format pgm --isa " + isa;
        CHECK_THAT(run("phasorblur blur in out" + options).out, Contains('"' + isa + '"'));
        const Outcome piped = run("phasorblur blur in -" + options);
        CHECK(piped.out == "P5\n1 1\n255\nx");
        CHECK_THAT(piped.err, Contains('"' + isa + '"'));
    }
}

TEST_CASE_METHOD(Sandbox, "many inputs go into a folder, past a bad one") {
    write_file("a.pgm", "P5 1 1 255 a");
    write_file("b.pgm", "P5 1 9 255 b");
    write_file("c", "P5 1 1 255 c");
    const Outcome outcome = run("phasorblur blur a.pgm b.pgm c new/folder --radius 1");
    CHECK(outcome.status == 1);
    CHECK(outcome.err ==
          "phasorblur: b.pgm: the file ends too soon\nphasorblur: 1 of 3 files failed\n");
    CHECK(files_in("new/folder") == Names{"a.pgm", "c"});
    CHECK(read_file("new/folder/c") == "P5\n1 1\n255\nc");

    succeed("phasorblur blur a.pgm floats/ --radius 1 --format PFM");
    CHECK(files_in("floats") == Names{"a.pfm"});
    CHECK(read_picture("floats/a.pfm").info.sample == Sample::f32);
}

TEST_CASE_METHOD(Sandbox, "the command describes itself") {
    CHECK_THAT(run("phasorblur info").out, Contains(instruction_sets().front()) && Contains("PFM"));
    CHECK(run("phasorblur --version").out == "phasorblur " + std::string(version()) + "\n");
    const Outcome help = run("phasorblur blur --help");
    CHECK(help.status == 0);
    CHECK_THAT(help.out, Contains("--radius"));
}

TEST_CASE_METHOD(Sandbox, "--max-memory runs a leaner plan, and names the least that would do") {
    write_picture("in.pgm", Picture::noise({3000, 200}));
    const std::string job = GENERATE("blur in.pgm out.pgm", "focus in.pgm out.pgm --mask in.pgm");
    const auto run_within = [&](const std::string& size) {
        return run("phasorblur " + job + " --radius 24 --explain --max-memory " + size);
    };
    const auto bytes_in = [](const Outcome& outcome) {
        REQUIRE(outcome.status == 0);
        return std::stod(outcome.out.substr(outcome.out.find("\"bytes\": ") + 9));
    };
    const double quickest = bytes_in(run_within("4G"));
    const std::string refusal = run_within("1K").err;
    const std::size_t start = refusal.find("needs ") + 6;
    CHECK(bytes_in(run_within(refusal.substr(start, refusal.find(' ', start) - start))) < quickest);
}

}  // namespace phasorblur::testing
