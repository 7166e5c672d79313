// What all generators share.
#pragma once

#include <Halide.h>

#include "contract/pipelines.hpp"
#include "generators/library.hpp"
#include "schedules/automatic.hpp"
#include "schedules/cpu.hpp"
#include "schedules/parameters.hpp"
#include "schedules/prefetch.hpp"

namespace phasorblur::generators {

using Halide::Expr;
using Halide::Func;
using Halide::RDom;
using Halide::reinterpret;
using Halide::Var;
using schedules::c;
using schedules::x;
using schedules::y;

/// Floats indexed (column, slot, channel).
using Planes = Halide::Buffer<float, 3>;
using List = Halide::Buffer<int32_t, 1>;
/// The caller's pixels that a later stage will use. They are only prefetched, never read, so their
/// strides are in bytes and their extents are ignored.
using Upcoming = Halide::Buffer<uint8_t, 3>;

struct Estimate {
    Halide::OutputImageParam buffer;
    std::vector<int> extents;
};
inline constexpr int typical_width = 1920;
inline constexpr int typical_rows = 8;

/// A generator that is given the text of a schedule's parameter file.
template <typename Derived>
class Scheduled : public Halide::Generator<Derived> {
public:
    Halide::GeneratorParam<std::string> parameter_text{"parameters", ""};

protected:
    [[nodiscard]] schedules::Parameters parameters() const {
        return schedules::Parameters::parse(parameter_text);
    }

    /// `value`, which also prefetches (x, y, c) of `rows` if the schedule is manual.
    [[nodiscard]] Expr fetching(Halide::ImageParam rows, const Expr& value,
                                schedules::Scheduler scheduler) const {
        if (parameters().prefetch_rows == 0 || scheduler != schedules::Scheduler::manual)
            return value;
        rows.dim(0).set_stride(Expr());
        const Expr bytes =
            x * rows.dim(0).stride() + y * rows.dim(1).stride() + c * rows.dim(2).stride();
        return schedules::prefetching(value, schedules::address_in(rows, bytes), 0);
    }

    /// `value`, which also prefetches this sample of a row.
    [[nodiscard]] Expr fetching(Halide::ImageParam rows, const Expr& value, const Expr& sample,
                                const Expr& row) const {
        if (parameters().prefetch_rows == 0) return value;
        rows.dim(0).set_stride(Expr());
        const Expr bytes = sample * rows.dim(0).stride() + row * rows.dim(1).stride();
        return schedules::prefetching(value, schedules::address_in(rows, bytes), 0);
    }

    /// Runs `manual`, or else an autoscheduler on buffers of these typical extents.
    template <typename Manual>
    void schedule_with(schedules::Scheduler scheduler, const Manual& manual, const Func& output,
                       const std::vector<Estimate>& estimates) const {
        if (scheduler == schedules::Scheduler::manual) return manual();
        for (Estimate estimate : estimates) {
            for (int i = 0; i < estimate.buffer.dimensions(); ++i)
                estimate.buffer.dim(i).set_estimate(0, estimate.extents[i]);
        }
        schedules::schedule_automatically(output, scheduler, this->get_target());
    }
};

/// Each file of CPU generators has one, which adds its pipelines to the runtime's table.
struct Listing {
    using Fill = void (*)(Library& table, const schedules::Parameters& parameters);
    /// `stage` is the one whose parameters they follow, as schedules/parameters.cpp names it, or
    /// else "untuned".
    Listing(const char* stage, Fill fill) { all().emplace_back(stage, fill); }

    static std::vector<std::pair<std::string, Fill>>& all() {
        static std::vector<std::pair<std::string, Fill>> listings;
        return listings;
    }
};

/// Promises Halide that an index read from a table lies within a buffer's dimension.
inline Expr within(const Expr& index, const Halide::Internal::Dimension& dimension) {
    return unsafe_promise_clamped(index, dimension.min(), dimension.max());
}

/// Extends a curve on [0, 1] to all values: as an odd function, with a slope of 1 beyond 1. Y'CbCr
/// can lie outside the RGB cube, and the extended curve is invertible there too.
template <typename Curve>
Expr extended(const Expr& value, Curve curve) {
    const Expr inside = min(abs(value), 1.0F);
    const Expr size = curve(inside) * max(abs(value), 1.0F);
    const Expr sign =
        reinterpret<uint32_t>(value) & Halide::Internal::make_const(Halide::UInt(32), 1U << 31);
    return reinterpret<float>(reinterpret<uint32_t>(size) ^ sign);
}

/// Declares that a buffer starts at 0 in every dimension.
template <typename Buffer>
void start_at_zero(Buffer& buffer) {
    for (int i = 0; i < buffer.dimensions(); ++i) buffer.dim(i).set_min(0);
}

/// Declares that a slot is the offset of its row, which saves the inner loops a multiplication.
template <typename Buffer>
void slotted(Buffer& planes) {
    planes.dim(1).set_min(0).set_stride(1);
}

/// Declares that planes start at 0 and are a whole number of granules wide.
template <typename Buffer>
void whole_granules(Buffer& planes) {
    start_at_zero(planes);
    planes.dim(0).set_extent(planes.dim(0).extent() / detail::granule * detail::granule);
}

}  // namespace phasorblur::generators
