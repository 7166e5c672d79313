// The C functions of kernels and plans.
#include "api/c/bridge.hpp"
#include "base/checks.hpp"

using namespace phasorblur;
using c::guarded;
using c::required;

namespace {

phb_kernel* handle_for(const Kernel& kernel) {
    std::vector<double> numbers;
    for (const Component& component : kernel.definition().components)
        numbers.insert(numbers.end(),
                       {component.envelope, component.phasor, component.cos, component.sin});
    return new phb_kernel{kernel, std::move(numbers)};
}

bool is_whole(phb_rect part, const Layout& layout) {
    return part.x == 0 && part.y == 0 && part.width == layout.width && part.height == layout.height;
}

}  // namespace

const char* phb_version() {
    return version();
}

template <std::vector<std::string> (*list)()>
static const char* name_at(int index) {
    const char* name = nullptr;
    guarded([&] {
        static const std::vector<std::string> names = list();
        if (index >= 0 && index < static_cast<int>(names.size())) name = names[index].c_str();
    });
    return name;
}

const char* phb_instruction_set(int index) {
    return name_at<instruction_sets>(index);
}

const char* phb_device(int index) {
    return name_at<devices>(index);
}

int phb_available_processors() {
    return available_processors();
}

phb_status phb_kernel_named(const char* name, int components, phb_kernel** kernel) {
    return guarded([&] {
        phb_kernel*& made = c::result("the output pointer for the kernel", kernel);
        made = handle_for(Kernel::named(&required("the name", name),
                                        components != 0 ? components : default_components));
    });
}

phb_status phb_kernel_create(const phb_kernel_definition* definition, phb_kernel** kernel) {
    return guarded([&] {
        phb_kernel*& made = c::result("the output pointer for the kernel", kernel);
        const phb_kernel_definition from = c::read("the definition", definition);
        detail::check_range("the number of components", from.count, 1, max_components,
                            Error::Code::invalid_kernel);
        Kernel::Definition to{{}, from.edge, from.support};
        const double* numbers = &required("the list of components", from.components);
        for (int i = 0; i < from.count; ++i, numbers += 4)
            to.components.push_back({numbers[0], numbers[1], numbers[2], numbers[3]});
        if (from.ripple != 0) to.ripple = from.ripple;
        made = handle_for(Kernel(std::move(to)));
    });
}

phb_status phb_kernel_aperture(const phb_aperture* aperture, const phb_layout* layout,
                               const phb_view* picture, phb_kernel** kernel) {
    return guarded([&] {
        phb_kernel*& made = c::result("the output pointer for the kernel", kernel);
        const phb_aperture from = c::read("the aperture", aperture);
        Aperture to{from.blades, from.rotation, from.roundness};
        if (from.has_softness != 0 || from.softness != 0) to.softness = from.softness;
        if (layout == nullptr && picture == nullptr) {
            made = handle_for(Kernel::aperture(to));
            return;
        }
        const c::Images images = c::images_of(layout, nullptr);
        made = handle_for(
            Kernel::aperture(images.layout, images.input.part_of("the picture", picture).view, to));
    });
}

phb_status phb_kernel_psf(const phb_layout* layout, const phb_view* taps, phb_kernel** kernel) {
    return guarded([&] {
        phb_kernel*& made = c::result("the output pointer for the kernel", kernel);
        const c::Images images = c::images_of(layout, nullptr);
        made = handle_for(Kernel::psf(images.layout, images.input.part_of("the taps", taps).view));
    });
}

phb_status phb_kernel_psf_grid(const phb_layout* layout, const phb_view* mosaic, int columns,
                               int rows, phb_kernel** kernel) {
    return guarded([&] {
        phb_kernel*& made = c::result("the output pointer for the kernel", kernel);
        const c::Images images = c::images_of(layout, nullptr);
        made = handle_for(Kernel::psf_grid(
            images.layout, images.input.part_of("the mosaic", mosaic).view, {columns, rows}));
    });
}

phb_status phb_kernel_with(const phb_kernel* base, const phb_aberrations* aberrations,
                           phb_kernel** kernel) {
    return guarded([&] {
        phb_kernel*& made = c::result("the output pointer for the kernel", kernel);
        const phb_aberrations from = c::read("the aberrations struct", aberrations);
        made = handle_for(required("the base", base).kernel.with({from.cats_eye, from.fringe}));
    });
}

phb_status phb_kernel_describe(const phb_kernel* kernel, phb_kernel_definition* definition) {
    return guarded([&] {
        const Kernel::Definition& from = required("the kernel", kernel).kernel.definition();
        c::write("the definition", definition,
                 {0, kernel->components.data(), static_cast<int>(from.components.size()), from.edge,
                  from.support, from.ripple.value_or(0)});
    });
}

void phb_kernel_destroy(phb_kernel* kernel) {
    delete kernel;
}

phb_status phb_plan_create(const phb_kernel* kernel, const phb_layout* input,
                           const phb_layout* output, const phb_options* options, phb_plan** plan) {
    return guarded([&] {
        phb_plan*& made = c::result("the output pointer for the plan", plan);
        const Kernel& shape = required("the kernel", kernel).kernel;
        const c::Images images = c::images_of(input, output);
        const auto own = c::plan_beside_handle<Plan>(options, shape, images.layout);
        made = new phb_plan{own, images.input, images.output};
    });
}

void phb_plan_destroy(phb_plan* plan) {
    delete plan;
}

phb_status phb_plan_describe(const phb_plan* plan, phb_plan_info* info) {
    return guarded([&] {
        const Plan& own = required("the plan", plan).plan;
        const std::lock_guard lock(plan->json_mutex);
        if (plan->json.empty()) plan->json = own.explain();
        c::write("the info", info,
                 {0, own.delay_rows(), own.halo().x, own.halo().y, own.expected_error(),
                  plan->json.c_str()});
    });
}

phb_status phb_plan_run(const phb_plan* plan, const phb_view* input, const phb_view* output,
                        int64_t* non_finite) {
    return guarded([&] {
        const Plan& own = required("the plan", plan).plan;
        const auto [from, source] = plan->input.part_of("the input", input);
        const auto [to, tile] = plan->output.part_of("the output", output);
        const Report report = is_whole(source, own.layout()) && is_whole(tile, own.layout())
                                  ? own.run(from, to)
                                  : own.run_tile(from, {source.x, source.y}, to, {tile.x, tile.y});
        if (non_finite != nullptr) *non_finite = report.non_finite_samples;
    });
}

phb_status phb_plan_run_on_device(const phb_plan* plan, uint64_t input, uint64_t output,
                                  void* queue) {
    return guarded([&] { required("the plan", plan).plan.run_on_device({input, output, queue}); });
}

phb_status phb_plan_source_of(const phb_plan* plan, phb_rect tile, phb_rect* source) {
    return guarded([&] {
        const Rect part =
            required("the plan", plan).plan.source_of({tile.x, tile.y, tile.width, tile.height});
        required("the output pointer for the source", source) = {part.x, part.y, part.width,
                                                                 part.height};
    });
}
