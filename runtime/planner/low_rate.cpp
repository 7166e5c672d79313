#include "planner/low_rate.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "contract/pipelines.hpp"

namespace phasorblur::detail {
namespace {

/// Shortest first. Longer windows allow a lower rate, and are needed for the flattest kernels.
using Windows = std::array<Window, 2>;
constexpr Windows any_windows = {{short_window, {8, 0.8, 8.5}}};
/// A slightly narrower passband mostly allows a lower rate. But at a few radii it needs a higher
/// one, and so more memory.
constexpr Windows quick_windows = {{{4, 0.3, 7.4}, any_windows[1]}};
constexpr Windows non_negative_windows = {{short_window, {6, 0.3, 12}}};

/// A window, and the rung of the ratio along the kernel's longer direction.
struct Candidate {
    Window window;
    int rung;
};

class RateSearch {
public:
    explicit RateSearch(const Request& request)
        : request_(request),
          kernel_(request.kernel),
          longer_(request.longer_radius()),
          half_(half_of(kernel_, longer_)) {}

    /// Chooses the window and the rate from the kernel's cross-section, and then checks the whole
    /// kernel, raising the rate if it fails.
    [[nodiscard]] std::optional<Fit> run(double to_beat) const {
        std::optional<Candidate> best;
        const Windows& windows = kernel_.non_negative() ? non_negative_windows
                                 : request_.low_memory  ? any_windows
                                                        : quick_windows;
        for (const Window& window : windows) {
            // A lower rate is always cheaper, so the rungs that could win are those from here up.
            const double bar = best ? cost(*best) : to_beat;
            Range rungs{best ? best->rung : lowest_rung(),
                        Ratio::highest_rung_within(half_ / shortest_half) + 1};
            while (rungs.size() > 0 && cost({window, static_cast<int>(rungs.begin)}) >= bar)
                ++rungs.begin;
            // Start the bisection where it is likeliest to end. With a cheap plan to beat, even the
            // first rung usually fails. The largest kernels usually pass at the top one.
            const bool likely_to_fail = best || half_ < cheap_half;
            const Index first_try = likely_to_fail                ? rungs.begin
                                    : rungs.end > Ratio::top_rung ? Ratio::top_rung
                                                                  : (rungs.begin + rungs.end) / 2;
            if (const auto rung = highest_that_holds(window, rungs, first_try))
                best = {window, *rung};
        }
        for (; best && best->rung >= lowest_rung() && cost(*best) < to_beat; --best->rung) {
            const Sampling across = sampling(request_.radius_x, *best);
            if (auto fit = Fit::of(kernel_, across, sampling(request_.radius_y, *best))) return fit;
        }
        return std::nullopt;
    }

private:
    /// No kernel keeps its shape in fewer taps than this.
    static constexpr double shortest_half = 10;
    /// Under this half-width, full rate costs about as little.
    static constexpr double cheap_half = 48;

    [[nodiscard]] int lowest_rung() const {
        return std::max(1, Ratio::highest_rung_within(half_ / longest_half));
    }

    /// The shorter direction keeps at least as many samples to its radius as the longer.
    [[nodiscard]] Sampling sampling(double radius, Candidate candidate) const {
        const double ratio = Ratio::at(candidate.rung).value() * (radius / longer_);
        return {radius, Ratio::at(Ratio::highest_rung_within(ratio)), candidate.window};
    }

    [[nodiscard]] double cost(Candidate candidate) const {
        const Sampling across = sampling(request_.radius_x, candidate);
        const Sampling down = sampling(request_.radius_y, candidate);
        return cost_at_low_rate(
            estimate_phasors(request_, half_of(kernel_, across), half_of(kernel_, down)).cost,
            across.ratio.value(), down.ratio.value(), candidate.window.taps);
    }

    /// By bisection, starting at `rung`.
    [[nodiscard]] std::optional<int> highest_that_holds(Window window, Range rungs,
                                                        Index rung) const {
        std::optional<int> highest;
        for (; rungs.size() > 0; rung = (rungs.begin + rungs.end) / 2) {
            if (Fit::section_holds(kernel_, {longer_, Ratio::at(static_cast<int>(rung)), window})) {
                highest = rung;
                rungs.begin = rung + 1;
            } else {
                rungs.end = rung;
            }
        }
        return highest;
    }

    const Request& request_;
    const Kernel& kernel_;
    double longer_;
    double half_;  // along the longer direction
};

}  // namespace

std::optional<Fit> fit_at_low_rate(const Request& request, double to_beat) {
    return RateSearch(request).run(to_beat);
}

double cost_at_low_rate(double passes, double across, double down, int taps) {
    constexpr int block = 16;    // outputs that share their inputs in a horizontal resampler
    constexpr int traffic = 24;  // the extra trips through the cache
    const double vertical = 2 * (taps + low_band_rows / down);
    const double horizontal = (block + taps) + (block / across + taps);
    return passes / (across * down) + (vertical + (horizontal + traffic) / down);
}

}  // namespace phasorblur::detail
