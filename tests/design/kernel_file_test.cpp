#include <catch2/catch.hpp>
#include <cmath>
#include <string>

#include "encodings.hpp"
#include "phasorblur/design.hpp"

namespace phasorblur::design {
namespace {

using Catch::Contains;

constexpr std::string_view small_file =
    R"({"format": 1, "edge": 1, "support": 2, "colour": "ignored",
    "components": [{"envelope": 1.5, "phasor": 0, "cos": 2, "sin": 0}]})";

std::string edited(const std::string& from, const std::string& to) {
    return std::string(small_file).replace(small_file.find(from), from.size(), to);
}

TEST_CASE("A kernel file keeps every digit and every character") {
    const Component component = {10.0 / 3, std::nextafter(2.0, 3.0), 1e-17 + 0.7, -3e-300};
    const std::string name = "a \"name\"\n\\ \u00B5 \U0001F4F7";
    const Kernel kernel({{component}, 0.1 + 0.2, std::sqrt(2.0), 1.0 / 7, name, "</x>"});
    const Kernel::Definition back = parse_kernel(format_kernel(kernel)).definition();
    CHECK(back.components.at(0).envelope == component.envelope);
    CHECK(back.components.at(0).phasor == component.phasor);
    CHECK(back.components.at(0).cos == component.cos);
    CHECK(back.components.at(0).sin == component.sin);
    CHECK(back.edge == 0.1 + 0.2);
    CHECK(back.support == std::sqrt(2.0));
    CHECK(back.ripple == 1.0 / 7);
    CHECK(back.name == name);
    CHECK(back.source == "</x>");
}

TEST_CASE("A kernel file without a ripple has it measured") {
    CHECK(*parse_kernel(small_file).definition().ripple == Approx(std::exp(-6)));
}

TEST_CASE("A kernel file may be in any Unicode encoding") {
    const bool big_endian = GENERATE(false, true);
    const std::size_t mark_left_out = GENERATE(0, 1);
    std::u16string utf16 = u"\uFEFF{\"name\": \"\u00B5\U0001F4F7\", ";
    std::u32string utf32 = U"\uFEFF{\"name\": \"\u00B5\U0001F4F7\", ";
    utf16.append(small_file.begin() + 1, small_file.end());
    utf32.append(small_file.begin() + 1, small_file.end());
    for (const std::string& file :
         {bytes_of<char16_t>(utf16.substr(mark_left_out), big_endian),
          bytes_of<char32_t>(utf32.substr(mark_left_out), big_endian),
          "\uFEFF" + edited("{", "{\"name\": \"\u00B5\U0001F4F7\",\r\n")}) {
        CHECK(parse_kernel(file).definition().name == "\u00B5\U0001F4F7");
    }
    CHECK(parse_kernel(edited("{", "{\"name\": \"\xB5m\", ")).definition().name == "\uFFFDm");
}

TEST_CASE("A malformed kernel file is refused with its cause") {
    CHECK_THROWS_WITH(parse_kernel(" \n"), Contains("empty"));
    CHECK_THROWS_WITH(parse_kernel("\x89PNG\r\n"), Contains("not a kernel file"));
    CHECK_THROWS_WITH(parse_kernel(small_file.substr(0, 90)), Contains("malformed JSON at line 2"));
    CHECK_THROWS_WITH(parse_kernel(edited("1,", "2,")), Contains("format 2"));
    CHECK_THROWS_WITH(parse_kernel(edited("edge", "Edge")), Contains("no \"edge\""));
    CHECK_THROWS_WITH(parse_kernel(edited("sin", "sine")), Contains("component 1 has no \"sin\""));
    CHECK_THROWS_WITH(parse_kernel(edited("1.5", "\"1.5\"")),
                      Contains("\"envelope\" of component 1"));
    CHECK_THROWS_WITH(parse_kernel(edited("[", "[7, ")), Contains("component 1 must be an object"));
    CHECK_THROWS_WITH(parse_kernel(edited("1.5", "-1.5")), Contains("does not decay"));
    for (const char* number : {"NaN", "Infinity", "-Infinity", "1e999"}) {
        CHECK_THROWS_WITH(parse_kernel(edited("1.5", number)), Contains("finite"));
    }
    CHECK_THROWS_AS(parse_kernel("{\"format\": " + std::string(20000, '[')), Error);
}

}  // namespace
}  // namespace phasorblur::design
