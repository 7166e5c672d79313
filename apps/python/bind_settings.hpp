// Tunings, layouts and options.
#pragma once

#include "array.hpp"
#include "binding.hpp"
#include "errors.hpp"
#include "phasorblur/settings.hpp"

namespace phasorblur::python {

/// As _job.py's Coding: the curve's name, the bits, their shift, whether blue is first, and any
/// YUV's matrix, full range and subsampling.
using Coding = std::tuple<std::string, int, int, bool, std::optional<std::tuple<int, bool, int>>>;

inline void bind_settings(nb::module_& module) {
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
               int output_sample, std::optional<double> no_data, bool curved_floats,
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
                from.curved_floats = curved_floats;
                if (to.sample == from.sample) to.no_data = no_data;
                new (self) Layout{width, height, channels, from, to};
            },
            "width"_a, "height"_a, "channels"_a, "sample"_a, "alpha"_a, "output_sample"_a,
            "no_data"_a.none(), "curved_floats"_a = false, "coding"_a = nb::none());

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

    nb::class_<Report>(module, "Report").def("is_clean", [](const Report& report) {
        return report.non_finite_samples == 0 && !report.too_faint;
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
        .def(
            "check",
            [](const Settings& settings, int kind, bool has_matte) {
                settings.check(static_cast<MapKind>(kind), has_matte);
            },
            "kind"_a, "has_matte"_a)
        .def("unset", &Settings::unset, "name"_a)
        .def(
            "warnings",
            [](const Settings& settings, const std::vector<Report>& reports) {
                Report all;
                for (const Report& report : reports) {
                    all.non_finite_samples += report.non_finite_samples;
                    all.too_faint |= report.too_faint;
                }
                return for_python(settings.warnings(all, false));
            },
            "reports"_a);
}

}  // namespace phasorblur::python
