#include <catch2/catch.hpp>

#include "cli/sizes.hpp"
#include "io/errors.hpp"
#include "sandbox.hpp"

namespace phasorblur::testing {

using Catch::Contains;

TEST_CASE_METHOD(Sandbox, "an output file changes only when it is committed") {
    namespace fs = std::filesystem;
    write_file("out", "earlier");
    constexpr auto permissions =
        fs::perms::owner_read | fs::perms::owner_write | fs::perms::group_read;
    fs::permissions("out", permissions);
    fs::create_symlink("out", "link");
    const bool commits = GENERATE(false, true);
    {
        io::OutputFile file(GENERATE("out", "link"));
        file.write(std::string(100000, 'x'));
        CHECK(read_file("out") == "earlier");
        if (commits) file.commit();
    }
    CHECK(read_file("out").size() == (commits ? 100000 : 7));
    CHECK(fs::status("out").permissions() == permissions);
    CHECK(fs::is_symlink("link"));
    CHECK(files_in() == Names{"link", "out"});
}

TEST_CASE_METHOD(Sandbox, "an output file may have the longest legal name") {
    const std::string name(255, 'n');
    io::OutputFile(name).commit();
    CHECK(files_in() == Names{name});
}

TEST_CASE_METHOD(Sandbox, "files that cannot be opened are named, with the cause") {
    CHECK_THROWS_WITH(io::OutputFile("no/out"), "no/out: cannot write: No such file or directory");
    CHECK_THROWS_WITH(io::OutputFile("."), Contains("Is a directory"));
    CHECK_THROWS_WITH(io::InputFile("no"), "no: cannot open: No such file or directory");
    CHECK_THROWS_WITH(io::InputFile(".").peek(1), Contains("Is a directory"));
}

TEST_CASE_METHOD(Sandbox, "peeking at an input file takes nothing from it") {
    write_file("in", "abcdef");
    io::InputFile file("in");
    CHECK(file.peek(2) == "ab");
    CHECK(file.peek(9) == "abcdef");
    CHECK(file.position() == 0);
    CHECK(file.read_all(6) == "abcdef");
    file.seek(1);
    CHECK_THROWS_WITH(file.read_all(4), Contains("over 4 bytes"));
}

TEST_CASE("control characters in messages are escaped") {
    CHECK(io::printable("caf\xc3\xa9\x1b[2J\n") == "caf\xc3\xa9\\x1b[2J\\x0a");
}

TEST_CASE("sizes are read as people write them") {
    for (const char* text : {"1536M", "1.5G", "1.5 GiB", "1.5gb", "1610612736"}) {
        CHECK(cli::parse_size(text) == 1610612736.0);
    }
    for (const char* text : {"", "G", "0", "-1G", "nan", "4X", "4GG", "1,5G"}) {
        CHECK_FALSE(cli::parse_size(text));
    }
    CHECK(cli::format_size(1610612736) == "1.5G");
    CHECK(cli::format_size(1025) == "1.1K");
}

}  // namespace phasorblur::testing
