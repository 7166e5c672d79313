#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "io/file_handle.hpp"

namespace phasorblur::io {

/// A file that appears whole or not at all. Bytes go to a hidden file beside it, which commit()
/// renames and which is otherwise removed. An earlier file keeps its permissions, and a symbolic
/// link keeps pointing at it. Pipes and devices are written directly.
///
/// Every failure is a FileError that names the file.
class OutputFile {
public:
    /// "-" is standard output. Fails at once if the file cannot be made, so open it before long
    /// work.
    explicit OutputFile(const std::string& path);
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    ~OutputFile();

    /// What messages call it.
    [[nodiscard]] const std::string& name() const { return name_; }
    /// The hidden file, for another program to fill in place. Empty for a pipe or a device.
    [[nodiscard]] const std::string& draft() const { return draft_; }

    void write(const void* data, std::size_t size);
    void write(std::string_view text) { write(text.data(), text.size()); }
    void flush();

    /// Allows the four calls below, and must come before the first write. A pipe then gets its
    /// bytes from a temporary file, on commit().
    void make_seekable();
    [[nodiscard]] std::uint64_t size();
    [[nodiscard]] std::uint64_t position() const;
    void seek(std::uint64_t position);
    /// Reads back what was written, and returns how many bytes there were.
    std::size_t read_some(void* data, std::size_t size);

    /// Puts the file in place. Nothing may follow.
    void commit();

    [[noreturn]] void fail(const std::string& cause) const;

private:
    void create_draft();

    std::string name_;
    std::string destination_;
    std::string draft_;  ///< The hidden file's path, while there is one.
    FileHandle file_;
    FileHandle pipe_;  ///< The real output, while file_ is a temporary file that can seek.
};

/// Makes Ctrl-C and similar signals remove all unfinished files before they end the process, and
/// makes a closed pipe or a file size limit an ordinary write error. Call it before starting
/// threads.
void guard_outputs_against_signals();

}  // namespace phasorblur::io
