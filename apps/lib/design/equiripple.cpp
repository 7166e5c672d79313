// The global search. It adds one component at a time, because the best design of each size is
// nearly always a good starting point for the next. Random restarts catch the exceptions.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <random>
#include <utility>

#include "methods.hpp"
#include "refine.hpp"

namespace phasorblur::design {
namespace {

constexpr int guesses_on_the_way = 4;
constexpr int guesses_at_the_end = 16;

/// Makes starting values for the envelopes and phasors.
class Guesser {
public:
    Guesser(const Target& target, std::uint32_t seed) : unit_(1 / target.area()), random_(seed) {}

    /// Evenly spaced phasors under similar envelopes, as in a Fourier series.
    Components harmonic(int count) {
        const double spacing = uniform(3, 7) * unit_;
        const double envelope = uniform(2, 2 + 1.2 * count) * unit_;
        Components guess;
        for (int k = 0; k < count; ++k) {
            guess.push_back({envelope * uniform(0.8, 1.2), spacing * (k + uniform(0.2, 0.8))});
        }
        return guess;
    }

    /// A good design's exponents lie on an arc in the complex plane. This resamples the arc with
    /// one more component, and enlarges it to suit.
    static Components stretched(Components design) {
        for (Component& c : design) c.phasor = std::abs(c.phasor);
        std::sort(design.begin(), design.end(),
                  [](const Component& a, const Component& b) { return a.phasor < b.phasor; });
        const auto count = static_cast<double>(design.size());
        const double growth = std::pow((count + 1) / count, 0.8);
        Components guess;
        for (std::size_t k = 0; k <= design.size(); ++k) {
            const double position = static_cast<double>(k) * (count - 1) / count;
            const std::size_t below =
                std::min(static_cast<std::size_t>(position), design.size() - 2);
            const double fraction = position - static_cast<double>(below);
            const Component& a = design[below];
            const Component& b = design[below + 1];
            const double phasor = a.phasor + fraction * (b.phasor - a.phasor);
            guess.push_back({(a.envelope + fraction * (b.envelope - a.envelope)) * growth,
                             phasor * (k == 0 ? 1 : (count + 1) / count)});
        }
        return guess;
    }

    /// The design plus one random component.
    Components extended(Components design) {
        double fastest = 0;
        for (const Component& c : design) fastest = std::max(fastest, std::abs(c.phasor));
        design.push_back({std::exp(uniform(0.5, 4)) * unit_, uniform(0, fastest + 8 * unit_)});
        return design;
    }

    /// The design with one of its components replaced by a random one.
    Components perturbed(Components design) {
        design.erase(design.begin() + static_cast<std::ptrdiff_t>(random_() % design.size()));
        return extended(std::move(design));
    }

private:
    /// The standard's distributions give different numbers in each library, but its engines do not.
    double uniform(double low, double high) {
        return low + (high - low) * std::ldexp(static_cast<double>(random_()), -32);
    }

    double unit_;
    std::mt19937 random_;
};

class Search {
public:
    Search(const Target& target, const Request& request)
        : request_(request),
          goal_{target, request.non_negative, [this] { return keep_going(); }},
          guesser_(target, request.seed),
          lifting_(request.non_negative ? 1 : 0) {
        for (int count = 1 + lifting_; count <= request.components; ++count) {
            work_ += guesses_for(count) * cost_of(count);
        }
        work_ += guesses_at_the_end * cost_of(request.components) / 2;  // The final polish.
    }

    Candidate run() {
        Candidate best;
        Candidate last;
        for (int count = 1 + lifting_; count <= request_.components && !stopped_; ++count) {
            last = best_draft(count, last);
            // Polishing gains only a few per cent, so it is tried once a draft is that close.
            if (request_.ripple && last.ripple <= 1.1 * *request_.ripple) {
                last = polish(goal_, last);
                if (is_enough(goal_.target, last, request_)) return last;
            }
            // A component that gains nothing would only slow the blur down.
            if (last.ripple < 0.995 * best.ripple) best = last;
            if (is_enough(goal_.target, best, request_)) return best;
        }
        return polish(goal_, best);
    }

private:
    [[nodiscard]] int guesses_for(int count) const {
        return count == request_.components ? guesses_at_the_end : guesses_on_the_way;
    }

    static double cost_of(int count) { return count * count; }

    bool keep_going() {
        if (!stopped_ && request_.progress) stopped_ = !request_.progress(done_ / work_);
        return !stopped_;
    }

    /// The components that are free to move.
    [[nodiscard]] Components phasors_of(const Candidate& design) const {
        if (design.components.empty()) return {};
        return {design.components.begin() + lifting_, design.components.end()};
    }

    Components guess(int attempt, int count, const Components& smaller, const Components& best) {
        if (attempt == 0 && smaller.size() >= 2) return Guesser::stretched(smaller);
        if (attempt % 3 == 1 && !smaller.empty()) return guesser_.extended(smaller);
        if (attempt % 3 == 0 && !best.empty()) return guesser_.perturbed(best);
        return guesser_.harmonic(count - lifting_);
    }

    Candidate best_draft(int count, const Candidate& smaller) {
        Candidate best;
        for (int attempt = 0; attempt < guesses_for(count) && !stopped_; ++attempt) {
            Components start = guess(attempt, count, phasors_of(smaller), phasors_of(best));
            start.insert(start.begin(), lifting_, Component());
            Candidate next = draft(goal_, std::move(start));
            if (next.ripple < best.ripple) best = std::move(next);
            done_ += cost_of(count);
            if (best.ripple < min_ripple / 2) break;
        }
        return best;
    }

    const Request& request_;
    Goal goal_;
    Guesser guesser_;
    /// 1 if the first component is the Gaussian that keeps the profile above 0, or else 0.
    int lifting_;
    double work_ = 0;
    double done_ = 0;
    bool stopped_ = false;
};

}  // namespace

Candidate search_equiripple(const Target& target, const Request& request) {
    return Search(target, request).run();
}

}  // namespace phasorblur::design
