#pragma once

#include <CLI/CLI.hpp>
#include <optional>
#include <string>

namespace phasorblur::cli {

/// After a failed parse: names an option or a command that does not exist, with the one that was
/// likely meant. Such a slip is the cause of any other complaint.
std::optional<std::string> describe_typo(CLI::App& app);

}  // namespace phasorblur::cli
