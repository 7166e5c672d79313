// The options that `blur` and `focus` share.
#pragma once

#include <CLI/CLI.hpp>
#include <optional>
#include <string>
#include <vector>

#include "cli/kernel_options.hpp"
#include "cli/settings.hpp"
#include "cli/targets.hpp"

namespace phasorblur::cli {

class FilterOptions {
public:
    /// The meanings are for the help. Returns --radius.
    CLI::Option& add_to(CLI::App& command, const std::string& files_meaning,
                        const std::string& radius_meaning);

    /// The inputs, and then the output.
    [[nodiscard]] std::vector<std::string> paths() const;

    /// The images among those.
    [[nodiscard]] std::vector<Target> targets() const;

    /// Throws io::UsageError, or io::FileError for the tuning file.
    [[nodiscard]] BlurSettings settings() const;
    [[nodiscard]] Kernel kernel() const { return kernel_.load(); }
    /// Empty if it was not given.
    [[nodiscard]] const std::string& format() const { return format_; }

private:
    void add_sample_options(CLI::App& command, bool blurs);
    void add_machine_options(CLI::App& command, bool blurs);

    KernelOptions kernel_;
    BlurSettings settings_;
    std::vector<std::string> paths_;
    std::optional<std::string> output_;
    std::string border_;
    std::string missing_;
    std::string bits_;
    std::string transfer_ = "auto";
    std::string max_memory_ = "4G";
    std::string format_;
    std::optional<std::string> tuning_;
};

}  // namespace phasorblur::cli
