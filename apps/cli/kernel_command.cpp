// phasorblur kernel: shows a kernel.
#include <memory>

#include "cli/commands.hpp"
#include "cli/kernel_options.hpp"
#include "cli/terminal.hpp"
#include "phasorblur/design.hpp"

namespace phasorblur::cli {

void add_kernel_command(CLI::App& app) {
    CLI::App& command = *app.add_subcommand("kernel", "Prints a kernel file");
    const auto choice = std::make_shared<KernelOptions>();
    choice->add_to(command);
    command.callback([choice] { print(design::format_kernel(choice->load())); });
}

}  // namespace phasorblur::cli
