// The engine's stages, on any taps and in the smallest rings that they ask for.
#include <catch2/catch.hpp>
#include <numeric>

#include "engine/strip.hpp"
#include "fence.hpp"
#include "machine/instruction_sets.hpp"
#include "reference.hpp"

namespace phasorblur::detail {
namespace {

using test::Image;
using test::Random;

/// Finite, as a stage may demand of the columns that it reads but gives no weight.
constexpr float rubbish = 1e20F;

const Pipelines& any_pipelines(Random& random) {
    const std::vector<std::string> isas = instruction_sets();
    return pipelines_for(isas[random.integer(0, static_cast<int>(isas.size()) - 1)]);
}

Separable any_terms(Random& random, int terms, int most_half) {
    const int columns = random.integer(0, most_half) + 1;
    const int rows = random.integer(0, most_half) + 1;
    Separable taps{Vector<Line>(terms, Line(columns)), Vector<Line>(terms, Line(rows))};
    for (Vector<Line>* lines : {&taps.across, &taps.down}) {
        for (Line& line : *lines)
            std::generate(line.begin(), line.end(), [&] { return random.real(-0.2, 1); });
    }
    taps.across[0][0] = taps.down[0][0] = 2;
    taps.scale(1 / taps.sum());
    return taps;
}

/// With no symmetry.
TapGrid any_grid(Random& random, int most_half) {
    TapGrid taps({random.integer(0, most_half), random.integer(0, most_half)});
    std::vector<double> values(static_cast<std::size_t>(taps.width()) * taps.height());
    std::generate(values.begin(), values.end(), [&] { return random.real(0.1, 1); });
    const double sum = std::accumulate(values.begin(), values.end(), 0.0);
    std::transform(values.begin(), values.end(), &taps.at(-taps.half().x, -taps.half().y),
                   [&](double value) { return static_cast<float>(value / sum); });
    return taps;
}

/// Of either kind, if the method takes both.
Taps any_taps(Random& random, const Method& method, int terms, int most_half) {
    const bool takes_terms = std::isfinite(method.cost({terms, 1, 1}));
    const bool takes_grids = std::isfinite(method.cost({0, 1, 1, false, false}));
    if (takes_grids && (!takes_terms || terms % 2 == 0)) return any_grid(random, most_half);
    while (std::isinf(method.cost({terms, most_half, most_half}))) --most_half;
    return any_terms(random, terms, most_half);
}

Image<double> written_out(const Taps& taps) {
    const TapGrid grid = grid_of(taps);
    Image<double> square(grid.width(), grid.height());
    for (int y = 0; y < square.height; ++y) {
        for (int x = 0; x < square.width; ++x)
            square(x, y) = grid.at(x - grid.half().x, y - grid.half().y);
    }
    return square;
}

/// By the resampler's own definition, along the rows, and then turned so that they are columns. The
/// frames of both images start at `margin` low-rate samples before 0.
Image<float> resampled(const Image<float>& from, const Resampler& resampler, bool decimates,
                       int margin, int length) {
    const Ratio ratio = resampler.ratio();
    Image<double> sums(from.height, length, from.channels);
    for (int pixel = 0; pixel < (decimates ? from.width : length); ++pixel) {
        const Resampler::Stencil stencil =
            resampler.stencil(pixel - margin / ratio.samples * ratio.pixels);
        for (int tap = 0; tap < resampler.taps(); ++tap) {
            const auto sample = static_cast<int>(stencil.first_sample + tap + margin);
            if (sample < 0 || sample >= (decimates ? length : from.width)) continue;
            const double weight = stencil.weights[tap] / (decimates ? ratio.value() : 1);
            for (int i = 0; i < from.height * from.channels; ++i) {
                sums(0, decimates ? sample : pixel, i) +=
                    weight * from(decimates ? pixel : sample, i / from.channels, i % from.channels);
            }
        }
    }
    Image<float> result(sums.width, sums.height, sums.channels);
    std::copy(sums.samples.begin(), sums.samples.end(), result.samples.begin());
    return result;
}

/// What a recipe makes of an image, and where in that the image's corner lies.
std::pair<Image<float>, Point> by_definition(const Image<float>& image, const Recipe& recipe,
                                             Border border) {
    if (!recipe.multirate()) return {convolve(image, written_out(recipe.taps), border), {}};
    constexpr int margin = 24;  // a whole number of any ratio's turns
    const double x = recipe.across.ratio().value();
    const double y = recipe.down.ratio().value();
    const Point corner{static_cast<int>(margin * x), static_cast<int>(margin * y)};
    const Image<float> framed = padded(image, corner, border);
    Image<float> low = resampled(framed, recipe.across, true, margin, framed.width / x);
    low = resampled(low, recipe.down, true, margin, framed.height / y);
    low = convolve(low, written_out(recipe.taps), Border::zero);
    low = resampled(low, recipe.across, false, margin, framed.width);
    return {resampled(low, recipe.down, false, margin, framed.height), corner};
}

/// Gives it no more than it wants, with rubbish after each row, and spoils each row that it gives.
Image<float> run_strip(Strip& strip, const Image<float>& image, Range rows) {
    const int width = strip.columns().size();
    Image<float> result(width, rows.size(), image.channels);
    Upcoming nothing;
    strip.start(rows);
    for (int given = 0; !strip.done(); strip.advance(nothing)) {
        const int ready = strip.ready().size();
        strip.give_rows(ready, {}, [&](int /*i*/, FloatRow row) {
            for (int c = 0; c < image.channels; ++c) {
                for (int x = 0; x < width; ++x) result(x, given, c) = *row.from(x, c).first;
                std::fill_n(row.from(0, c).first, round_up(width, granule), rubbish);
            }
            ++given;
        });
        if (ready > 0) continue;
        REQUIRE(strip.rows_wanted() > 0);
        const auto y = static_cast<int>(strip.next_input());
        strip.take_row([&](Range columns, FloatRow row) {
            for (int c = 0; c < image.channels; ++c) {
                std::fill_n(row.from(0, c).first, in_granules(columns).size(), rubbish);
                for (int x = 0; x < columns.size(); ++x)
                    *row.from(x, c).first = image(static_cast<int>(columns.begin) + x, y, c);
            }
        });
    }
    return result;
}

Range any_part(Random& random, int size) {
    if (random.integer(0, 1) == 0) return {0, size};
    const int first = random.integer(0, size - 1);
    return {first, random.integer(first + 1, size)};
}

void check_strip(const Recipe& recipe, Random& random) {
    const int most = random.integer(0, 3) == 0 ? 5 : 200;
    const Image<float> image =
        random.image(random.integer(1, most * random.integer(1, 4)),
                     random.integer(1, std::min(most, 50)), random.integer(1, 3));
    const Border border = random.border();
    Choices choices(any_pipelines(random), 0);
    choices.band_rows = random.integer(0, 1) == 0 ? 1 : random.integer(2, most_band_rows);
    const Range columns = any_part(random, image.width);
    const Range rows = any_part(random, image.height);
    CAPTURE(recipe.method->name, choices.pipelines->isa, choices.band_rows, border, image.width,
            image.height, columns.begin, columns.end, rows.begin, rows.end);

    const StripPlan plan(recipe, {image.width, image.height, image.channels, border}, choices);
    const auto wanted = by_definition(image, recipe, border);
    const Point origin{wanted.second.x + static_cast<int>(columns.begin),
                       wanted.second.y + static_cast<int>(rows.begin)};
    test::run_fenced([&](Arena& arena) {
        const StripPlan tables = test::fenced_copy(plan);
        Strip strip(arena, tables, columns);
        REQUIRE(largest_difference(run_strip(strip, image, rows), wanted.first, origin) < 5e-6);
    });
}

std::vector<const Method*> every_method() {
    std::vector<const Method*> all(methods_for_phasors.begin(), methods_for_phasors.end());
    for (const Method* method : methods_for_grids) {
        if (std::find(all.begin(), all.end(), method) == all.end()) all.push_back(method);
    }
    return all;
}

TEST_CASE("every method's passes are the convolution, with any taps") {
    Random random(60);
    const Resampler copy({}, {});
    for (const Method* method : every_method()) {
        for (const int trial : test::some_of(120))
            check_strip({method, copy, copy, any_taps(random, *method, 1 + trial % 14, 24), 0},
                        random);
    }
}

TEST_CASE("the resamplers match their weights, with every method between them") {
    Random random(61);
    const std::vector<const Method*> methods = every_method();
    const std::vector<Ratio> ratios = {{1, 1}, {9, 8}, {5, 4}, {3, 2}, {2, 1}, {13, 4}, {7, 1}};
    for (const int trial : test::some_of(90)) {
        const Window window = trial % 2 == 0 ? Window{4, 0.35, 7.4} : Window{8, 0.8, 8.5};
        const Ratio across = ratios[random.integer(0, 6)];
        const Ratio down = ratios[random.integer(across.pixels == 1 ? 1 : 0, 6)];
        CAPTURE(window.taps, across.value(), down.value());
        const Method* method = methods[random.integer(0, methods.size() - 1)];
        check_strip({method,
                     {across, window},
                     {down, window},
                     any_taps(random, *method, 2 + trial / 2 % 2, 5),
                     0},
                    random);
    }
}

}  // namespace
}  // namespace phasorblur::detail
