// How the command treats the person who types it.
#include <catch2/catch.hpp>

#include "sandbox.hpp"

namespace phasorblur::testing {

using Catch::Contains;

TEST_CASE_METHOD(Sandbox, "with -o, every other name is an input") {
    write_picture("a.pgm", Picture::noise({9, 9}));
    write_picture("b.pgm", Picture::noise({7, 7}));
    succeed("phasorblur blur *.pgm -o both -r 2 && phasorblur blur a*.pgm -o one -r 2");
    CHECK(files_in("both") == Names{"a.pgm", "b.pgm"});
    CHECK(files_in("one") == Names{"a.pgm"});
    succeed("phasorblur focus -o c.pgm a.pgm --mask b.pgm -r 2");
    CHECK(run("phasorblur blur a.pgm b.pgm -o c.pgm -r 2").status == 2);
    CHECK(read_picture("b.pgm").info.width == 7);
}

TEST_CASE_METHOD(Sandbox, "a mistyped option or command is named as such") {
    CHECK_THAT(run("phasorblur blur a b --raduis 3").err,
               Contains("no option --raduis; did you mean --radius?"));
    CHECK_THAT(run("phasorblur blur a b -r 3 --apreture=6 --rotation 5").err,
               Contains("--apreture; did you mean --aperture?"));
    CHECK_THAT(run("phasorblur focus a b -x").err, Contains("no option -x") && !Contains("mean"));
    CHECK_THAT(run("phasorblur blurr a b").err, Contains("no command blurr; did you mean blur?"));
}

TEST_CASE_METHOD(Sandbox, "focus lists only the options that it takes") {
    CHECK_THAT(run("phasorblur focus --help").out,
               Contains("--aperture") && !Contains("--device") && !Contains("--half-precision") &&
                   !Contains("--psf") && !Contains("--missing"));
}

TEST_CASE_METHOD(Sandbox, "--bits chooses among the samples that a format holds") {
    write_picture("a.pgm", Picture::of({1, 1}, Bytes{100}));
    succeed("phasorblur blur a.pgm b.pgm -r 1 --bits 16");
    CHECK(read_picture("b.pgm").samples<std::uint16_t>()[0] == Approx(25700).margin(1));
    const Outcome refused = run("phasorblur blur a.pgm b.pfm -r 1 --bits 8");
    CHECK((refused.status == 2 && refused.err == "phasorblur: --bits: PFM holds only float\n"));
}

TEST_CASE_METHOD(Sandbox, "with a standard stream closed, no message lands in a file") {
    write_picture("a.pfm",
                  Picture::noise({9, 9, 1, Sample::f32}));  // To integers, it earns a warning.
    succeed("phasorblur blur - b.pgm -r 1 <a.pfm 2>&-");
    CHECK(read_picture("b.pgm").info.width == 9);
    CHECK(run("phasorblur blur a.pfm - --format pfm -r 1 >&-").status == 1);
}

TEST_CASE_METHOD(Sandbox, "progress over many files keeps to one line of a narrow terminal") {
    write_picture("a.pgm", Picture::noise({9, 9}));
    // The first file is slow to come, so the line appears.
    const std::string shown =
        run("mkfifo a-file-with-a-very-long-name.pgm; (sleep 0.8; cat a.pgm >a-*.pgm) & "
            "script -qc 'stty cols 30; phasorblur blur a-*.pgm a.pgm -o out -r 1' /dev/null")
            .out;
    CHECK_THAT(shown, Contains("name.pgm 1/2") && !Contains("\n"));
    CHECK(shown.find("\x1b[K") <= 30);
}

}  // namespace phasorblur::testing
