#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "io/file_handle.hpp"

namespace phasorblur::io {

/// A file or a pipe to read. Every failure is a FileError that names it.
class InputFile {
public:
    /// "-" is standard input.
    explicit InputFile(const std::string& path);
    InputFile(FileHandle file, std::string name);
    /// Reads bytes in memory, which must outlive it.
    InputFile(std::string_view contents, std::string name);

    /// What messages call it.
    [[nodiscard]] const std::string& name() const { return name_; }
    /// Whether it is an ordinary file, which can be opened again by that name.
    [[nodiscard]] bool is_regular() const { return is_regular_; }

    /// The next bytes, which are still to be read. Fewer than `size` only at the end.
    std::string_view peek(std::size_t size);
    /// Returns how many bytes it read, which is less than `size` only at the end.
    std::size_t read_some(void* data, std::size_t size);
    /// Throws if the file ends first.
    void read(void* data, std::size_t size);
    /// All that is left. Throws if that is more than `limit` bytes.
    std::string read_all(std::size_t limit);

    /// Allows size(), position() and seek(). A pipe is copied to a temporary file for that, and
    /// what was read before is not part of the copy.
    void make_seekable();
    [[nodiscard]] std::uint64_t size() const { return size_.value(); }
    [[nodiscard]] std::uint64_t position() const;
    void seek(std::uint64_t position);

    [[noreturn]] void fail(const std::string& cause) const;
    [[noreturn]] void fail_truncated() const { fail("the file ends too soon"); }

private:
    std::size_t read_past_peeked(char* data, std::size_t size);

    std::string name_;
    FileHandle file_;
    std::string_view contents_;  ///< What is read if there is no file_.
    std::size_t offset_ = 0;     ///< In contents_.
    std::string peeked_;
    bool is_regular_ = false;
    std::optional<std::uint64_t> size_;  ///< Known if the file is seekable.
};

}  // namespace phasorblur::io
