#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "io/file_handle.hpp"
#include "io/system.hpp"

namespace phasorblur::io {

/// Another program at the end of a pipe. It is killed if it still runs when this is destroyed.
class Process {
public:
    enum class Pipe { to_it, from_it };

    /// Finds `words[0]` on the PATH. No shell reads the words. Throws std::system_error if it
    /// cannot be started.
    Process(const std::vector<std::string>& words, Pipe pipe);
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    ~Process();

    /// There is only one.
    FileHandle take_pipe() { return std::move(child_.pipe); }
    /// Waits until it ends, and returns whether it succeeded.
    bool wait();
    /// Once it has ended: the start and the end of what it wrote to standard error.
    std::string log();

    /// For a process that is about to die. No other can be started or waited for afterwards.
    static void kill_all();

private:
    FileHandle log_;
    system::Child child_;
    bool running_ = true;
    bool succeeded_ = false;
};

}  // namespace phasorblur::io
