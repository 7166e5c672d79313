// Runs one method's passes by themselves, with no borders or resamplers.
#pragma once

#include "engine/passes.hpp"
#include "reference.hpp"

namespace phasorblur::detail {

inline TapGrid lopsided_taps(test::Random& random, Point half) {
    TapGrid taps(half);
    for (int j = -half.y; j <= half.y; ++j) {
        for (int i = -half.x; i <= half.x; ++i)
            taps.at(i, j) = static_cast<float>(random.real(0.1, 1) / taps.width() / taps.height());
    }
    return taps;
}

/// The part of the convolution that needs no border, a band at a time.
inline test::Image<float> run_passes(Arena& arena, const Passes& passes,
                                     const test::Image<float>& image, int band_rows) {
    const Range columns{passes.half_width, image.width - passes.half_width};
    const Range rows{passes.half_height, image.height - passes.half_height};
    const Ring input(arena, band_rows + passes.revisited_rows(), passes.reads(columns), 1);
    PassStage& stage = *passes.lay_out(arena, {columns, columns, rows.size(), band_rows, 1});
    input.clear_all();
    stage.start(rows);

    test::Image<float> result(columns.size(), rows.size());
    for (int top = 0; top < image.height; top += band_rows) {
        const Range band{top, std::min(top + band_rows, image.height)};
        std::array<Slot, most_band_rows> slots{};
        input.list_slots(band, band, slots.data());
        for (int i = 0; i < band.size(); ++i)
            std::copy_n(&image.samples[(top + i) * image.width], image.width,
                        input.at(0, slots[i]));
        stage.add(input, slots.data(), band.size(), {});
        for (; stage.finished().size() > 0; stage.release_row()) {
            const Index y = stage.finished().begin;
            std::copy_n(stage.ring().at(columns.begin, stage.ring().slot(y)), columns.size(),
                        &result(0, static_cast<int>(y - rows.begin)));
        }
    }
    return result;
}

/// Calls visit(tap, sample) for all that result (x, y) of run_passes() is made of.
template <typename Visit>
void each_product(const TapGrid& taps, const test::Image<float>& image, Point at,
                  const Visit& visit) {
    for (int j = 0; j < taps.height(); ++j) {
        for (int i = 0; i < taps.width(); ++i)
            visit(double{taps.at(i - taps.half().x, j - taps.half().y)},
                  double{image(at.x + i, at.y + j)});
    }
}

}  // namespace phasorblur::detail
