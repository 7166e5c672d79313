// The library as phasorblur._core. The package around it converts arrays and keywords to these.
#include <nanobind/nanobind.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <chrono>
#include <thread>

#include "array.hpp"
#include "columns.hpp"
#include "errors.hpp"
#include "frame.hpp"
#include "phasorblur/design.hpp"
#include "phasorblur/filter.hpp"
#include "phasorblur/phasorblur.hpp"

namespace phasorblur::python {
namespace {

namespace nb = nanobind;
using namespace nb::literals;
using Unlocked = nb::gil_scoped_release;
using Pair = std::array<int, 2>;
/// As _job.py's Coding: the curve's name, the bits, their shift, whether blue is first, and any
/// YUV's matrix, full range and subsampling.
using Coding = std::tuple<std::string, int, int, bool, std::optional<std::tuple<int, bool, int>>>;

std::string_view contents_of(const nb::bytes& file) {
    return {file.c_str(), file.size()};
}

/// Lets Ctrl-C through to long work that has released the GIL.
class Interrupts {
public:
    /// Throws if there was one. Returns the seconds since the work began.
    double check() {
        const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start_;
        if (spent.count() < next_look_) return spent.count();
        next_look_ = spent.count() + 0.1;  // Another thread may be slow to give the GIL up.
        const nb::gil_scoped_acquire locked;
        if (PyErr_CheckSignals() != 0) throw nb::python_error();
        return spent.count();
    }

private:
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    double next_look_ = 0;
};

void bind_kernels(nb::module_& module) {
    nb::class_<Kernel>(module, "Kernel")
        .def_static(
            "parse", [](const nb::bytes& file) { return design::parse_kernel(contents_of(file)); },
            "file"_a)
        .def_static("named", &Kernel::named, "name"_a, "components"_a)
        .def_static("built_in", &Kernel::built_in)
        .def("format", &design::format_kernel)
        .def(
            "profile",
            [](const Kernel& kernel, std::vector<double> xs) {
                for (double& x : xs) x = kernel.profile(x);
                return xs;
            },
            "xs"_a);

    module.def("profile_names", &design::profile_names);
    module.def(
        "design",
        [](const std::string& name, const std::optional<nb::bytes>& table, double transition,
           double inner, int components, std::optional<double> ripple, bool non_negative,
           bool fourier, std::uint32_t seed, double budget) {
            design::Profile profile = table ? design::parse_profile(contents_of(*table), transition)
                                            : design::named_profile(name, transition, inner);
            profile.name = name;
            const Unlocked unlocked;
            Interrupts interrupts;
            const auto method = fourier ? design::Method::fourier : design::Method::equiripple;
            return design::fit(profile, {components, ripple, non_negative, method, seed,
                                         [&](double) { return interrupts.check() < budget; }});
        },
        "name"_a, "table"_a.none(), "transition"_a, "inner"_a, "components"_a, "ripple"_a.none(),
        "non_negative"_a, "fourier"_a, "seed"_a, "budget"_a);
}

void bind_settings(nb::module_& module) {
    module.def(
        "tuning_warning",
        [](const nb::bytes& file) { return Tuning::parse(contents_of(file)).warning(); }, "file"_a);
    module.def(
        "tune",
        [](double budget) {
            const Unlocked unlocked;
            Interrupts interrupts;
            return Tuning::measure(budget, [&](double) { interrupts.check(); }).text();
        },
        "budget"_a);

    // Enumerations come as their numbers.
    nb::class_<Layout>(module, "Layout")
        .def(
            "__init__",
            [](Layout* self, int width, int height, int channels, int sample, int alpha,
               int output_sample, std::optional<double> no_data,
               const std::optional<Coding>& coding) {
                Format from{static_cast<Sample>(sample), static_cast<Alpha>(alpha)};
                if (coding) {
                    const auto& [curve, bits, shift, bgr, yuv] = *coding;
                    Settings tagged;
                    tagged.set("transfer", curve);
                    from.transfer = tagged.transfer().value_or(from.transfer);
                    std::tie(from.bits, from.shift, from.bgr) = std::tie(bits, shift, bgr);
                    if (yuv) {
                        const auto [matrix, full_range, subsampling] = *yuv;
                        from.yuv = Yuv{static_cast<Matrix>(matrix), full_range,
                                       static_cast<Subsampling>(subsampling)};
                    }
                }
                Format to = from;
                to.sample = static_cast<Sample>(output_sample);
                from.no_data = no_data;
                if (to.sample == from.sample) to.no_data = no_data;
                new (self) Layout{width, height, channels, from, to};
            },
            "width"_a, "height"_a, "channels"_a, "sample"_a, "alpha"_a, "output_sample"_a,
            "no_data"_a.none(), "coding"_a = nb::none());

    module.def("option_specs", [] {
        // In the order of OptionSpec::Type.
        constexpr std::array types = {"flag",  "integer", "number",  "choice", "text",
                                      "range", "pixel",   "picture", "tuning"};
        nb::list specs;
        for (const OptionSpec& spec : option_specs()) {
            specs.append(nb::make_tuple(
                spec.name, spec.group, spec.help, types.at(static_cast<int>(spec.type)),
                spec.initial, spec.choices, spec.takes_picture, spec.for_blur, spec.for_focus));
        }
        return specs;
    });

    using Name = std::string_view;
    nb::class_<Settings>(module, "Settings")
        .def(nb::init<>())
        .def("set_number", nb::overload_cast<Name, double>(&Settings::set), "name"_a, "number"_a)
        .def("set_text", nb::overload_cast<Name, Name>(&Settings::set), "name"_a, "text"_a)
        .def(
            "set_picture",
            [](Settings& settings, Name name, const Layout& layout, nb::handle picture) {
                settings.set(name, layout, Input(picture, layout).view());
            },
            "name"_a, "layout"_a, "picture"_a)
        .def("set_kernel", nb::overload_cast<const Kernel&>(&Settings::set), "kernel"_a)
        .def(
            "set_tuning",
            [](Settings& settings, const nb::bytes& file) {
                settings.set(Tuning::parse(contents_of(file)));
            },
            "file"_a)
        .def("unset", &Settings::unset, "name"_a)
        .def(
            "warnings",
            [](const Settings& settings, std::int64_t non_finite) {
                return for_python(settings.warnings(Report{non_finite}, false));
            },
            "non_finite"_a);
}

/// Each run returns the number of samples that were not finite.
void bind_plan(nb::module_& module) {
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
                return run_any(plan, from.view(), to.view()).non_finite_samples;
            },
            "input"_a, "output"_a)
        .def(
            "run_tile",
            [](const Plan& plan, nb::handle input, Pair input_at, nb::handle output,
               Pair output_at) {
                const Input from(input, plan.layout());
                const Output to(output, plan.layout());
                const Unlocked unlocked;
                return plan
                    .run_tile(from.view(), {input_at[0], input_at[1]}, to.view(),
                              {output_at[0], output_at[1]})
                    .non_finite_samples;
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
void run_on_new_threads(void* /*context*/, int count, Pool::Task task, void* job) {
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

void bind_stream(nb::module_& module) {
    nb::class_<RowStream>(module, "RowStream")
        .def(nb::init<const Plan&>(), "plan"_a)
        .def("feed", &RowStream::feed, "input"_a, "output"_a, "last"_a)
        .def("non_finite",
             [](const RowStream& self) { return self.stream.report().non_finite_samples; })
        .def("reset", [](RowStream& self) { self.stream.reset(); });
}

/// As _maps.py's Map: the kind, the layout, any white, whether it was of integers, and the array.
using MapFields = std::tuple<int, Layout, std::optional<double>, bool, nb::handle>;

/// Holds a map's array in place.
struct HeldMap {
    explicit HeldMap(const MapFields& fields) : values(std::get<4>(fields), std::get<1>(fields)) {
        const auto& [kind, layout, white, was_integer, array] = fields;
        picture = {{static_cast<MapKind>(kind), layout}, values.view()};
        if (white) picture.format.scale = {0, *white};
        picture.format.was_integer = was_integer;
    }

    Input values;
    MapPicture picture;
};

struct FrameFilter {
    Filter filter;
    Layout layout;
};

/// A frame is a sequence of planes.
void bind_filter(nb::module_& module) {
    nb::class_<FrameFilter>(module, "Filter")
        .def(nb::init<>())
        .def(
            "settings", [](FrameFilter& self) -> Settings& { return self.filter.settings(); },
            nb::rv_policy::reference_internal)
        .def(
            "set_layout",
            [](FrameFilter& self, const Layout& layout) {
                self.filter.set_layout(layout);
                self.layout = layout;
            },
            "layout"_a)
        .def(
            "blur",
            [](FrameFilter& self, nb::handle input, nb::handle output) {
                const Frame<const void> from(input, self.layout);
                const Frame<void> to(output, self.layout);
                const Unlocked unlocked;
                self.filter.blur(from.view(), to.view());
            },
            "input"_a, "output"_a)
        .def(
            "focus",
            [](FrameFilter& self, nb::handle input, const MapFields& map,
               const std::optional<MapFields>& matte, nb::handle output) {
                const Frame<const void> from(input, self.layout);
                const HeldMap values(map);
                std::optional<HeldMap> subject;
                if (matte) subject.emplace(*matte);
                const Frame<void> to(output, self.layout);
                const Unlocked unlocked;
                self.filter.focus(from.view(), values.picture,
                                  subject ? std::optional(subject->picture) : std::nullopt,
                                  to.view());
            },
            "input"_a, "map"_a, "matte"_a.none(), "output"_a)
        .def("take_warnings",
             [](FrameFilter& self) { return for_python(self.filter.take_warnings()); });

    // After a fork, a stream would wait for ever for its threads to end.
    module.def(
        "leak", [](nb::handle filter) { filter.inc_ref(); }, "filter"_a);
}

}  // namespace
}  // namespace phasorblur::python

NB_MODULE(_core, module) {
    using namespace phasorblur::python;
    nanobind::register_exception_translator(translate);
    nanobind::set_leak_warnings(false);  // Plans stay in their cache to the end.
    module.def("version", &phasorblur::version);
    module.def("available_processors", &phasorblur::available_processors);
    bind_kernels(module);
    bind_settings(module);
    bind_plan(module);
    bind_stream(module);
    bind_filter(module);
}
