#include <catch2/catch.hpp>
#include <string>

#include "encodings.hpp"
#include "phasorblur/design.hpp"

namespace phasorblur::design {
namespace {

using Catch::Contains;

TEST_CASE("A table reads the same however it was saved") {
    const std::string table = GENERATE(
        as<std::string>(), "0,0.8\n1.5,1\n2.5,0.5\n4,0\n", "0, 0.8\r1.5, 1\r2.5, 0.5\r4, 0",
        "\uFEFFradius;value\r\n0;0,8\r\n1,5;1\r\n2,5;0,5\r\n4;0\r\n;\r\n",
        "Lens 50 mm at 2.8\n\nr (\xB5m)\tlight\n0\t0,8\n\n1,5\t1\n2,5\t0,5\n4\t0\n",
        "Lens 50 mm at 2.8\n# r value\n  0   8e-1\n 1.5  1 # rim\n 2.5  .5\n 4   0\n",
        "sep=;\n2.5;0.5\n0;0.8\n4;0\n1.5;+1\n2.5;0.5\n",
        "\"0\",\"0,8\"\n\"1,5\",\"1\"\n\"2,5\",\"0,5\"\n\"4\",\"0\"\n",
        ",r,psf\n0,0,0.8\n1,1.5,1\n2,2.5,0.5\n3,4,0\n",
        "f-number,2.8\nradius,550\n0,0.8\n1.5,1\n2.5,0.5\n4,0\n",
        "Value,Radius [mm]\n0.8,0\n1,1.5\n0.5,2.5\n0,4\n",
        "error,radius,value,note\n0.1,0,0.8,centre\n0.1,1.5,1\n0.2,2.5,0.5\n0.1,4,0\n",
        "9,0\n4,0\n2.5,50%\n1.5,100 %\n0,80%\n", "0;1.600\n1,5;2.000\n2,5;1.000\n4;0\n",
        "0\t1,600\n1.5\t2,000\n2.5\t1\u00A0000\n4\t0\n", "0,0.8\n1.500,1\n2.500,0.5\n4,0\n",
        bytes_of<char16_t>(u"\uFEFFr\tvalue\r\n0\t0.8\r\n1.5\t1\r\n2.5\t0.5\r\n4\t0\r\n", false));
    CAPTURE(table);
    const Profile profile = parse_profile(table);
    const double unit = profile.edge / 2.5;
    CHECK(profile.support == Approx(4 * unit));
    CHECK(profile.value(0) == Approx(0.8));
    CHECK(profile.value(1.5 * unit) == Approx(1));
    CHECK(profile.value(2 * unit) == Approx(0.75));
    CHECK(profile.transitions.empty());
}

TEST_CASE("A table of a disc is the disc, however its edge is written") {
    const char* table = GENERATE("0,5\n7,5\n", "0,5\n7,5\n7,0\n9,0\n", "9,0\n7,0\n7,5\n0,5\n",
                                 "1,5\n6.99,5\n7.01,0\n");
    CAPTURE(table);
    const Profile profile = parse_profile(table);
    CHECK(profile.edge == Approx(1.1));
    CHECK(profile.support == Approx(1.2));
    CHECK(measure_ripple(Kernel::disc(3), profile) == Approx(*Kernel::disc(3).definition().ripple));
}

TEST_CASE("A noisy measurement gets a kernel that is as near as its noise allows") {
    constexpr double noise = 0.02;
    std::string table;
    for (int i = 0; i <= 500; ++i) {
        const double value = 1 - 0.3 * (i / 500.0) * (i / 500.0) + noise * (i * 37 % 11 - 5) / 5;
        table += std::to_string(i) + ',' + std::to_string(value) + '\n';
    }
    const Kernel kernel = fit(parse_profile(table, 0.5), {3});
    CHECK(*kernel.definition().ripple < 1.2 * noise);
    CHECK(kernel.profile(0.625) / kernel.profile(0) == Approx(1 - 0.3 / 4).margin(noise));
}

TEST_CASE("A broken or ambiguous table is refused with its line and cause") {
    const auto [table, cause] = GENERATE(Catch::Generators::table<const char*, const char*>({
        {"", "no line has a radius and a value"},
        {"r,v\n0,1\n1,high\n", "line 3: the value \"high\" is not a number"},
        {"r,v\n0,one\n1,1\n2,0\n", "line 2: the value \"one\" is not a number"},
        {"r,v\nn/a,1\n1,1\n2,0\n", "line 2: the radius \"n/a\" is not a number"},
        {"#Radius\n0,1\n#DIV/0!,1\n2,0\n", "line 3: the radius \"#DIV/0!\" is not a number"},
        {"0,1\n\n1,\n2,0\n", "line 3: the value is missing"},
        {"0,1\n1,nan\n", "line 2: the value \"nan\" is not a finite number"},
        {"0,1\n1e999,0\n", "line 2: the radius \"1e999\" is not a finite number"},
        {"0;1,250\n1;900\n", "line 1: the value \"1,250\" may be 1.25 or 1250"},
        {"0,0,1,0\n0,5,0,9\n", "line 1: there are 4 numbers"},
        {"0,1\n0,5,0,9\n", "line 2: there are more numbers"},
        {"-1,0\n0,1\n1,0\n", "line 1: the radius is negative"},
        {"1,1\n0,1\n1,0\n2,0\n", "line 3: line 1 gives the radius 1 another value"},
        {"1,1\n", "at least two radii"},
        {"0,0\n1,0\n", "every value is 0"},
        {"0,1\n1,0.01\n100,0\n", "line 3: the profile reaches over 15 times"},
    }));
    CHECK_THROWS_WITH(parse_profile(table), Contains(cause));
}

}  // namespace
}  // namespace phasorblur::design
