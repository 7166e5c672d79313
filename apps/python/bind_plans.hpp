// The uniform blur: whole images, tiles and streams.
#pragma once

#include <thread>

#include "array.hpp"
#include "binding.hpp"
#include "columns.hpp"
#include "phasorblur/settings.hpp"

namespace phasorblur::python {

using Pair = std::array<int, 2>;

inline void bind_plan(nb::module_& module) {
    nb::class_<Plan>(module, "Plan")
        .def(
            "__init__",
            [](Plan* self, const Settings& settings, const Layout& layout) {
                const Unlocked unlocked;
                settings.check();
                new (self)
                    Plan(settings.kernel(), settings.with_transfer(layout), settings.options());
            },
            "settings"_a, "layout"_a)
        .def(
            "run",
            [](const Plan& plan, nb::handle input, nb::handle output) {
                const Input from(input, plan.layout());
                const Output to(output, plan.layout());
                const Unlocked unlocked;
                return run_any(plan, from.view(), to.view());
            },
            "input"_a, "output"_a)
        .def(
            "run_tile",
            [](const Plan& plan, nb::handle input, Pair input_at, nb::handle output,
               Pair output_at) {
                const Input from(input, plan.layout());
                const Output to(output, plan.layout());
                const Unlocked unlocked;
                return plan.run_tile(from.view(), {input_at[0], input_at[1]}, to.view(),
                                     {output_at[0], output_at[1]});
            },
            "input"_a, "input_at"_a, "output"_a, "output_at"_a)
        .def(
            "source_of",
            [](const Plan& plan, int x, int y, int width, int height) {
                const Rect source = plan.source_of({x, y, width, height});
                return std::array{source.x, source.y, source.width, source.height};
            },
            "x"_a, "y"_a, "width"_a, "height"_a)
        .def("bytes", &Plan::bytes)
        .def("delay_rows", &Plan::delay_rows);
}

/// Threads that last for one call, as a stream's own would not survive a fork.
inline void run_on_new_threads(void* /*context*/, int count, Pool::Task task, void* job) {
    std::vector<std::thread> threads;
    threads.reserve(count);
    for (int index = 1; index < count; ++index) {
        try {
            threads.emplace_back(task, job, index);
        } catch (const std::exception&) {
            task(job, index);
        }
    }
    task(job, 0);
    for (std::thread& thread : threads) thread.join();
}

struct RowStream {
    explicit RowStream(const Plan& plan)
        : layout(plan.layout()), stream(plan, {run_on_new_threads}) {}

    /// Takes all of `input`, and returns how many rows of `output` it filled. That has room for
    /// every row that has yet to come out.
    int feed(nb::handle input, nb::handle output, bool last) {
        const Input from(input, layout);
        const Output to(output, layout);
        const Unlocked unlocked;
        int given = 0;
        const auto drain = [&] {
            while (const int count = stream.pull(to.view().rows_from(given))) given += count;
        };
        for (int taken = 0; taken < from.view().height; drain()) {
            const int count = stream.push(from.view().rows_from(taken));
            if (count == 0) throw nb::value_error("the stream takes no more rows");
            taken += count;
        }
        if (last) stream.finish();
        drain();
        return given;
    }

    Layout layout;
    Stream stream;
};

inline void bind_stream(nb::module_& module) {
    nb::class_<RowStream>(module, "RowStream")
        .def(nb::init<const Plan&>(), "plan"_a)
        .def("feed", &RowStream::feed, "input"_a, "output"_a, "last"_a)
        .def("report", [](const RowStream& self) { return self.stream.report(); })
        .def("reset", [](RowStream& self) { self.stream.reset(); });
}

}  // namespace phasorblur::python
