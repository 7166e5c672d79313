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
    const auto unit_of = [&](const MapFormat& map) {
        return lens.describe(map, {{4, 4}}).lens->map_unit;
    };
    CHECK(unit_of(format) == 1);
    format.was_integer = true;
    CHECK(unit_of(format) == 0.001);
    CHECK(unit_of({MapKind::depth, {4, 4, 1, {Sample::u16}}}) == 0.001);
    CHECK(unit_of({MapKind::disparity, {4, 4, 1, {Sample::u16}}}) == 1);
}

TEST_CASE("The sensor lies over the display window, and by default along its longer side") {
    Settings lens = typed({{"focal-length", "50"}, {"f-number", "2"}});
    const auto rows_in_36_mm = [&](const Geometry& image) {
        return Approx(36 * image.size.x /
                      lens.describe({MapKind::depth, {4, 4}}, image).lens->sensor_width);
    };
    CHECK(rows_in_36_mm({{300, 200}}) == 300);
    CHECK(rows_in_36_mm({{200, 300}}) == 300);
    CHECK(rows_in_36_mm({{50, 400}, {300, 200}}) == 300);
    CHECK(rows_in_36_mm({{150, 200}, {}, 2}) == 300);
    lens.set("sensor-width", 36);
    CHECK(rows_in_36_mm({{200, 300}}) == 200);
    CHECK(rows_in_36_mm({{50, 400}, {200, 300}}) == 200);
}

TEST_CASE("Depth that was filtered against an empty 0 gets back its surface's") {
    using Depths = std::vector<std::uint16_t>;
    const auto [stored, wanted] = GENERATE(table<Depths, Depths>({
        {{0, 600, 2000, 2000, 1960, 0}, {0, 2000, 2000, 2000, 2000, 0}},
        {{0, 9, 200, 1000, 1800, 2000, 2001}, {0, 2000, 2000, 2000, 2000, 2000, 2001}},
        // Slopes, a thin object before a wall, and an outline with no empty side.
        {{0, 2000, 2020, 2040, 2060, 0}, {}},
        {{0, 1000, 1100, 1200, 1300, 1400, 1500}, {}},
        {{0, 1000, 1001, 5000, 5000}, {}},
        {{1, 600, 2000, 2000, 65535}, {}},
    }));
    const int count = static_cast<int>(stored.size());
    const Point size = GENERATE_COPY(Point{count, 1}, Point{1, count});
    MapChannel channel({MapKind::depth, {size.x, size.y, 1, {Sample::u16}}});
    const auto* found = static_cast<const std::uint16_t*>(
        channel.depths(ConstView::interleaved(stored.data(), size.x, size.y, 1, Sample::u16)).data);
    CHECK(Depths(found, found + count) == (wanted.empty() ? stored : wanted));
}

TEST_CASE("Depth is divided by its alpha only if it follows that") {
    const bool follows = GENERATE(false, true);
    std::vector<float> pixels;
    for (const float alpha : {0.0F, 0.25F, 0.5F, 0.125F, 0.0F})  // A hair covers no pixel wholly.
        pixels.insert(pixels.end(), {follows || alpha == 0 ? 3 * alpha : 3, alpha});
    const ConstView row = ConstView::interleaved(pixels.data(), 5, 1, 2, Sample::f32);
    MapChannel channel({MapKind::depth, {5, 1, 2, {Sample::f32, Alpha::premultiplied}}});
    channel.look(row);
    CHECK(channel.choose().empty());
    const auto* found = static_cast<const float*>(channel.depths(row).data);
    CHECK(std::vector(found, found + 5) == std::vector<float>{0, 3, 3, 3, 0});
}

TEST_CASE("A filter repairs false depths on outlines, and its lens ignores orientation") {
    const auto render = [](bool upright, double edge) {
        const Point size = upright ? Point{40, 70} : Point{70, 40};
        const Field image(size.x, size.y, [&](int x, int y) { return (upright ? y : x) % 8 < 4; });
        const Field depths(size.x, size.y, [&](int x, int y) {
            const int along = upright ? y : x;
            return along < 30 ? 2 : along == 30 ? edge : along < 40 ? 0 : 9;
        });
        Filter filter;
        filter.settings() = typed({{"focal-length", "85"}, {"f-number", "1"}, {"focus", "2"}});
        filter.set_layout({size.x, size.y});
        Field result = image;
        filter.focus(image.view(), picture_of_field(depths, MapKind::depth), {}, result.view());
        return Field(70, 1, [&](int x, int) { return upright ? result(20, x) : result(x, 20); });
    };
    CHECK(largest_difference(render(false, 0.3), render(false, 2)) == 0);
    CHECK(render(true, 2)(57, 0) == Approx(render(false, 2)(57, 0)).margin(0.01));
}

TEST_CASE("A PSF on 16-bit grey draws a warning, until the curve is named") {
    const Field psf(3, 3, [](int, int) { return 1; });
    std::vector<std::uint16_t> counts(16, 1000);
    const View view = View::interleaved(counts.data(), 4, 4, 1, Sample::u16);
    Filter filter;
    filter.settings().set("psf", {3, 3}, psf.view());
    CHECK(filter.settings().warnings(Layout{4, 4, 3, {Sample::u16}}).empty());
    CHECK(
        filter.settings().warnings(Layout{4, 4, 1, {Sample::u16, {}, Transfer::linear()}}).empty());
    filter.set_layout({4, 4, 1, {Sample::u16}});
    filter.blur(view, view);
    CHECK_THAT(filter.take_warnings().at(0), Contains("`transfer` linear"));
    filter.settings().set("transfer", "srgb");
    CHECK(filter.settings().warnings(Layout{4, 4, 1, {Sample::u16}}).empty());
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
