// The options that `blur` and `focus` share.
#pragma once

#include <CLI/CLI.hpp>
#include <optional>
#include <string>
#include <vector>

#include "cli/library_options.hpp"
#include "cli/settings.hpp"
#include "cli/targets.hpp"

namespace phasorblur::cli {

class FilterOptions {
public:
    /// `files_meaning` is for the help.
    void add_to(CLI::App& command, const std::string& files_meaning);

    /// The inputs, and then the output.
    [[nodiscard]] std::vector<std::string> paths() const;

    /// The images among those. A pull makes them a sequence, whatever their names.
    [[nodiscard]] std::vector<Target> targets(bool has_pull = false) const;

    /// Throws as LibraryOptions::load() does. Which options go together is yet to be checked.
    [[nodiscard]] BlurSettings settings() const;
    /// Empty if it was not given.
    [[nodiscard]] const std::string& format() const { return format_; }

private:
    const CLI::App* command_ = nullptr;
    LibraryOptions library_;
    BlurSettings settings_;
    std::vector<std::string> paths_;
    std::optional<std::string> output_;
    std::string bits_;
    std::string max_memory_ = "4G";
    std::string format_;
    std::string sequence_;
};

}  // namespace phasorblur::cli
