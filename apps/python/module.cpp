// The library as phasorblur._core. The package round it checks arguments and holds the policy.
#include <nanobind/nanobind.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include <chrono>
#include <thread>

#include "array.hpp"
#include "columns.hpp"
#include "frame.hpp"
#include "phasorblur/design.hpp"
#include "phasorblur/phasorblur.hpp"

namespace phasorblur::python {
namespace {

namespace nb = nanobind;
using namespace nb::literals;
using Unlocked = nb::gil_scoped_release;
using Pair = std::array<int, 2>;
/// As _job.py's Coding: the bits, their shift, whether blue is first, and any YUV's matrix, full
/// range and subsampling.
using Coding = std::tuple<int, int, bool, std::optional<std::tuple<int, bool, int>>>;

void translate(const std::exception_ptr& exception, void* /*payload*/) {
    try {
        std::rethrow_exception(exception);
    } catch (const Error& error) {
        PyObject* type = error.code() == Error::Code::memory_limit ? PyExc_MemoryError
                         : error.code() == Error::Code::internal   ? PyExc_RuntimeError
                                                                   : PyExc_ValueError;
        // A message may quote part of a file that is not UTF-8.
        const std::string_view text = error.what();
        const auto size = static_cast<Py_ssize_t>(text.size());
        PyErr_SetObject(type, nb::steal(PyUnicode_DecodeUTF8(text.data(), size, "replace")).ptr());
    }
}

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
        .def_static(
            "aperture",
            [](int blades, double rotation, double roundness, double softness,
               const std::optional<Layout>& layout, nb::handle picture) {
                const Aperture aperture{blades, rotation, roundness, softness};
                if (!layout) return Kernel::aperture(aperture);
                return Kernel::aperture(*layout, Input(picture, *layout).view(), aperture);
            },
            "blades"_a, "rotation"_a, "roundness"_a, "softness"_a, "layout"_a.none(),
            "picture"_a.none())
        .def_static(
            "psf",
            [](const Layout& layout, nb::handle taps) {
                return Kernel::psf(layout, Input(taps, layout).view());
            },
            "layout"_a, "taps"_a)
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

    // Enumerations come as their numbers. A transfer is a gamma or a name.
    nb::class_<Layout>(module, "Layout")
        .def(
            "__init__",
            [](Layout* self, int width, int height, int channels, int sample, int alpha,
               const std::variant<double, std::string>& curve, int output_sample,
               std::optional<double> no_data, const std::optional<Coding>& coding) {
                const auto* name = std::get_if<std::string>(&curve);
                const Transfer transfer = name == nullptr ? Transfer::gamma(std::get<double>(curve))
                                          : *name == "pq" ? Transfer::pq()
                                          : *name == "hlg"  ? Transfer::hlg()
                                          : *name == "srgb" ? Transfer::srgb()
                                                            : Transfer::linear();
                Format from{static_cast<Sample>(sample), static_cast<Alpha>(alpha), transfer};
                if (coding) {
                    const auto& [bits, shift, bgr, yuv] = *coding;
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
            "width"_a, "height"_a, "channels"_a, "sample"_a, "alpha"_a, "transfer"_a,
            "output_sample"_a, "no_data"_a.none(), "coding"_a = nb::none());

    nb::class_<Options>(module, "Options")
        .def("__init__", [](Options* self, const nb::kwargs& given) {
            Options options;
            const auto take = [&](const char* name, auto& field) {
                field = nb::cast<std::decay_t<decltype(field)>>(given[name]);
            };
            take("radius", options.radius);
            take("max_radius", options.max_radius);
            take("aspect", options.aspect);
            take("exact", options.exact);
            take("highlights", options.highlights);
            take("threads", options.threads);
            take("isa", options.isa);
            take("device", options.device);
            take("max_bytes", options.max_bytes);
            take("dither", options.dither);
            take("live", options.live);
            take("steady", options.steady);
            options.missing = static_cast<Missing>(nb::cast<int>(given["missing"]));
            options.border = static_cast<Border>(nb::cast<int>(given["border"]));
            if (const auto file = nb::cast<std::optional<nb::bytes>>(given["tuning"]))
                options.tuning = Tuning::parse(contents_of(*file));
            new (self) Options(std::move(options));
        });
}

/// Each run returns the number of samples that were not finite.
void bind_plan(nb::module_& module) {
    nb::class_<Plan>(module, "Plan")
        .def(nb::init<const Kernel&, const Layout&, const Options&>(), "kernel"_a, "layout"_a,
             "options"_a, nb::call_guard<Unlocked>())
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

struct Pump {
    explicit Pump(const Plan& plan) : layout(plan.layout()), stream(plan, {run_on_new_threads}) {}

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
    nb::class_<Pump>(module, "Pump")
        .def(nb::init<const Plan&>(), "plan"_a)
        .def("feed", &Pump::feed, "input"_a, "output"_a, "last"_a)
        .def("non_finite", [](const Pump& pump) { return pump.stream.report().non_finite_samples; })
        .def("reset", [](Pump& pump) { pump.stream.reset(); });
}

using Ends = std::pair<double, double>;
/// As _maps.py's Map: the kind, size, sample, range, scale, inversion, focus, lens and its model,
/// the sharp zone, and any matte's size, sample and scale.
using MapFields = std::tuple<int, Pair, int, Ends, Ends, bool, double, std::vector<double>, int,
                             double, std::optional<std::tuple<Pair, int, Ends>>>;

FocusMap map_of(const MapFields& fields) {
    const auto& [kind, size, sample, range, scale, inverted, focus, lens, model, zone, matte] =
        fields;
    FocusMap map{static_cast<MapKind>(kind),  size[0], size[1], static_cast<Sample>(sample),
                 {range.first, range.second}, focus};
    map.scale = {scale.first, scale.second};
    map.inverted = inverted;
    map.sharp_zone = zone;
    if (matte) {
        const auto& [own_size, own_sample, ends] = *matte;
        map.matte = {
            own_size[0], own_size[1], static_cast<Sample>(own_sample), {ends.first, ends.second}};
    }
    if (lens.size() == 4)
        map.lens = Lens{lens[0], lens[1], lens[2], lens[3], static_cast<LensModel>(model)};
    return map;
}

/// Holds a map's array in place, and its matte's if it has one.
struct Maps {
    Maps(const FocusMap& map, nb::handle array, nb::handle mask) : values(array, 1, map.sample) {
        if (map.matte) subject.emplace(mask, 1, map.matte->sample);
    }
    [[nodiscard]] ConstView matte() const { return subject ? subject->view() : ConstView{}; }

    Input values;
    std::optional<Input> subject;
};

Ends ends_of(MapRange range) {
    return {range.least, range.greatest};
}

void bind_focus(nb::module_& module) {
    module.def(
        "survey_map",
        [](const MapFields& fields, nb::handle values, Pair image, std::optional<Pair> focus_at,
           std::optional<double> radius, nb::handle subject) {
            const FocusMap given = map_of(fields);
            const Input whole(values, 1, given.sample);
            std::optional<Input> matte;
            if (given.matte && !subject.is_none()) matte.emplace(subject, 1, given.matte->sample);
            const Unlocked unlocked;
            MapSurvey survey(
                given, {image[0], image[1]},
                focus_at ? std::optional(Point{(*focus_at)[0], (*focus_at)[1]}) : std::nullopt);
            survey.add(whole.view());
            if (matte) survey.add_matte(matte->view());
            const FocusMap map = survey.map();
            const MapDoubts doubts = radius ? survey.doubts(*radius) : MapDoubts{};
            return std::tuple{
                ends_of(map.range), ends_of(map.scale), map.focus,
                std::tuple{doubts.mask_off_scale, doubts.little_blur, doubts.lies_across}};
        },
        "map"_a, "values"_a, "image"_a, "focus_at"_a.none(), "radius"_a.none(), "subject"_a.none());
    module.def(
        "follow_map",
        [](const MapFields& so_far, const MapFields& surveyed) {
            FocusMap map = map_of(so_far);
            map.follow(map_of(surveyed));
            return std::pair{ends_of(map.range), ends_of(map.scale)};
        },
        "so_far"_a, "surveyed"_a);

    nb::class_<FocusPlan>(module, "FocusPlan")
        .def(
            "__init__",
            [](FocusPlan* self, const Kernel& kernel, const Layout& layout, const Options& options,
               const MapFields& map) {
                const Unlocked unlocked;
                new (self) FocusPlan(kernel, layout, map_of(map), options);
            },
            "kernel"_a, "layout"_a, "options"_a, "map"_a)
        .def(
            "run",
            [](const FocusPlan& plan, nb::handle input, nb::handle map, nb::handle mask,
               nb::handle output) {
                const Input from(input, plan.layout());
                const Maps maps(plan.map(), map, mask);
                const Output to(output, plan.layout());
                const Unlocked unlocked;
                return plan.run(from.view(), maps.values.view(), maps.matte(), to.view())
                    .non_finite_samples;
            },
            "input"_a, "map"_a, "matte"_a.none(), "output"_a);
}

/// A stream of whole frames. It keeps its threads, which a frame is too short to pay for.
template <typename AnyPlan, typename AnyStream>
struct Video {
    explicit Video(const AnyPlan& own) : plan(own), stream(own) {}

    AnyPlan plan;
    AnyStream stream;
};

void bind_video(nb::module_& module) {
    using BlurVideo = Video<Plan, Stream>;
    nb::class_<BlurVideo>(module, "BlurVideo")
        .def(nb::init<const Plan&>(), "plan"_a)
        .def(
            "run",
            [](BlurVideo& video, nb::handle input, nb::handle output,
               std::optional<double> new_radius) {
                const Frame<const void> from(input, video.plan.layout());
                const Frame<void> to(output, video.plan.layout());
                const Unlocked unlocked;
                if (new_radius) video.stream.set_radius(*new_radius);
                return video.stream.run(from.view(), to.view()).non_finite_samples;
            },
            "input"_a, "output"_a, "new_radius"_a.none());

    using FocusVideo = Video<FocusPlan, FocusStream>;
    nb::class_<FocusVideo>(module, "FocusVideo")
        .def(nb::init<const FocusPlan&>(), "plan"_a)
        .def(
            "refocus",
            [](FocusVideo& video, const MapFields& map, double radius) {
                const Unlocked unlocked;
                video.stream.refocus(map_of(map), radius);
            },
            "map"_a, "radius"_a)
        .def(
            "run",
            [](FocusVideo& video, nb::handle input, nb::handle map, nb::handle mask,
               nb::handle output) {
                const Frame<const void> from(input, video.plan.layout());
                const Maps maps(video.plan.map(), map, mask);
                const Frame<void> to(output, video.plan.layout());
                const Unlocked unlocked;
                return video.stream.run(from.view(), maps.values.view(), maps.matte(), to.view())
                    .non_finite_samples;
            },
            "input"_a, "map"_a, "matte"_a.none(), "output"_a);

    // After a fork, a stream would wait for ever for its threads to end.
    module.def(
        "leak", [](nb::handle video) { video.inc_ref(); }, "video"_a);
}

}  // namespace
}  // namespace phasorblur::python

NB_MODULE(_core, module) {
    using namespace phasorblur::python;
    nanobind::register_exception_translator(translate);
    nanobind::set_leak_warnings(false);  // Plans stay in their cache to the end.
    module.def("version", &phasorblur::version);
    module.def("available_processors", &phasorblur::available_processors);
    bind_settings(module);
    bind_kernels(module);
    bind_plan(module);
    bind_stream(module);
    bind_focus(module);
    bind_video(module);
}
