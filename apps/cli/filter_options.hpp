// The options that `blur` and `focus` share.
#pragma once

#include <CLI/CLI.hpp>
#include <optional>
#include <string>

#include "cli/kernel_options.hpp"
#include "cli/settings.hpp"

namespace phasorblur::cli {

class FilterOptions {
public:
    /// `radius_meaning` and `formats` are for the help. Returns --radius.
    CLI::Option& add_to(CLI::App& command, const std::string& radius_meaning,
                        const std::string& formats);

    /// Throws io::UsageError, or io::FileError for the tuning file.
    [[nodiscard]] BlurSettings settings() const;
    [[nodiscard]] Kernel kernel() const { return kernel_.load(); }
    /// Empty if it was not given.
    [[nodiscard]] const std::string& format() const { return format_; }

private:
    KernelOptions kernel_;
    BlurSettings settings_;
    std::string border_ = "clamp";
    std::string transfer_ = "auto";
    std::string max_memory_ = "4G";
    std::string format_;
    std::optional<std::string> tuning_;
};

}  // namespace phasorblur::cli
