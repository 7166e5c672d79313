// Options by name, maps as pictures, and the filter that the front ends share.
#include "phasorblur/filter.hpp"

#include <catch2/catch.hpp>

#include "thin_lens.hpp"

namespace phasorblur::testing {
namespace {

using Catch::Contains;
using MaskBytes = std::vector<std::uint8_t>;

Settings typed(std::initializer_list<std::pair<const char*, const char*>> options) {
    Settings settings;
    for (const auto& [name, text] : options) settings.set(name, text);
    return settings;
}

/// The values that a channel finds in one row of RGBA.
MaskBytes values_found(MapChannel& channel, const MaskBytes& pixels,
                       std::string* warning = nullptr) {
    const int width = static_cast<int>(pixels.size()) / 4;
    const ConstView row = ConstView::interleaved(pixels.data(), width, 1, 4, Sample::u8);
    if (!channel.settled()) channel.look(row);
    const std::string said = channel.choose();
    if (warning != nullptr) *warning = said;
    const ConstView values = channel.values(row);
    MaskBytes found;
    for (int x = 0; x < width; ++x)
        found.push_back(*static_cast<const std::uint8_t*>(values.crop({x, 0, 1, 1}).data));
    return found;
}

MapChannel channel_of_two_pixels(MapKind kind) {
    return MapChannel({kind, {2, 1, 4, {Sample::u8, Alpha::straight}}});
}

MapPicture picture_of_field(const Field& field, MapKind kind) {
    return {{kind, {field.width, field.height, field.channels}}, field.view()};
}

TEST_CASE("Options that are not set leave the defaults of the struct, but for its threads") {
    const Options options = Settings().options();
    const Options plain;
    CHECK(options.aspect == plain.aspect);
    CHECK(options.border == plain.border);
    CHECK(options.device == plain.device);
    CHECK(options.max_bytes == plain.max_bytes);
    CHECK(options.threads == 0);
    CHECK(Settings().number("softness") == Aperture{}.softness);
    CHECK(Settings().number("sensor-width") == Lens{}.sensor_width);
    CHECK(Settings().number("components") == default_components);
    for (const OptionSpec& spec : option_specs()) {
        CAPTURE(spec.name);
        CHECK_NOTHROW(Settings().number(spec.name));
    }
}

TEST_CASE("A value that an option cannot take is refused with those that it can") {
    const auto [name, text, cause] = GENERATE(table<const char*, const char*, const char*>({
        {"radius", "1,5", "`radius` is \"1,5\", but must be a number from 0 to 4096"},
        {"radius", "0x10", "from 0 to 4096"},
        {"radius", "nan", "from 0 to 4096"},
        {"radius", "", "from 0 to 4096"},
        {"steady", "1", "from 0 to under 1"},
        {"threads", "1.5", "a whole number"},
        {"border", "1", "one of clamp, mirror, zero, wrap-x"},
        {"aperture", "2", "circle, or a whole number from 3 to 16, or a picture"},
        {"map-range", "2:1", "a rising range"},
        {"focus-at", "1,1e99", "a pixel"},
        {"psf", "a.png", "a picture"},
        {"radios", "1", "no option is named radios"},
    }));
    CHECK_THROWS_WITH(Settings().set(name, text), Contains(cause));
}

TEST_CASE("Options that do not go together are refused, unless they have their defaults") {
    CHECK_THROWS_WITH(Settings().check(), Contains("give `radius`"));
    CHECK_THROWS_WITH(typed({{"radius", "1"}, {"rotation", "5"}}).check(),
                      "`rotation` needs `aperture`");
    CHECK_NOTHROW(typed({{"radius", "1"}, {"rotation", "0"}, {"invert-map", "false"}}).check());
    CHECK_THROWS_WITH(typed({{"radius", "1"}}).check(MapKind::radius),
                      "`radius` cannot go with `coc`");
    CHECK_THROWS_WITH(typed({{"radius", "1"}}).check(MapKind::depth), Contains("`focus-at`"));
    CHECK_NOTHROW(typed({{"radius", "1"}}).check(MapKind::depth, true));
}

TEST_CASE("Only names in backticks are respelt") {
    CHECK(respell("give `map-range` 0:1, or `f`", "--", '-') == "give --map-range 0:1, or --f");
    CHECK(respell("`map-range` `` `A b` `end", "", '_') == "map_range `` `A b` `end");
}

TEST_CASE("A mask is its alpha, or else its brightest colour") {
    const auto [pixels, wanted, warns] = GENERATE(table<MaskBytes, MaskBytes, bool>({
        {{9, 9, 9, 255, 200, 200, 200, 0}, {255, 0}, false},
        {{255, 255, 255, 255, 0, 0, 0, 254}, {255, 0}, false},
        {{0, 0, 250, 255, 0, 0, 0, 255}, {250, 0}, true},
        {{255, 255, 255, 0, 0, 0, 0, 0}, {255, 0}, false},      // The fourth channel is padding.
        {{255, 0, 99, 0, 0, 0, 0, 1}, {0, 1}, false},           // A cut-out of an empty room.
        {{255, 255, 255, 0, 255, 255, 255, 0}, {0, 0}, false},  // The same, on white.
    }));
    MapChannel channel = channel_of_two_pixels(MapKind::mask);
    std::string warning;
    CHECK(values_found(channel, pixels, &warning) == wanted);
    CHECK(warning.empty() != warns);
}

TEST_CASE("A video's mask stays in the channel that it has shown") {
    MapChannel channel = channel_of_two_pixels(MapKind::mask);
    CHECK(values_found(channel, {0, 0, 0, 255, 0, 0, 0, 255}) == MaskBytes{0, 0});
    CHECK(values_found(channel, {0, 200, 0, 255, 0, 0, 0, 255}) == MaskBytes{200, 0});
    CHECK(values_found(channel, {9, 9, 9, 255, 9, 9, 9, 0}) == MaskBytes{255, 0});
    CHECK(values_found(channel, {9, 9, 9, 255, 9, 9, 9, 255}) == MaskBytes{255, 255});
    CHECK(channel.format().scale.greatest == 255);
}

TEST_CASE("Integer depths are millimetres, even once they have become floats") {
    const Settings lens = typed({{"focal-length", "50"}, {"f-number", "2"}});
    MapFormat format{MapKind::depth, {4, 4}};
    CHECK(lens.describe(format).lens->map_unit == 1);
    format.was_integer = true;
    CHECK(lens.describe(format).lens->map_unit == 0.001);
    CHECK(lens.describe({MapKind::depth, {4, 4, 1, {Sample::u16}}}).lens->map_unit == 0.001);
    CHECK(lens.describe({MapKind::disparity, {4, 4, 1, {Sample::u16}}}).lens->map_unit == 1);
}

TEST_CASE("A filter gives what a plan does, whatever changes between frames") {
    const Field image = Field::noise(70, 40);
    const Field mask(35, 20, [](int x, int) { return x < 12; });
    Field result = image;
    Filter filter;
    CHECK_THROWS_WITH(filter.blur(image.view(), result.view()), Contains("no layout"));
    filter.set_layout({70, 40}, 2);
    for (const double radius : {3.0, 5.0, 0.0, 40.0, 4.0}) {
        CAPTURE(radius);
        filter.settings().set("radius", radius);
        filter.settings().set("border", radius == 4 ? "zero" : "clamp");
        const Options options{radius, 0.5, radius == 4 ? Border::zero : Border::clamp};
        filter.blur(image.view(), result.view());
        CHECK(largest_difference(result, blurred(image, options)) < 1e-5);
        filter.focus(image.view(), picture_of_field(mask, MapKind::mask), {}, result.view());
        const FocusMap about = describe_map(mask, MapKind::mask);
        CHECK(largest_difference(result, focused(image, mask, about, options)) < 1e-5);
    }
}

TEST_CASE("A lens gets the room that it needs, unless it has a largest radius") {
    const Field image = Field::noise(70, 40);
    Field result = image;
    Filter filter;
    filter.set_layout({70, 40});
    for (const auto& [radius, most] : {std::pair{2, 0}, {6, 0}, {6, 3}}) {
        const Field radii(2, 2, [radius = radius](int, int) { return radius; });
        filter.settings().set("map-range", "0:" + std::to_string(radius));
        filter.settings().set("max-radius", most);
        filter.focus(image.view(), picture_of_field(radii, MapKind::radius), {}, result.view());
        const Field wanted = blurred(image, {1.0 * (most > 0 ? most : radius)});
        CHECK(largest_difference(result, wanted) < 0.02);
    }
}

TEST_CASE("A lenient filter ignores what does not apply, and each warning comes once") {
    const Field image = Field::noise(70, 40);
    const Field dim(35, 20, [](int x, int) { return x < 12 ? 0.25 : 0; });
    Field result = image;
    const bool lenient = GENERATE(false, true);
    Filter filter(lenient);
    filter.set_layout({70, 40});
    filter.settings() = typed({{"radius", "4"}, {"focal-length", "50"}, {"rotation", "9"}});
    const auto run = [&] {
        filter.focus(image.view(), picture_of_field(dim, MapKind::mask), {}, result.view());
        return filter.take_warnings();
    };
    if (!lenient) {
        CHECK_THROWS_WITH(run(), Contains("needs"));
        filter.settings() = typed({{"radius", "4"}});
    }
    const std::vector<std::string> warnings = run();
    REQUIRE(warnings.size() == 1);
    CHECK_THAT(warnings[0], Contains("`map-range` 0:0.25"));
    CHECK(run().empty());
    CHECK(largest_difference(result, focused(image, dim, describe_map(dim, MapKind::mask), {4})) <
          1e-5);
}

}  // namespace
}  // namespace phasorblur::testing
