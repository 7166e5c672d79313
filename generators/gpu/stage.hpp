// What the generators for devices share.
#pragma once

#include "contract/device_pipelines.hpp"
#include "generators/generator.hpp"
#include "schedules/gpu.hpp"

namespace phasorblur::generators {

template <typename Derived>
class DeviceStage : public Halide::Generator<Derived> {
public:
    template <typename T>
    using Input = Halide::GeneratorInput<T>;
    Input<void*> launch{"launch"};  ///< See launches.hpp.

protected:
    /// Writes value(x, y, c), for all that lie within `extents`, to output(x, row(y), channel + c).
    template <typename Row>
    void write(Halide::GeneratorOutput<Planes>& output, const std::array<Expr, 3>& extents,
               const Row& row, const Expr& channel, const Func& value) {
        const RDom r(0, extents[0], 0, extents[1], 0, extents[2], "r");
        output(x, y, c) = Halide::undef<float>();
        output(r.x, row(r.y), channel + r.z) = value(r.x, r.y, r.z);
        start_at_zero(output);
        schedules::gpu::schedule_pointwise(output, r);
        schedules::gpu::work_around_halide_bugs(this->get_pipeline());
    }
};

/// A stage that reads along a line with a border. Positions count from where output 0 starts to
/// read.
template <typename Derived>
class Bordered : public DeviceStage<Derived> {
public:
    template <typename T>
    using Input = Halide::GeneratorInput<T>;
    Input<int> low{"low"};  ///< The line's ends.
    Input<int> high{"high"};
    Input<int> period{"period"};  ///< The border's period, or 0 if it is clamped.
    Input<int> least{"least"};    ///< The positions that are in memory. Any others count as 0.
    Input<int> most{"most"};

protected:
    struct Source {
        Expr index;  ///< From `least`, and always safe to read.
        Expr exists;
    };
    [[nodiscard]] Source source_of(const Expr& position) const {
        const Expr in_period = (position - low) % max(period, 1);
        const Expr source =
            select(period == 0, clamp(position, low, high),
                   low + select(in_period <= high - low, in_period, period - in_period));
        return {clamp(source - least, 0, most - least), source >= least && source <= most};
    }
};

}  // namespace phasorblur::generators
