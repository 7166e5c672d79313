// The subcommands. Each does its work in a callback, and fails by throwing: io::UsageError and
// Error::Code::invalid_argument give exit status 2, and anything else 1.
#pragma once

#include <CLI/CLI.hpp>

namespace phasorblur::cli {

void add_blur_command(CLI::App& app);
void add_focus_command(CLI::App& app);
void add_kernel_command(CLI::App& app);
void add_design_command(CLI::App& app);
void add_tune_command(CLI::App& app);
void add_info_command(CLI::App& app);

}  // namespace phasorblur::cli
