#include "schedules/gpu.hpp"

#include "contract/device_pipelines.hpp"
#include "schedules/cpu.hpp"

namespace phasorblur::schedules::gpu {
namespace {

// A warp across, and 128 threads in all: the most that Vulkan promises.
constexpr int threads_across = detail::device_tile_width;
constexpr int threads_down = 4;

class Workarounds : public Halide::Internal::IRMutator {
    using IRMutator::visit;

    /// A condition worked out before the launch would be passed as a bool, which Vulkan forbids.
    Halide::Internal::Stmt visit(const Halide::Internal::LetStmt* let) override {
        if (!let->value.type().is_bool() || !is_pure(let->value)) return IRMutator::visit(let);
        return mutate(substitute(let->name, let->value, let->body));
    }

    /// The barrier between reading shared memory and overwriting it lacks a fence.
    Halide::Expr visit(const Halide::Internal::Call* call) override {
        using Halide::Internal::Call;
        if (!call->is_intrinsic(Call::gpu_thread_barrier) || !is_const_zero(call->args[0]))
            return IRMutator::visit(call);
        constexpr int shared_fence = Halide::Internal::CodeGen_GPU_Dev::MemoryFenceType::Shared;
        return Call::make(call->type, Call::gpu_thread_barrier, {shared_fence}, Call::Intrinsic);
    }
};

}  // namespace

void work_around_halide_bugs(Halide::Pipeline pipeline) {
    pipeline.add_custom_lowering_pass(new Workarounds);
}

void schedule_passes(Passes s) {
    using Halide::MemoryType;
    using Halide::TailStrategy;
    const Halide::Var group_x("group_x");
    const Halide::Var group_y("group_y");
    const Halide::Var thread("thread");
    const Halide::Var iteration("iteration");

    // Each thread owns a column of outputs, which share every weight and most of their inputs.
    constexpr int outputs = detail::device_tile_height / threads_down;
    s.sums
        .tile(x, y, group_x, group_y, x, y, detail::device_tile_width, detail::device_tile_height,
              TailStrategy::RoundUp)
        .split(y, thread, y, outputs)
        .reorder(y, x, thread, group_x, group_y, c)
        .gpu_blocks(group_x, group_y, c)
        .gpu_threads(x, thread);
    s.total.compute_at(s.sums, group_x).store_in(MemoryType::GPUShared);
    s.total.split(y, thread, y, outputs).reorder(y, x, thread).gpu_threads(x, thread);
    s.total.update()
        .split(y, thread, y, outputs)
        .reorder(y, x, thread, s.chunk, s.each_term)
        .gpu_threads(x, thread)
        .unroll(y);
    s.column_sum.compute_at(s.total, x).store_in(MemoryType::Register).unroll(y);
    s.column_sum.update().reorder(y, s.tap).unroll(y);

    // One term of the tile and its vertical margin lives in shared memory, never in the device's
    // own. A thread filters a few rows at once, a warp reading each in one piece.
    constexpr int rows = 4;
    s.term.compute_at(s.total, s.chunk)
        .store_in(MemoryType::GPUShared)
        .bound_storage(y, detail::device_tile_height + detail::device_chunk_taps)
        .split(y, iteration, y, rows * threads_down, TailStrategy::RoundUp)
        .split(y, thread, y, rows)
        .reorder(y, iteration, x, thread)
        .gpu_threads(x, thread)
        .unroll(y);
    s.row_sum.compute_at(s.term, iteration).store_in(MemoryType::Register).unroll(y);
    s.row_sum.update().reorder(y, s.distance).unroll(y);
}

void schedule_pointwise(Halide::Func output, const Halide::RDom& points) {
    const Halide::RVar group_x("group_x");
    const Halide::RVar group_y("group_y");
    const Halide::RVar thread_x("thread_x");
    const Halide::RVar thread_y("thread_y");
    // Halide cannot always prove that the points are independent.
    for (Halide::Internal::Dim& dim : output.function().update(0).schedule().dims()) {
        if (dim.is_rvar()) dim.dim_type = Halide::Internal::DimType::PureRVar;
    }
    Halide::Stage update = output.update();
    update
        .gpu_tile(points.x, points.y, group_x, group_y, thread_x, thread_y, threads_across,
                  threads_down, Halide::TailStrategy::GuardWithIf)
        .never_partition_all();
    if (points.dimensions() > 2) update.gpu_blocks(points.z);
}

}  // namespace phasorblur::schedules::gpu
