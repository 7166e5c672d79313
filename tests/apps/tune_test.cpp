// `phasorblur tune` writes a file that --tuning reads.
#include <catch2/catch.hpp>

#include "sandbox.hpp"

namespace phasorblur::testing {

TEST_CASE_METHOD(Sandbox, "a tuning is written, followed, ignored or refused") {
    write_picture("in.pgm", Picture::noise({90, 70}));
    CHECK(succeed("phasorblur tune --budget 0.2 -o own.tuning").empty());
    CHECK(files_in() == Names{"in.pgm", "own.tuning"});

    const std::string blur = "phasorblur blur in.pgm out.pgm --radius 5 --explain --tuning ";
    succeed("awk '$1 + 0 > 0 { $3 = 13 } 1' own.tuning > edited.tuning");
    const Outcome followed = run(blur + "edited.tuning");
    CHECK(followed.err.empty());
    CHECK_THAT(followed.out, Catch::Contains("\"band_rows\": 13"));

    succeed("sed 's/^processor = /&Not /' edited.tuning > foreign.tuning");
    const Outcome ignored = run(blur + "foreign.tuning");
    CHECK(ignored.status == 0);
    CHECK_THAT(ignored.err, Catch::Contains("foreign.tuning: the tuning is ignored"));
    CHECK_THAT(ignored.out, !Catch::Contains("\"band_rows\": 13"));

    for (const std::string file : {"in.pgm", "absent.tuning"}) {
        const Outcome refused = run(blur + file);
        CHECK(refused.status == 1);
        CHECK_THAT(refused.err, Catch::Contains(file));
    }
    CHECK(run("phasorblur tune --budget 0").status == 2);
    CHECK(run("phasorblur tune --budget 3600 -o no/such/folder").status == 1);
}

}  // namespace phasorblur::testing
