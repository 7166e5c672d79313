#pragma once

#include <CLI/CLI.hpp>
#include <optional>
#include <string>

#include "phasorblur/kernel.hpp"

namespace phasorblur::cli {

/// --kernel and --components, which choose a built-in kernel or a kernel file.
class KernelOptions {
public:
    /// The command keeps references to this object.
    void add_to(CLI::App& command);
    /// The chosen kernel. Throws io::UsageError for a bad choice and io::FileError for a bad file.
    [[nodiscard]] Kernel load() const;

private:
    std::string kernel_ = "disc";
    std::optional<int> components_;
};

}  // namespace phasorblur::cli
