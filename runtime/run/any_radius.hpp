// How a stream takes a new radius without leaving its memory.
//
// A plan that allows it has `options`, `thrift`, `bounds`, the `frame` for its own radius,
// frame_at(radius, thrift), work_bytes(frame) and a `margin_divisor` for those bytes. A frame keeps
// its tables in Vectors, and has reach(spare_samples).
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "base/arena.hpp"
#include "base/heap.hpp"
#include "machine/choices.hpp"
#include "run/reach.hpp"

namespace phasorblur::detail {

/// What holds at every radius up to Options::max_radius, or else at the one radius.
///
/// Memory and delay rise and fall with the radius as the planner changes its mind, so radii are
/// surveyed closely, and a margin is added to the most that any of them needs. Planning is
/// repeatable, so those radii are sure to fit. Any other that does not is planned more leanly, and
/// if that fails too the nearest stands in.
struct Bounds {
    template <typename AnyPlan>
    static Bounds of(const AnyPlan& plan);

    [[nodiscard]] double nearest(double radius) const;

    std::vector<double> radii;  ///< Those surveyed, largest first. None if the radius is fixed.
    std::size_t bytes = 0;      ///< For a frame's plan, and after that its strips.
    std::size_t table_bytes =
        0;  ///< The most of those that the plan may take. Planning has the rest.
    Reach reach;

private:
    static std::vector<double> radii_up_to(double largest);
    template <typename AnyPlan>
    void survey(const AnyPlan& plan, std::size_t room);
};

/// The frame's plan at a stream's present radius, and the memory in which it runs.
template <typename AnyPlan>
class AnyRadius {
public:
    using Frame = decltype(AnyPlan::frame);

    AnyRadius(Arena& arena, const AnyPlan& plan)
        : plan_(&plan),
          block_(arena.take<std::byte>(plan.bounds.bytes)),
          tables_(block_, plan.bounds.table_bytes),
          radius_(plan.options.radius) {}

    [[nodiscard]] const Frame& frame() const { return own_frame_ ? *own_frame_ : plan_->frame; }
    [[nodiscard]] Arena work() const { return Arena(block_ + Arena::whole_lines(tables_.used())); }
    [[nodiscard]] double radius() const { return radius_; }

    /// Any that the plan's bounds cover. It spoils the work, even if it throws.
    void set_radius(double radius) {
        if (radius == radius_) return;
        for (const Thrift thrift : thrifts) {
            if (thrift >= plan_->thrift && adopt(radius, thrift)) return;
        }
        if (!adopt(plan_->bounds.nearest(radius), plan_->thrift)) throw std::bad_alloc();
    }

private:
    /// Plans where the strips were, and keeps the result if it is within the bounds.
    bool adopt(double radius, Thrift thrift) try {
        const Bounds& bounds = plan_->bounds;
        Heap scratch(block_ + bounds.table_bytes, bounds.bytes - bounds.table_bytes);
        const Heap::Scope planning(scratch);
        const Frame frame = plan_->frame_at(radius, thrift);
        const std::size_t tables = Arena::whole_lines(scratch.used());
        if (tables > bounds.table_bytes || tables + plan_->work_bytes(frame) > bounds.bytes ||
            !bounds.reach.covers(frame.reach()))
            return false;

        const Heap::Scope keeping(tables_);
        own_frame_.emplace(frame);
        radius_ = radius;
        return true;
    } catch (const std::bad_alloc&) {
        return false;
    }

    const AnyPlan* plan_;
    std::byte* block_;
    Heap tables_;
    double radius_;
    std::optional<Frame> own_frame_;  // once the radius has changed
};

template <typename AnyPlan>
Bounds Bounds::of(const AnyPlan& plan) {
    Bounds bounds{{}, plan.work_bytes(plan.frame), 0, plan.frame.reach()};
    if (plan.options.max_radius == 0) return bounds;

    bounds.radii = radii_up_to(plan.options.max_radius);
    constexpr std::size_t ample = std::size_t{1} << 30;
    for (std::size_t bytes = std::size_t{1} << 20;; bytes *= 4) {
        try {
            bounds.survey(plan, bytes);
            return bounds;
        } catch (const std::bad_alloc&) {
            if (bytes == ample) throw;
        }
    }
}

/// Throws std::bad_alloc unless planning fits in `room`.
template <typename AnyPlan>
void Bounds::survey(const AnyPlan& plan, std::size_t room) {
    // Between two surveyed radii the planner may take a longer window and a lower rate. With the
    // built-in kernels, that reaches at most 7 low-rate samples further.
    constexpr int samples_between_radii = 8;
    const Block block = allocate(room);
    std::size_t planning = 0;
    for (const double radius : radii) {
        Heap heap(block.get(), room);
        const Heap::Scope scope(heap);
        const auto frame = plan.frame_at(radius, plan.thrift);
        const std::size_t tables = Arena::whole_lines(heap.used());
        const std::size_t all = tables + plan.work_bytes(frame);
        bytes = std::max(bytes, all + all / AnyPlan::margin_divisor);
        table_bytes = std::max(table_bytes, tables);
        planning = std::max(planning, heap.peak());
        reach = hull(reach, frame.reach(samples_between_radii));
    }
    const std::size_t quarters = plan.thrift <= Thrift::lean ? 8 : 5;
    table_bytes = Arena::whole_lines(table_bytes / 4 * quarters);
    bytes = std::max(bytes, table_bytes + planning / 4 * quarters);
}

}  // namespace phasorblur::detail
