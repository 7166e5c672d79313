// Kernels and their design.
#pragma once

#include "binding.hpp"
#include "phasorblur/design.hpp"

namespace phasorblur::python {

inline void bind_kernels(nb::module_& module) {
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

}  // namespace phasorblur::python
