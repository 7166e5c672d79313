// The strips of a whole image side by side, kept in step.
#pragma once

#include "engine/scheme.hpp"
#include "engine/strip.hpp"
#include "engine/workers.hpp"

namespace phasorblur::detail {

/// It lives wholly in an arena, and needs no destroying. Rows are counted in the image's own.
class Strips {
public:
    Strips(Arena& arena, const Scheme& scheme);
    static std::size_t bytes(const Scheme& scheme);

    /// Will make the whole image.
    void start();
    /// The image ends at the rows pushed so far, of which there is at least one.
    void cut_short(Workers& workers);

    [[nodiscard]] Index rows_taken() const { return main().next_input(); }
    [[nodiscard]] int rows_wanted() const;
    /// Takes the first `count` of `rows`: at least one, and at most rows_wanted().
    void push(ConstView rows, int count, Workers& workers);

    [[nodiscard]] int rows_ready() const;
    /// Fills the first `count` of `rows`: at least one, and at most rows_ready().
    void pull(View rows, int count, Workers& workers);
    [[nodiscard]] bool done() const { return main().done(); }

    [[nodiscard]] std::int64_t non_finite_samples() const;

private:
    [[nodiscard]] const Strip& main() const { return strips_[0]; }
    /// Null unless chroma has strips of its own.
    [[nodiscard]] const Strip* chroma() const {
        return count_ > first_chroma_ ? strips_ + first_chroma_ : nullptr;
    }
    template <typename Job>
    void each(Workers& workers, bool threaded, const Job& job);

    Index height_;
    int first_chroma_;
    int count_;
    Strip* strips_;
};

}  // namespace phasorblur::detail
