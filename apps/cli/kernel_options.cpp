#include "cli/kernel_options.hpp"

#include <algorithm>
#include <cmath>

#include "cli/terminal.hpp"
#include "cli/validators.hpp"
#include "image/image.hpp"
#include "io/errors.hpp"
#include "io/input_file.hpp"
#include "io/path.hpp"
#include "phasorblur/design.hpp"
#include "phasorblur/error.hpp"

namespace phasorblur::cli {
namespace {

Kernel read_kernel_file(const std::string& path) {
    constexpr std::size_t longest_file = 1 << 20;
    io::InputFile file(path);
    try {
        return design::parse_kernel(file.read_all(longest_file));
    } catch (const Error& error) {
        file.fail(error.what());
    }
}

/// make(picture), whose complaints about the pixels name their file.
template <typename Make>
Kernel read_picture(const std::string& path, int most_pixels, const Make& make) {
    io::InputFile file(path);
    const image::Loaded picture = image::load(file, most_pixels);
    for (const std::string& warning : picture.warnings) warn(file.name() + ": " + warning);
    try {
        return make(picture);
    } catch (const Error& error) {
        if (error.code() == Error::Code::invalid_argument) throw;
        file.fail(error.what());
    }
}

/// Whether `choice` can only have been meant as a path.
bool names_a_file(const std::string& choice) {
    std::error_code ignored;
    return choice == "-" || choice.find_first_of("./") != std::string::npos ||
           std::filesystem::is_regular_file(io::path_of(choice), ignored);
}

/// A kernel whose number of components is settled: one from a file, or one such as "disc-3".
/// Built-in names win over files, so that a stray file cannot change what a name means.
std::optional<Kernel> settled_kernel(const std::string& choice) {
    for (const Kernel& kernel : Kernel::built_in()) {
        const std::string& name = kernel.definition().name;
        if (name == choice) return kernel;
        if (name.substr(0, name.rfind('-')) == choice) return std::nullopt;
    }
    if (names_a_file(choice)) return read_kernel_file(choice);
    return std::nullopt;
}

}  // namespace

void KernelOptions::add_to(CLI::App& command, bool takes_psf) {
    const auto add = [&](const char* flag, const char* text, auto& value, const char* meaning) {
        return command.add_option(flag, value, meaning)->option_text(text)->group("The kernel");
    };
    CLI::Option* kernel =
        add("--kernel", "NAME|FILE", kernel_, "A built-in kernel or a kernel file (default: disc)");
    CLI::Option* components =
        add("--components", "N", components_, "More are flatter and slower (default: 5)")
            ->check(within(1, max_components));
    CLI::Option* aperture = add("--aperture", "SHAPE", aperture_,
                                "In their place: circle, a number of blades, or an image")
                                ->excludes(kernel, components);
    add("--rotation", "DEGREES", shape_.rotation, "Of the aperture, anticlockwise")
        ->check(within(-1e6, 1e6))
        ->needs(aperture);
    add("--roundness", "B", shape_.roundness,
        "From 0 (default) for straight blades to 1 for the circle")
        ->check(within(0.0, 1.0))
        ->needs(aperture);
    add("--softness", "S", shape_.softness, "Of the aperture's rim, from 0 to 1 (default: 0.1)")
        ->check(within(0.0, 1.0))
        ->needs(aperture);
    CLI::Option* psf =
        add("--psf", "IMAGE", psf_, "In place of them all and the radius: taps, pixel for pixel")
            ->excludes(kernel, components, aperture);
    if (!takes_psf) psf->group("");  // The library says why not.
}

Kernel KernelOptions::load() const {
    if (!psf_) return aperture_ ? load_aperture(*aperture_) : load_phasors();
    return read_picture(*psf_, max_psf_size, [](const image::Loaded& taps) {
        return Kernel::psf(taps.layout, taps.view());
    });
}

Kernel KernelOptions::load_aperture(const std::string& choice) const {
    if (choice == "circle") return Kernel::aperture(shape_);
    if (within(3, max_blades)(choice).empty()) {
        Aperture bladed = shape_;
        bladed.blades = std::stoi(choice);
        return Kernel::aperture(bladed);
    }
    if (!names_a_file(choice) || within(-HUGE_VAL, HUGE_VAL)(choice).empty()) {
        throw io::UsageError("--aperture: \"" + choice +
                             "\" is not circle, a number of blades from 3 to " +
                             std::to_string(max_blades) + ", or an image file");
    }
    return read_picture(choice, max_aperture_size, [&](const image::Loaded& picture) {
        return Kernel::aperture(picture.layout, picture.view(), shape_);
    });
}

Kernel KernelOptions::load_phasors() const {
    if (const std::optional<Kernel> kernel = settled_kernel(kernel_)) {
        const auto count = static_cast<int>(kernel->definition().components.size());
        if (components_.value_or(count) == count) return *kernel;
        throw io::UsageError("--components is " + std::to_string(*components_) + ", but " +
                             kernel_ + " has " + std::to_string(count));
    }
    try {
        return Kernel::named(kernel_, components_.value_or(default_components));
    } catch (const Error& error) {
        throw io::UsageError(std::string("--kernel and --components: ") + error.what());
    }
}

}  // namespace phasorblur::cli
