#include <algorithm>
#include <array>
#include <catch2/catch.hpp>
#include <cmath>
#include <string>
#include <vector>

#include "phasorblur/design.hpp"

namespace phasorblur::design {
namespace {

using Catch::Contains;

/// Niemitalo's least ripples for 1 to 6 components at a transition of 0.2, to their last digit, and
/// 10% under Pound's for 7 to 10.
constexpr std::array<double, 10> disc_bars = {0.232455,  0.075935, 0.026535, 0.0096465, 0.003593,
                                              0.0013595, 0.000594, 0.000317, 0.000192,  0.000135};

/// The least and greatest of a kernel's profile on a plain grid, ends included.
Interval extremes(const Kernel& kernel, double from, double to) {
    constexpr int steps = 4000;
    Interval range = {kernel.profile(to), kernel.profile(to)};
    for (int i = 0; i < steps; ++i) {
        const double value = kernel.profile(from + (to - from) * i / steps);
        range = {std::min(range.low, value), std::max(range.high, value)};
    }
    return range;
}

double deviation(const Kernel& kernel, double from, double to, double wanted) {
    const Interval range = extremes(kernel, from, to);
    return std::max(range.high - wanted, wanted - range.low);
}

double disc_ripple(const Kernel& kernel) {
    return std::max(deviation(kernel, 0, 1, 1),
                    deviation(kernel, kernel.definition().support, 6, 0));
}

double ripple_of(const Kernel& kernel) {
    return *kernel.definition().ripple;
}

TEST_CASE("The built-in discs are as flat as the best published") {
    const int count = GENERATE(range(1, 11));
    const Kernel disc = Kernel::disc(count);
    CAPTURE(count);
    CHECK(disc.definition().support == 1.2);
    CHECK(disc_ripple(disc) <= disc_bars[count - 1]);
    CHECK(disc_ripple(disc) == Approx(ripple_of(disc)).epsilon(1e-4));
}

TEST_CASE("Each built-in kernel follows its profile within its stated ripple") {
    for (const Kernel& kernel : Kernel::built_in()) {
        const Kernel::Definition& definition = kernel.definition();
        const std::string shape = definition.name.substr(0, definition.name.find('-'));
        CAPTURE(definition.name);
        const double measured =
            measure_ripple(kernel, named_profile(shape == "article" ? "disc" : shape));
        CHECK(measured == Approx(ripple_of(kernel)).epsilon(shape == "article" ? 1e-3 : 2e-6));
    }
    for (const std::string& name : profile_names()) CHECK(ripple_of(Kernel::named(name)) < 0.01);
}

TEST_CASE("A search finds the best known design from any seed") {
    Request request;
    request.components = GENERATE(1, 3);
    request.seed = GENERATE(1U, 4000000000U);
    const Kernel kernel = fit(named_profile("disc"), request);
    CHECK(kernel.definition().name == "disc-" + std::to_string(request.components));
    CHECK(disc_ripple(kernel) <= disc_bars[request.components - 1]);
    CHECK(disc_ripple(kernel) <= ripple_of(kernel));
}

TEST_CASE("A search is repeatable, and reports its progress") {
    std::vector<double> reports;
    Request request = {2};
    const Kernel first = fit(named_profile("lowpass"), request);
    request.progress = [&](double done) {
        reports.push_back(done);
        return true;
    };
    CHECK(format_kernel(fit(named_profile("lowpass"), request)) == format_kernel(first));
    REQUIRE(reports.size() > 10);
    CHECK(std::is_sorted(reports.begin(), reports.end()));
    CHECK(reports.back() == Approx(0.75).margin(0.25));
}

TEST_CASE("A search that is stopped gives the best so far, with its true ripple") {
    const int allowed = GENERATE(1, 30);
    int asked = 0;
    Request request = {max_components};
    request.progress = [&](double) { return ++asked < allowed; };
    const Kernel kernel = fit(named_profile("disc"), request);
    CHECK(asked == allowed);
    CHECK(ripple_of(kernel) < 0.5);
    CHECK(disc_ripple(kernel) == Approx(ripple_of(kernel)).epsilon(1e-4));
}

TEST_CASE("A wanted ripple gets the fewest components, or an error that says what was reached") {
    CHECK(fit(named_profile("disc"), {8, 0.076}).definition().components.size() == 2);
    CHECK(fit(named_profile("disc"), {8, 0.075}).definition().components.size() == 3);
    CHECK_THROWS_WITH(fit(named_profile("disc"), {2, 0.01}),
                      Contains("the least was 0.07593, with 2"));
}

TEST_CASE("A ring has its hole where it was asked for") {
    const Kernel ring = fit(named_profile("ring", 0.3, 0.4), {3});
    const double hole = 0.4 * ring.definition().edge;
    CHECK(ripple_of(ring) < 0.03);
    CHECK(deviation(ring, 0, hole - 0.15, 0) <= ripple_of(ring));
    CHECK(deviation(ring, hole + 0.15, 1, 1) <= ripple_of(ring));
    CHECK(deviation(ring, 1.3, 6, 0) <= ripple_of(ring));
}

TEST_CASE("A non-negative design stays above 0, however far out") {
    const Kernel kernel = fit(named_profile("disc", 0.4), {3, {}, true});
    CHECK(kernel.non_negative());
    CHECK(extremes(kernel, 0, 4).low > 0);
    CHECK(extremes(kernel, 4, 16).low > 0);
    CHECK(disc_ripple(kernel) <= ripple_of(kernel));
    CHECK(ripple_of(kernel) < 0.06);
    // Its glow has faded at the corners of the square of taps.
    CHECK(extremes(kernel, 1.4 * std::sqrt(2), 4).high < ripple_of(kernel) / 50);
}

TEST_CASE("The Fourier method gives harmonics under one envelope") {
    const Kernel kernel = fit(named_profile("disc"), {5, {}, false, Method::fourier});
    const std::vector<Component>& components = kernel.definition().components;
    REQUIRE(components.size() == 5);
    for (int k = 0; k < 5; ++k) {
        CHECK(components[k].envelope == components[0].envelope);
        CHECK(components[k].phasor == Approx(k * components[1].phasor));
    }
    // Without compensation the envelope would take half off the rim, and a jump overshoots by 9%.
    CHECK(components[0].envelope > 0.7);
    CHECK(disc_ripple(kernel) < 0.07);
    CHECK(disc_ripple(kernel) <= ripple_of(kernel));
}

TEST_CASE("A Gaussian at any scale is one exact component") {
    const Kernel kernel = fit({[](double x) { return 7 * std::exp(-3 * x * x); }, 0.5, 2});
    REQUIRE(kernel.definition().components.size() == 1);
    CHECK(kernel.profile(1) == Approx(std::exp(-3)));
    CHECK(ripple_of(kernel) == Approx(std::exp(-12)));
}

TEST_CASE("A bad request is refused with its cause") {
    const Profile disc = named_profile("disc");
    CHECK_THROWS_WITH(fit(disc, {0}), Contains("components is 0") && Contains("1 to 16"));
    CHECK_THROWS_WITH(fit(disc, {5, NAN}), Contains("ripple"));
    CHECK_THROWS_WITH(fit(disc, {1, {}, true}), Contains("at least 2 components"));
    CHECK_THROWS_WITH(fit(disc, {5, {}, true, Method::fourier}), Contains("only the equiripple"));
    CHECK_THROWS_WITH(fit({}), Contains("no values"));
    CHECK_THROWS_WITH(fit({[](double) { return 0; }}), Contains("0 everywhere"));
    CHECK_THROWS_WITH(fit({[](double x) { return 1 / x; }}), Contains("not finite at x = 0"));
    CHECK_THROWS_WITH(fit({disc.value, 1, 1, {{0.5, 2}}}), Contains("end of a transition"));
    CHECK_THROWS_WITH(named_profile("star"), Contains("'star'") && Contains("bubble"));
    CHECK_THROWS_WITH(named_profile("disc", 0), Contains("transition is 0"));
    CHECK_THROWS_WITH(named_profile("ring", 0.2, 0.9), Contains("from 0.1 to 0.81"));
}

}  // namespace
}  // namespace phasorblur::design
