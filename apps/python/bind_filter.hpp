// Depth of field and video.
#pragma once

#include "binding.hpp"
#include "errors.hpp"
#include "frame.hpp"
#include "phasorblur/filter.hpp"

namespace phasorblur::python {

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
inline void bind_filter(nb::module_& module) {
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

}  // namespace phasorblur::python
