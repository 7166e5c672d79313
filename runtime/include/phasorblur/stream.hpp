#pragma once

#include <memory>

#include "phasorblur/export.hpp"
#include "phasorblur/image.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur {

/// Blurs an image from top to bottom in Plan::bytes() of memory, taking and giving any number of
/// rows a call. Until done(), it always wants rows or has some ready. Only the constructor
/// allocates or starts threads. One thread may use a stream at a time.
///
/// A call that throws fails the stream: push(), finish() and pull() then throw the same error until
/// reset().
class PHASORBLUR_API Stream {
public:
    explicit Stream(const Plan& plan);
    Stream(Stream&& other) noexcept;
    Stream& operator=(Stream&& other) noexcept;
    Stream(const Stream&) = delete;
    Stream& operator=(const Stream&) = delete;
    ~Stream();

    /// Takes the next rows, as many as there is room for, and returns how many. They are copied.
    [[nodiscard]] int push(ConstView rows);
    /// Says that the input has ended. Needed only where the height was unknown.
    void finish();
    /// Writes the next rows of the result, as many as are ready and fit, and returns how many.
    [[nodiscard]] int pull(View rows);

    /// How many rows push() would take now.
    [[nodiscard]] int rows_wanted() const;
    /// How many rows pull() would give now.
    [[nodiscard]] int rows_ready() const;
    /// Whether the last row has been pulled.
    [[nodiscard]] bool done() const;
    /// Covers the rows pushed so far.
    [[nodiscard]] Report report() const;

    /// Starts a new image with the same plan.
    void reset();

private:
    class State;
    std::unique_ptr<State> state_;
};

}  // namespace phasorblur
