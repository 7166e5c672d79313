// The options that the library describes, as flags.
#pragma once

#include <CLI/CLI.hpp>
#include <functional>
#include <map>
#include <optional>
#include <string>

#include "phasorblur/settings.hpp"

namespace phasorblur::cli {

class LibraryOptions {
public:
    /// Adds the options that are `wanted`. The command keeps references to this object.
    void add_to(CLI::App& command, const std::function<bool(const OptionSpec&)>& wanted);

    /// Those that were given, with the files that they name. Throws Error for a bad value, and
    /// io::FileError for a bad file.
    [[nodiscard]] Settings load() const;

private:
    std::map<std::string, bool> flags_;
    std::map<std::string, std::optional<std::string>> values_;
};

}  // namespace phasorblur::cli
