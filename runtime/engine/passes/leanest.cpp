// For a grid of taps under a tight memory limit: whichever spectral or Fourier passes hold the
// least.
#include <algorithm>
#include <utility>

#include "engine/passes/row_transforms.hpp"
#include "engine/passes/spectra.hpp"

namespace phasorblur::detail {
namespace {

/// A transform must make this share of what goes into it, unless the plane is smaller. That bounds
/// the time that is given for memory.
constexpr double least_yield = 1.0 / 16;

/// Estimates the floats of the tables and rings that depend on the choice.
class Holdings {
public:
    Holdings(const TapGrid& taps, const PassSetting& setting) : taps_(taps), setting_(setting) {}

    [[nodiscard]] double spectral(Segments segments) const {
        const bool even = taps_.even_across();
        const double rows = taps_.height() + band_rows();
        const double tables = taps_.height() * (even ? 1.0 : 2.0) * taps_.channels() *
                              (segments.length() + (setting_.wide_range ? taps_.width() / 2 : 0));
        const double spectra = 2.0 * blocks(segments) * segments.length() * rows;
        const double scratch = 2.0 * segments.length() * band_rows();
        const double source = source_floats(segments, setting_.wide_range ? taps_.height() : 2);
        return (setting_.holds_tables ? tables : 0) + scratch +
               (spectra + source) * setting_.channels;
    }

    [[nodiscard]] double fourier(Patches patches) const {
        const double patch = 2.0 * patches.across.length() * (patches.height + most_spectral_rows);
        const double results = 1.0 * round_up(setting_.width, granule) *
                               std::min(patches.most_batch_rows, setting_.height);
        const double source =
            source_floats(patches.across, taps_.height() + patches.most_batch_rows);
        return patch * (1 + (setting_.holds_tables ? taps_.channels() : 0)) +
               (source + results) * setting_.channels;
    }

private:
    /// Only a decimator's ring has no limit on its rows.
    [[nodiscard]] int band_rows() const {
        return setting_.most_input_rows > setting_.height ? low_band_rows
                                                          : setting_.pipelines.filter_rows;
    }
    [[nodiscard]] double blocks(Segments segments) const {
        return static_cast<double>(ceil_divide(setting_.width, 2 * Index{segments.step}));
    }
    [[nodiscard]] double source_floats(Segments segments, int rows) const {
        const double read = 2 * blocks(segments) * segments.step + taps_.width() + mending_overrun;
        const double written = setting_.width + taps_.width() + granule;
        return std::max(read, written) * std::min(rows, setting_.most_input_rows);
    }

    const TapGrid& taps_;
    const PassSetting& setting_;
};

}  // namespace

Boxed<Passes> make_leanest_passes(Taps taps, const PassSetting& setting) {
    const TapGrid grid = grid_of(std::move(taps));
    const Holdings holdings(grid, setting);
    const bool spectral_can = spectral_method.cost({0, grid.half().x, grid.half().y}) != HUGE_VAL;
    const int overlap = 2 * std::max(grid.half().y, 1);

    Patches best;  // with no height for the spectral passes
    double least = HUGE_VAL;
    const auto consider = [&](Patches patches, double floats) {
        if (floats < std::exchange(least, std::min(least, floats))) best = patches;
    };
    for (std::size_t i = 0; i < transform_lengths.size(); ++i) {
        const Segments across{static_cast<int>(i), transform_lengths[i] - 2 * grid.half().x};
        if (across.step < std::min(least_yield * across.length(), setting.width / 2.0)) continue;
        if (spectral_can) consider({across}, holdings.spectral(across));
        Patches::each_height([&](int radix, int height) {
            const int batch =
                std::min(static_cast<int>(std::ceil(least_yield * height)), setting.height);
            const Patches patches{across, radix, height, batch};
            if (overlap + batch <= height) consider(patches, holdings.fourier(patches));
        });
    }
    return best.height == 0 ? make_spectral_passes_for(grid, best.across, setting)
                            : make_fourier_passes_for(grid, best, setting);
}

}  // namespace phasorblur::detail
