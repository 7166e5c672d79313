// All that the command asks of the operating system beyond standard C++. Names are UTF-8. A call
// that returns false or null has set errno.
#pragma once

#include <cstdint>
#include <cstdio>
#include <optional>
#include <string>
#include <vector>

#include "io/file_handle.hpp"

namespace phasorblur::io::system {

/// Puts the standard streams in binary mode. Any that is closed is opened on the null device, the
/// wrong way round: no file can then take its descriptor, and using it still fails.
void prepare_standard_streams();
[[nodiscard]] bool is_terminal(std::FILE* stream);
/// Of the terminal on standard error.
[[nodiscard]] std::optional<int> terminal_columns();

/// Makes Ctrl-C and similar signals call `clean_up` on another thread before they end the process.
/// A closed pipe or a file size limit becomes an ordinary write error. Call it before starting
/// threads.
void on_interruption(void (*clean_up)());

/// The file may be replaced while it is open.
FileHandle open_to_read(const std::string& path);
/// To write and read. Fails with EEXIST if there is such a file.
FileHandle create_new(const std::string& path);
/// An empty, nameless file to write and read. Errors name `purpose`, the user's file.
FileHandle scratch_file(const std::string& purpose);

/// Negative for a pipe.
std::int64_t tell(std::FILE* file);
bool seek(std::FILE* file, std::int64_t offset, int origin = SEEK_SET);

enum class Destination { refused, absent, file, device };
/// What is at a path that is to be written. `refused` sets errno.
Destination examine(const std::string& path);
/// As far as the user and the file system allow.
void copy_permissions(const std::string& from, std::FILE* to);
/// Waits until flushed bytes are on the disk.
bool make_durable(std::FILE* file);
/// Renames a file over any earlier one.
bool replace(const std::string& from, const std::string& to);

/// Another program, which Ctrl-C does not reach.
struct Child {
    std::intptr_t id = 0;
    FileHandle pipe;  ///< Null, with errno set, if it did not start.
};
/// Runs the program `words[0]` from the PATH, with no shell. The pipe is its standard input if it
/// `is_fed`, and otherwise its standard output. Its standard error goes to `log`.
Child start_child(const std::vector<std::string>& words, bool is_fed, std::FILE* log);
void kill_child(std::intptr_t id);
/// Waits until it has ended. The id stays valid.
void await_child(std::intptr_t id);
/// Frees the id of a child that has ended, and returns whether it succeeded.
bool release_child(std::intptr_t id);

}  // namespace phasorblur::io::system
