#pragma once

#include <cstdio>
#include <memory>

namespace phasorblur::io {

struct CloseFile {
    void operator()(std::FILE* file) const {
        if (file != stdin && file != stdout) std::fclose(file);
    }
};

/// Owns a C stream, unless it is a standard one.
using FileHandle = std::unique_ptr<std::FILE, CloseFile>;

}  // namespace phasorblur::io
