#include "io/scratch.hpp"

#include <unistd.h>

#include <cstdlib>

#include "io/errors.hpp"

namespace phasorblur::io {

FileHandle scratch_file(const std::string& purpose) {
    const char* chosen = std::getenv("TMPDIR");
    const std::string folder = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
    const std::string action = "cannot make a temporary copy in " + folder;
    std::string path = folder + "/phasorblur-XXXXXX";
    const int descriptor = ::mkstemp(path.data());
    if (descriptor < 0) throw_errno(purpose, action.c_str());
    ::unlink(path.c_str());
    FileHandle file(::fdopen(descriptor, "w+b"));
    if (!file) {
        ::close(descriptor);
        throw_errno(purpose, action.c_str());
    }
    return file;
}

}  // namespace phasorblur::io
