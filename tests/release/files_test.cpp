// Files as the releases wrote them, letter for letter.
#include <catch2/catch.hpp>
#include <cstdio>
#include <cstring>
#include <phasorblur/design.hpp>
#include <phasorblur/phasorblur.hpp>

#if defined(__x86_64__)
#include <cpuid.h>
#endif

namespace phasorblur {
namespace {

constexpr const char* stored_kernel = R"({
  "format": 1,
  "name": "disc-2",
  "source": "phasorblur design --profile disc --components 2",
  "edge": 1.1,
  "support": 1.2,
  "ripple": 0.07593089,
  "components": [
    {"envelope": 1.97324997, "phasor": 1.55423553, "cos": 0.510384944, "sin": 4.61151826},
    {"envelope": 0.894629114, "phasor": 5.26588271, "cos": 0.413684373, "sin": -0.55524031}
  ]
}
)";

TEST_CASE("a released kernel file opens whole") {
    const Kernel::Definition kernel = design::parse_kernel(stored_kernel).definition();
    CHECK((kernel.name == "disc-2" && kernel.edge == 1.1 && kernel.support == 1.2));
    CHECK(kernel.source == "phasorblur design --profile disc --components 2");
    CHECK(kernel.ripple == 0.07593089);
    REQUIRE(kernel.components.size() == 2);
    const Component last = kernel.components[1];
    CHECK((last.envelope == 0.894629114 && last.phasor == 5.26588271));
    CHECK((last.cos == 0.413684373 && last.sin == -0.55524031));
}

#if defined(__x86_64__)
/// What the releases called this processor. A file is followed only while the name stays the same.
std::string released_processor_name() {
    unsigned words[13] = {};
    for (unsigned i = 0; i < 12; i += 4)
        __cpuid(0x80000002 + i / 4, words[i], words[i + 1], words[i + 2], words[i + 3]);
    std::string name = reinterpret_cast<const char*>(words);
    __cpuid(1, words[0], words[1], words[2], words[3]);
    char model[32];
    std::snprintf(model, sizeof model, ", model %x, with", words[0] >> 4 & 0xFFF0FF);
    name += model;
    if (instruction_sets().size() > 2) name += " avx512";
    if (instruction_sets().size() > 1) name += " avx2";
    return name + " baseline";
}

TEST_CASE("a released tuning file is followed") {
    const std::string prices = GENERATE("phasors  boxes", "sums  spectra");  // By release.
    const std::string file =
        "# What phasorblur measured to be quickest. Any values give correct pictures.\n"
        "version = 1\n"
        "processor = " +
        released_processor_name() + "\n\n# radius  isa       band_rows  strip_kib  " + prices +
        R"(  low_rate
       4  baseline          4        128      100    107       100
      16  baseline         16       2048       10    100       100
      32  baseline         32         64      100    100      1000
# The budget ran out, so some of these are unmeasured defaults.
)";
    Options options;
    options.tuning = Tuning::parse(file);
    CHECK(options.tuning.warning().empty());
    CHECK(options.tuning.text() == file);
    const auto explained = [&](double radius) {
        options.radius = radius;
        return Plan(Kernel::disc(), {4000, 3000}, options).explain();
    };
    using Catch::Contains;
    CHECK_THAT(explained(4), Contains("\"isa\": \"baseline\"") && Contains("\"band_rows\": 4,"));
    CHECK_THAT(explained(14), Contains("phasor passes") && Contains("\"band_rows\": 16,") &&
                                  Contains("\"strips\": 1,"));
    CHECK_THAT(explained(30), !Contains("decimate") && Contains("\"band_rows\": 32,"));
}
#endif

TEST_CASE("a released tuning file from another processor opens, and is ignored") {
    const Tuning tuning = Tuning::parse(
        R"(# What phasorblur measured to be quickest. Any values give correct pictures.
version = 1
processor = ARM 0x41:0xd05 0x41:0xd0b, with neon

# radius  isa       band_rows  strip_kib  phasors  boxes  low_rate
       2  neon              8        512      100    100       100
     128  neon             16        256      112     93       100
)");
    CHECK_THAT(tuning.warning(), Catch::Contains("another processor"));
    CHECK(tuning.empty());
}

}  // namespace
}  // namespace phasorblur
