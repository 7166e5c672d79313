// What a stream runs. The stream itself checks calls, remembers a failure, and owns the memory and
// the threads.
#pragma once

#include <cstdint>
#include <optional>

#include "base/arena.hpp"
#include "base/range.hpp"
#include "base/workers.hpp"
#include "pixels/effects.hpp"

namespace phasorblur::detail {

enum class Input { image, map, matte };

/// Turns rows of its inputs into rows of the result, in order. It lives wholly in an arena. Until
/// it is done it always wants rows or has some ready, and it has read a row before it writes that
/// row.
class RowFilter {
public:
    virtual ~RowFilter() = default;

    /// Begins an image.
    virtual void start() = 0;
    /// The image, whose height was unknown, ends at the rows taken. There is at least one.
    virtual void cut_short(Workers& /*workers*/) {}

    [[nodiscard]] virtual Index rows_taken(Input input) const = 0;
    [[nodiscard]] virtual int rows_wanted(Input input) const = 0;
    /// Takes the first `count` of `rows`: at least one, and at most rows_wanted(). The rest are
    /// expected next, and may be prefetched.
    virtual void push(Input input, ConstView rows, int count, Workers& workers) = 0;

    [[nodiscard]] virtual int rows_ready() const = 0;
    /// Fills the first `count` of `rows`, likewise.
    virtual void pull(View rows, int count, Workers& workers) = 0;
    [[nodiscard]] virtual bool done() const = 0;
};

/// The one that blurs.
class Executor : public RowFilter {
public:
    [[nodiscard]] virtual Report report() const = 0;

    /// The current radius. In depth of field it is the largest.
    [[nodiscard]] virtual double radius() const = 0;
    /// At that radius.
    [[nodiscard]] virtual int delay_rows() const = 0;
    /// As Options::radius, and no more than max_radius. Even if it throws, start() must follow.
    virtual void set_radius(double radius) = 0;
    /// As in Stream, for a plan that is on a GPU. start() must follow.
    virtual void run_on_device(const DeviceView& /*input*/, const DeviceView& /*output*/,
                               void* /*queue*/) {}

    Effects effects;
};

/// What every kind of plan can say of itself, and how a stream runs it.
struct Executable {
    Executable(Layout image, Options own_options)
        : layout(std::move(image)), options(std::move(own_options)) {}
    virtual ~Executable() = default;

    /// Null if the arena only counts. The executor refers to this plan, and is yet to be started.
    virtual Executor* lay_out(Arena& arena) const = 0;
    /// How many threads it can keep busy.
    [[nodiscard]] virtual int workers() const = 0;

    /// That any of its streams blurs by. A point spread function counts as its reach.
    [[nodiscard]] virtual double largest_radius() const = 0;

    /// These are as in Plan.
    [[nodiscard]] virtual Point halo() const = 0;
    [[nodiscard]] virtual int delay_rows() const = 0;
    [[nodiscard]] virtual double expected_error() const = 0;
    [[nodiscard]] virtual const char* isa() const = 0;

    Layout layout;
    Options options;                ///< Its `threads` is not 0.
    std::optional<Point> map_size;  ///< If it has these inputs.
    std::optional<Point> matte_size;
};

/// Replaces a `threads` of 0 with the current number of processors, which may change later.
inline Options with_threads_settled(Options options) {
    if (options.threads == 0) options.threads = available_processors();
    return options;
}

}  // namespace phasorblur::detail
