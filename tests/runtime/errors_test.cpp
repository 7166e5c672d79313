// Bad arguments and calls reach the caller, with their cause.
#include <catch2/catch.hpp>

#include <functional>

#include "reference.hpp"

namespace phasorblur::test {
namespace {

void check_refused(Error::Code code, const std::string& cause, const std::function<void()>& call) {
    try {
        call();
        FAIL_CHECK("no error for " << cause);
    } catch (const Error& error) {
        CHECK(error.code() == code);
        CHECK_THAT(error.what(), Catch::Contains(cause));
    }
}

void check_invalid(const std::string& cause, const Layout& layout, const Options& options = {}) {
    check_refused(Error::Code::invalid_argument, cause,
                  [&] { return Plan(Kernel::disc(), layout, options); });
}

TEST_CASE("a plan refuses what is out of range") {
    check_invalid("width is 0, but must be from 1 to 1048576", {0, 1});
    check_invalid("width", {max_width + 1, 1});
    check_invalid("height", {1, 0});
    check_invalid("channels", {1, 1, 5});
    check_invalid("sample", {1, 1, 1, {static_cast<Sample>(9)}});
    check_invalid("alpha needs", {1, 1, 1, {Sample::u8, Alpha::straight}});
    check_invalid("both have alpha", {1, 1, 2, {Sample::u8, Alpha::straight}, Format{}});
    check_invalid("radius is -1, but must be from 0 to 4096", {1, 1}, {-1});
    check_invalid("radius", {1, 1}, {std::nan("")});
    check_invalid("aspect", {1, 1}, {1, 0});
    check_invalid("radius times aspect", {1, 1}, {4000, 2});
    check_invalid("highlights", {1, 1}, {1, 1, Border::clamp, false, -1});
    check_invalid("threads", {1, 1}, {1, 1, Border::clamp, false, 0, -1});
    check_invalid("no instruction set is named 'mmx'", {1, 1},
                  {1, 1, Border::clamp, false, 0, 1, "mmx"});
}

TEST_CASE("a device that is not there is an error") {
    Options options;
    options.device = "abacus";
    check_invalid("no device is named 'abacus'", {1, 1}, options);
    const std::vector<std::string> present = devices();
    for (const char* name : {"opencl", "vulkan", "cuda"}) {
        if (std::count(present.begin(), present.end(), name) > 0) continue;
        options.device = name;
        check_refused(Error::Code::unsupported, name, [&] {
            return Plan(Kernel::disc(), {1, 1}, options);
        });
    }
}

TEST_CASE("views and tiles that do not fit are refused") {
    Image<float> image(30, 20);
    const View view = image.view();
    const Plan plan(Kernel::disc(), image.layout(), {3});
    const auto refused = [](const std::string& cause, const std::function<void()>& call) {
        check_refused(Error::Code::invalid_argument, cause, call);
    };
    refused("30 x 19", [&] { plan.run(view, view.rows_from(1)); });
    refused("null", [&] { plan.run({nullptr, 30, 20}, view); });
    refused("not within the image", [&] { plan.run_tile(view, {}, view, {1, 0}); });
    refused("the tile needs 8 x 8 pixels at (0, 0)", [&] {
        plan.run_tile(view.crop({0, 0, 7, 8}), {}, view.crop({20, 10, 5, 5}), {});
    });
    refused("unknown height", [&] { Plan(Kernel::disc(), {30}, {3}).run(view, view); });
}

TEST_CASE("a curve that does not rise is refused") {
    check_refused(Error::Code::invalid_argument, "must rise",
                  [] { Transfer::curve([](double v) { return 1 - v; }); });
    check_refused(Error::Code::invalid_argument, "flat",
                  [] { Transfer::curve([](double) { return 0.5; }); });
    check_refused(Error::Code::invalid_argument, "gamma", [] { Transfer::gamma(0); });
}

TEST_CASE("a failed stream stays failed until it is reset") {
    Image<float> image(30, 20);
    Stream stream(Plan(Kernel::disc(), image.layout(), {3}));
    REQUIRE(stream.push(image.view().crop({0, 0, 30, 2})) == 2);
    const std::string cause = "the input ended after 2 of 20 rows";
    check_refused(Error::Code::invalid_state, cause, [&] { stream.finish(); });
    check_refused(Error::Code::invalid_state, cause, [&] { return stream.push(image.view()); });
    check_refused(Error::Code::invalid_state, cause, [&] { return stream.pull(image.view()); });
    stream.reset();
    CHECK(stream.push(image.view()) > 0);
    check_refused(Error::Code::invalid_argument, "width of 30", [&] {
        return stream.push(image.view().crop({0, 0, 29, 1}));
    });
}

}  // namespace
}  // namespace phasorblur::test
