#include "cli/kernel_options.hpp"

#include <algorithm>
#include <filesystem>

#include "cli/validators.hpp"
#include "io/errors.hpp"
#include "io/input_file.hpp"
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

/// Whether `choice` can only have been meant as a path.
bool names_a_file(const std::string& choice) {
    std::error_code ignored;
    return choice == "-" || choice.find_first_of("./") != std::string::npos ||
           std::filesystem::is_regular_file(choice, ignored);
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

void KernelOptions::add_to(CLI::App& command) {
    command.add_option("--kernel", kernel_, "A built-in kernel or a kernel file (default: disc)")
        ->option_text("NAME|FILE");
    command.add_option("--components", components_, "More are flatter and slower (default: 5)")
        ->check(within(1, max_components))
        ->option_text("N");
}

Kernel KernelOptions::load() const {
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
