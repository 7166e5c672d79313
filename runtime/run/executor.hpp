// What a stream runs. The stream itself checks calls, remembers a failure, and owns the memory and
// the threads.
#pragma once

#include <cstdint>
#include <optional>

#include "base/arena.hpp"
#include "base/range.hpp"
#include "base/workers.hpp"
#include "pixels/conversion.hpp"

namespace phasorblur::detail {

enum class Input { image, map, matte };

/// Turns rows of its inputs into rows of the result, in order. It lives wholly in an arena. Until
/// it is done it always wants rows or has some ready, and it has read a row before it writes that
/// row.
class Executor {
public:
    virtual ~Executor() = default;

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

    [[nodiscard]] virtual Report report() const = 0;
};

/// A plan, as a stream sees it.
struct Executable {
    Executable(Layout image, std::optional<Point> map) : layout(std::move(image)), map_size(map) {}
    virtual ~Executable() = default;

    /// Null if the arena only counts. The executor refers to this plan, and is yet to be started.
    virtual Executor* lay_out(Arena& arena) const = 0;
    /// How many threads it can keep busy.
    [[nodiscard]] virtual int workers() const = 0;

    Layout layout;
    std::optional<Point> map_size;  ///< If it has these inputs.
    std::optional<Point> matte_size;
};

/// With the threads that 0 stands for now, since the processors on offer may change.
inline Options with_threads_settled(Options options) {
    if (options.threads == 0) options.threads = available_processors();
    return options;
}

}  // namespace phasorblur::detail
