// Tuning files, and what a plan makes of them. The other suites run random ones.
#include <catch2/catch.hpp>

#include <filesystem>
#include <fstream>

#include "reference.hpp"

namespace phasorblur::test {
namespace {

using Catch::Contains;

std::string explained(double radius, const Tuning& tuning, Options options = {}) {
    options.radius = radius;
    options.tuning = tuning;
    return Plan(Kernel::disc(), {4000, 3000}, options).explain();
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
    for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
        text.replace(at, from.size(), to);
    return text;
}

std::string stored_tuning() {
    const std::string isa = instruction_sets().back();
    return "# What phasorblur measured to be quickest. Any values give correct pictures.\n" +
           tuning_header() +
           "\n# radius  isa       band_rows  strip_kib  sums  spectra  low_rate\n"
           "       4  " +
           isa +
           "   4   128   100   10   100\n"
           "      16  " +
           isa +
           "  16  2048    10  100   100\n"
           "      32  " +
           isa + "  32    64   100  100  1000\n";
}

TEST_CASE("a plan follows the tuning's nearest row") {
    const Tuning tuning = Tuning::parse(stored_tuning());
    CHECK(tuning.warning().empty());
    CHECK(tuning.text() == stored_tuning());
    const std::string isa = "\"isa\": \"" + instruction_sets().back();
    CHECK_THAT(explained(3, {}), Contains("direct passes"));
    CHECK_THAT(explained(3, tuning),
               Contains("spectral passes") && Contains("\"band_rows\": 4") && Contains(isa));
    CHECK_THAT(explained(14, {}), Contains("spectral passes"));
    CHECK_THAT(explained(14, tuning), Contains("phasor passes") && Contains("\"band_rows\": 16") &&
                                          Contains("\"strips\": 1,"));
    CHECK_THAT(explained(30, {}), Contains("decimate"));
    CHECK_THAT(explained(30, tuning), !Contains("decimate") && Contains("\"band_rows\": 32"));
    CHECK_THAT(explained(4000, tuning), Contains("decimate"));
}

TEST_CASE("an instruction set or a memory limit overrides a tuning") {
    const Tuning tuning = Tuning::parse(stored_tuning());
    Options options;
    options.isa = instruction_sets().front();
    CHECK_THAT(explained(16, tuning, options), Contains("\"isa\": \"" + options.isa));

    options = {32};
    const std::size_t untuned = Plan(Kernel::disc(), {4000, 3000}, options).bytes();
    options.tuning = tuning;
    REQUIRE(Plan(Kernel::disc(), {4000, 3000}, options).bytes() > untuned);
    options.max_bytes = untuned;
    CHECK(Plan(Kernel::disc(), {4000, 3000}, options).bytes() == untuned);
}

TEST_CASE("a tuning file opens however it was saved") {
    const std::string text = stored_tuning();
    std::string little = "\xFF\xFE";
    std::string big = "\xFE\xFF";
    std::string capitals;
    for (const char letter : replaced(text, "\n", "\r\n")) {
        little += {letter, '\0'};
        big += {'\0', letter};
        capitals += static_cast<char>(std::toupper(letter));
    }
    for (const std::string& variant :
         {"\xEF\xBB\xBF" + text, little, big, capitals, replaced(text, "\n", "\r"),
          replaced(text, " ", "\t"), replaced(text, " ", "\xC2\xA0"), replaced(text, " = ", "="),
          replaced(text, "\n", " # caf\xE9\n\n"), text.substr(0, text.size() - 1)}) {
        CAPTURE(variant);
        CHECK(explained(30, Tuning::parse(variant)) == explained(30, Tuning::parse(text)));
    }
}

TEST_CASE("a tuning from another processor or version is ignored, with a warning") {
    const auto [text, cause] = GENERATE(table<std::string, std::string>({
        {"version = 1\nprocessor = Abacus 9\n8 beads 4 64 10 1000 1000\n",
         "another processor, \"Abacus 9\""},
        {"version = 2\nwhatever that version holds\n", "its version is 2"},
    }));
    const Tuning tuning = Tuning::parse(text);
    CHECK_THAT(tuning.warning(), Contains(cause));
    CHECK(tuning.empty());
    CHECK(explained(8, tuning) == explained(8, {}));
}

TEST_CASE("a malformed tuning is refused, with its line and the cause") {
    const std::string row = tuning_header() + "8 " + instruction_sets().front();
    const auto [text, cause] = GENERATE_COPY(table<std::string, std::string>({
        {"", "ends early"},
        {"{\"version\": 1}", "line 1: expected \"version"},
        {"version = one", "line 1: version is \"one\""},
        {"version = 1\r\n\r\n8 avx2 8 512 100 100 100", "line 3: expected \"processor"},
        {tuning_header(), "no rows"},
        {row + " 8 512 100 100", "line 3: a row has 7 values"},
        {row + " 33 512 100 100 100",
         "band_rows is \"33\", but must be a whole number from 1 to 32"},
        {row + " 8 0 100 100 100", "strip_kib"},
        {row + " 8 512 100 1e2 100", "a price is \"1e2\""},
        {row + " 8 512 100 99999999999999999999 100", "from 10 to 1000"},
        {row + " 8 512 100 100 100\n" + row.substr(tuning_header().size()) + " 8 512 10 10 10",
         "line 4: the radii must rise"},
        {tuning_header() + "8 mmx 8 512 100 100 100", "no instruction set \"mmx\""},
        {"version = 1\nprocessor = Abacus 9\n8 beads", "7 values"},
        {std::string(max_tuning_bytes + 1, ' '), "at most 65536 bytes"},
    }));
    CHECK_THROWS_WITH(Tuning::parse(text), Contains(cause));
}

TEST_CASE("a tuning's path is UTF-8") {
    const std::string name = "\xE8\xAA\xBF \xCE\xA9.tuning";
    const std::string text = Tuning::measure(0).text();
    std::ofstream(std::filesystem::u8path(name), std::ios::binary) << text;
    CHECK(Tuning::load(name).text() == text);
    std::filesystem::remove(std::filesystem::u8path(name));
}

TEST_CASE("a tuning that cannot be read is named") {
    CHECK_THROWS_WITH(Tuning::load("absent.tuning"), Contains("absent.tuning: No such file"));
    CHECK_THROWS_WITH(Tuning::load("/"), Contains("directory"));
    CHECK_THROWS_WITH(Tuning::load("/dev/zero"), Contains("at most"));
}

TEST_CASE("measuring gives a tuning for this processor, and can be stopped") {
    const Tuning tuning = Tuning::measure(0.3);
    CHECK(!tuning.empty());
    CHECK(Tuning::parse(tuning.text()).warning().empty());
    CHECK_THAT(Tuning::measure(0).text(), Contains("unmeasured"));
    const auto stop = [](double done) { throw std::range_error(done < 1 ? "early" : "late"); };
    CHECK_THROWS_WITH(Tuning::measure(max_tuning_seconds, stop), "early");
    CHECK_THROWS_WITH(Tuning::measure(-1), Contains("from 0 to 3600"));
}

}  // namespace
}  // namespace phasorblur::test
