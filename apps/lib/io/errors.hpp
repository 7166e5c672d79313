// The two ways in which the command fails.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace phasorblur::io {

/// The user asked for something that cannot be: exit status 2. The message names the option.
class UsageError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// A file is broken, or cannot be read or written: exit status 1. Reads "FILE: CAUSE".
class FileError : public std::runtime_error {
public:
    FileError(const std::string& file, const std::string& cause)
        : std::runtime_error(file + ": " + cause) {}
    /// The message already starts with the file's name.
    explicit FileError(const std::string& message) : std::runtime_error(message) {}
};

/// Throws a FileError whose cause is "ACTION: " and what errno says.
[[noreturn]] void throw_errno(const std::string& file, const char* action);

/// The text with its control characters escaped, so that a terminal shows it and does not obey it.
std::string printable(std::string_view text);

}  // namespace phasorblur::io
