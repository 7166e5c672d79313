#pragma once

#include <CLI/CLI.hpp>
#include <optional>
#include <string>

#include "phasorblur/kernel.hpp"

namespace phasorblur::cli {

/// The options that choose a built-in kernel, a kernel file, an aperture or a point spread
/// function.
class KernelOptions {
public:
    /// The command keeps references to this object.
    void add_to(CLI::App& command, bool takes_psf);
    /// The chosen kernel. Throws io::UsageError for a bad choice and io::FileError for a bad file.
    [[nodiscard]] Kernel load() const;

private:
    [[nodiscard]] Kernel load_phasors() const;
    [[nodiscard]] Kernel load_aperture(const std::string& choice) const;

    std::string kernel_ = "disc";
    std::optional<int> components_;
    std::optional<std::string> aperture_;
    Aperture shape_;
    std::optional<std::string> psf_;
};

}  // namespace phasorblur::cli
