// The one stream, behind Stream and FocusStream. It checks calls, remembers a failure, and owns the
// memory and the threads; an executor does the work.
#pragma once

#include <exception>
#include <memory>

#include "pixels/faint_floats.hpp"
#include "run/lookahead.hpp"

namespace phasorblur::detail {

/// It lies at the start of its own memory. The calls are those of Stream.
class StreamState {
public:
    /// All that a stream takes, in memory of any alignment.
    static std::size_t bytes(const Executable& plan);
    /// In the caller's `memory`, which has those bytes; or, if that is null, in its own.
    static StreamState* make(std::shared_ptr<const Executable> plan, void* memory,
                             const Pool& pool);

    void reset();
    int push(Input input, ConstView rows);
    void finish();
    int pull(View rows);
    /// A map or a matte that the plan lacks is empty.
    Report run(ConstView image, ConstView map, ConstView matte, View output);

    [[nodiscard]] int rows_wanted(Input input) const;
    [[nodiscard]] int rows_ready() const { return rows_->rows_ready(); }
    [[nodiscard]] bool done() const { return empty_ || rows_->done(); }
    [[nodiscard]] Report report() const {
        return {executor_->report().non_finite_samples, faint_.found()};
    }
    [[nodiscard]] const Executable& plan() const { return *plan_; }
    [[nodiscard]] Executor& executor() const { return *executor_; }

    /// Calls apply() between images, and starts a new one even if that throws.
    template <typename Apply>
    void change(const char* action, const Apply& apply) {
        check_between_images(action);
        try {
            apply();
        } catch (...) {
            reset();
            throw;
        }
        reset();
    }

private:
    /// Throws Error if an image is under way, or the stream has failed.
    void check_between_images(const char* action) const;

    friend struct EndStream;
    StreamState(std::shared_ptr<const Executable> plan, Arena& arena, const Pool& pool);
    ~StreamState() { executor_->~Executor(); }

    template <typename Call>
    auto latched(const Call& call);
    /// Throws Error if the plan has no matte.
    [[nodiscard]] Point matte_size() const;
    int take(Input input, ConstView rows);
    int give(View rows);

    AlignedMemory own_memory_;
    std::shared_ptr<const Executable> plan_;
    Workers workers_;
    Executor* executor_;
    RowFilter* rows_;     // the executor, or what looks at its rows before it
    bool empty_ = false;  // the input ended with no rows
    FaintFloats faint_;
    std::exception_ptr failure_;
};

}  // namespace phasorblur::detail
