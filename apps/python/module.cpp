// The library as phasorblur._core. The package around it converts arrays and keywords to these.
#include "bind_filter.hpp"
#include "bind_kernels.hpp"
#include "bind_plans.hpp"
#include "bind_settings.hpp"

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
