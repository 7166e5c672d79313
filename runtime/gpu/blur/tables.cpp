#include "gpu/blur/tables.hpp"

#include <algorithm>
#include <cstdlib>
#include <tuple>
#include <utility>

#include "contract/device_pipelines.hpp"

namespace phasorblur::detail {
namespace {

/// value_at(i, j, k) for all that lie within the extents.
template <typename ValueAt>
Table tabulate(std::array<int, 3> extents, const ValueAt& value_at) {
    Table table{extents, {}};
    for (int k = 0; k < extents[2]; ++k) {
        for (int j = 0; j < extents[1]; ++j) {
            for (int i = 0; i < extents[0]; ++i)
                table.values.push_back(static_cast<float>(value_at(i, j, k)));
        }
    }
    return table;
}

std::pair<Mixing, Table> interpolation(const Resampler& resampler) {
    const Ratio ratio = resampler.ratio();
    return {{ratio.pixels, ratio.samples, static_cast<int>(resampler.first_sample(0))},
            tabulate({ratio.pixels, resampler.taps(), 1}, [&](int pixel, int tap, int) {
                return resampler.stencil(pixel).weights[tap];
            })};
}

std::pair<Mixing, Table> decimation(const Resampler& resampler) {
    if (resampler.taps() == 1) return interpolation(resampler);
    // Between phases, a sample's pixels move by one at most either way.
    const Ratio ratio = resampler.ratio();
    const Range pixels = resampler.pixels_of({0, 1}).widened(1);
    const Mixing mixing{ratio.samples, ratio.pixels, static_cast<int>(pixels.begin)};
    return {mixing, tabulate({ratio.samples, pixels.size(), 1}, [&](int sample, int tap, int) {
                const Resampler::Stencil stencil = resampler.stencil(mixing.first(sample) + tap);
                const Index index = sample - stencil.first_sample;
                return index >= 0 && index < resampler.taps()
                           ? stencil.weights[index] / ratio.value()
                           : 0;
            })};
}

Table curve_table(const float* knots) {
    if (knots == nullptr) return {};
    return {{curve_knots + 1, 1, 1}, {knots, knots + curve_knots + 1}};
}

Table matrix_table(const YuvMatrices::Matrix3& rows, bool swaps_red_and_blue) {
    return tabulate({3, 3, 1}, [&](int input, int output, int) {
        return rows[3 * output + (swaps_red_and_blue ? 2 - input : input)];
    });
}

}  // namespace

PlaneTables::PlaneTables(const PlanePlan& plane, const Layout& layout)
    : plan(&plane), half{plane.device_taps.half_width(), plane.device_taps.half_height()} {
    const Resampler copy({}, {});
    const std::optional<Rates>& rates = plane.blur.rates;
    for (const int vertical : {0, 1}) {
        const Resampler& resampler = !rates ? copy : vertical != 0 ? rates->down : rates->across;
        std::tie(mixings[decimate_across + vertical], tables[decimate_across + vertical]) =
            decimation(resampler);
        std::tie(mixings[interpolate_across + vertical], tables[interpolate_across + vertical]) =
            interpolation(resampler);
    }

    Separable taps = plane.device_taps;
    pivot(taps);
    tables[across] = tabulate({half.x + 1, taps.terms(), 1}, [&](int distance, int term, int) {
        return taps.across[term][distance] / (distance == 0 ? 2 : 1);
    });
    const auto chunks = static_cast<int>(ceil_divide(2 * half.y + 1, device_chunk_taps));
    const auto chunk_taps = static_cast<int>(ceil_divide(2 * half.y + 1, chunks));
    tables[down] = tabulate({chunk_taps, chunks, taps.terms()}, [&](int tap, int chunk, int term) {
        const int distance = std::abs(chunk * chunk_taps + tap - half.y);
        return distance <= half.y ? taps.down[term][distance] : 0;
    });

    const Conversion& conversion = plane.converter.conversion();
    tables[to_light] = curve_table(conversion.table(true));
    tables[to_value] = curve_table(conversion.table(false));
    const auto is_mixed = [&](const Format& format) {
        return format.yuv && conversion.channels == 3;
    };
    const auto matrices_of = [&](const Format& format) {
        return is_mixed(format) ? YuvMatrices(format) : YuvMatrices();
    };
    const Format& output = output_format_of(layout);
    mixes_input = is_mixed(layout.format);
    mixes_output = is_mixed(output) || conversion.swaps_red_and_blue;
    tables[to_rgb] = matrix_table(matrices_of(layout.format).to_rgb, false);
    tables[from_rgb] = matrix_table(matrices_of(output).from_rgb, conversion.swaps_red_and_blue);
}

Range PlaneTables::samples_across(Range columns) const {
    return plan->blur.rates ? plan->blur.rates->across.samples_of(columns) : columns;
}

Range PlaneTables::samples_down(Range rows) const {
    return plan->blur.rates ? plan->blur.rates->down.samples_of(rows) : rows;
}

Point PlaneTables::tiled(Point samples) {
    return {round_up(samples.x, device_tile_width), round_up(samples.y, device_tile_height)};
}

Point PlaneTables::padded(Point samples) const {
    // A work group rounds the rows that it reads up, by less than a tile.
    const std::array<int, 3>& chunks = tables[down].extents;
    return {tiled(samples).x + 2 * half.x,
            tiled(samples).y + chunks[0] * chunks[1] + device_tile_height};
}

ImageTables::ImageTables(ImagePlan plan, const Layout& layout)
    : image_plan(std::move(plan)), lead_rows(round_up(image_plan.reach().halo.y, 2)) {
    for (const PlanePlan& plane : image_plan.planes) planes.emplace_back(plane, layout);
}

}  // namespace phasorblur::detail
