// However the command fails, it says why and leaves the folder as it was.
#include <catch2/catch.hpp>
#include <csignal>

#include "sandbox.hpp"

namespace phasorblur::testing {
namespace {

class EarlierOutput : public Sandbox {
public:
    EarlierOutput() {
        write_picture("in.pgm", Picture::noise({500, 500}));
        write_file("out.pgm", "earlier");
    }

    void check_failure(const std::string& script, int status, const std::string& cause) const {
        CAPTURE(script);
        const Outcome outcome = run(script);
        CHECK(outcome.status == status);
        CHECK_THAT(outcome.err, Catch::Contains(cause));
        CHECK(read_file("out.pgm") == "earlier");
        CHECK(files_in() == Names{"in.pgm", "out.pgm"});
    }
};

}  // namespace

TEST_CASE_METHOD(EarlierOutput, "a bad option is named, with what is legal") {
    const auto [options, cause] = GENERATE(table<std::string, std::string>({
        {"", "give --radius, or --psf"},
        {"--radius -1", "--radius is \"-1\", but must be a number from 0 to 4096"},
        {"--radius nan", "from 0 to 4096"},
        {"--radius 1,5", "from 0 to 4096"},
        {"--radius ''", "from 0 to 4096"},
        {"--radius 4000 --aspect 2", "4096"},
        {"--radius 1 --aspect 0", "--aspect is \"0\", but must be a number from 0.0625 to 16"},
        {"--radius 1 --threads 1.5", "whole number"},
        {"--radius 1 --components 0", "from 1 to 16"},
        {"--radius 1 --kernel article --components 9", "--components"},
        {"--radius 1 --kernel article-2 --components 3", "the kernel has 2"},
        {"--radius 1 --kernel square", "disc"},
        {"--radius 1 --border tile", "clamp, mirror, zero, wrap-x"},
        {"--radius 1 --isa mmx", "--isa: \"mmx\" is not available"},
        {"--radius 1 --device abacus", "one of cpu"},
        {"--radius 1 --max-memory lots", "--max-memory"},
        {"--radius 1 --format gif", "must be one of"},
        {"--radius 1 --format pfm", "the extension of out.pgm says PGM"},
        {"--radius 1 --sharpen", "--sharpen"},
    }));
    check_failure("phasorblur blur in.pgm out.pgm " + options, 2, cause);
}

TEST_CASE_METHOD(EarlierOutput, "file names that make no sense are refused before any work") {
    const auto [paths, cause] = GENERATE(table<std::string, std::string>({
        {"in.pgm", "an input and an output"},
        {"in.pgm out.gif", "the extension must be one of"},
        {"in.pgm -", "needs --format"},
        {"in.pgm in.pgm out.pgm", "must be a folder"},
        {"in.pgm ./in.pgm folder/", "would both become folder/in.pgm"},
        {"in.pgm out.pgm .", "in.pgm would be overwritten"},
        {"- folder/", "standard input"},
    }));
    check_failure("phasorblur blur --radius 1 " + paths, 2, cause);
}

TEST_CASE_METHOD(EarlierOutput, "a missing or unknown command is bad usage") {
    check_failure("phasorblur", 2, "name a command");
    check_failure("phasorblur sharpen", 2, "sharpen");
}

TEST_CASE_METHOD(EarlierOutput, "bad data and failed writes give status 1") {
    const std::string blur = GENERATE("phasorblur blur --radius 2 --threads 1 ",
                                      "phasorblur blur --radius 2 --threads 2 ");
    check_failure(blur + "no.pgm out.pgm", 1, "no.pgm: cannot open");
    check_failure(blur + "$'\\e[2J' out.pgm", 1, "\\x1b[2J: cannot open");
    check_failure(blur + "in.pgm no/out.pgm", 1, "no/out.pgm: cannot write");
    check_failure(blur + "in.pgm out.pgm --kernel in.pgm", 1, "in.pgm: ");
    check_failure(blur + "in.pgm out.pgm --max-memory 1K", 1, "but --max-memory is 1K");
    check_failure("head -c 200000 in.pgm | " + blur + "- out.pgm", 1,
                  "standard input: the file ends too soon");
    check_failure("ulimit -f 100; " + blur + "in.pgm out.pgm", 1,
                  "out.pgm: cannot write: File too large");
    check_failure(blur + "in.pgm - --format pgm | true", 1, "Broken pipe");
}

TEST_CASE_METHOD(EarlierOutput, "a signal ends the command and removes its unfinished file") {
    const int signal = GENERATE(SIGINT, SIGTERM, SIGHUP);
    // The input stalls after its header. The signal goes out once the hidden file is there.
    check_failure(R"(
        mkfifo ../stalled && exec 3<>../stalled && printf 'P5 100 100 255 first row' >&3
        env --default-signal phasorblur blur ../stalled out.pgm --radius 2 &
        for _ in $(seq 600); do compgen -G '.phasorblur-*' >&2 && break; sleep 0.1; done
        kill -)" + std::to_string(signal) +
                      " $! && wait $!",
                  128 + signal, ".part");
}

}  // namespace phasorblur::testing
