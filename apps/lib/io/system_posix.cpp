#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <thread>
#include <tuple>

#include "io/errors.hpp"
#include "io/system.hpp"

namespace phasorblur::io::system {
namespace {

[[noreturn]] void await_signal(sigset_t signals, void (*clean_up)()) {
    int signal = 0;
    ::sigwait(&signals, &signal);
    clean_up();
    // Dying of the signal itself tells a calling shell to stop its loop as well.
    ::pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
    std::raise(signal);
    ::_exit(128 + signal);
}

}  // namespace

void prepare_standard_streams() {
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        // A new descriptor is the lowest free one.
        if (::fcntl(stream, F_GETFD) < 0)
            ::open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
    }
}

bool is_terminal(std::FILE* stream) {
    return ::isatty(::fileno(stream)) != 0;
}

std::optional<int> terminal_columns() {
    winsize size{};
    if (::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0) return std::nullopt;
    return size.ws_col;
}

void on_interruption(void (*clean_up)()) {
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
    sigset_t signals;
    sigemptyset(&signals);
    for (const int signal : {SIGHUP, SIGINT, SIGQUIT, SIGTERM}) {
        struct sigaction action = {};
        ::sigaction(signal, nullptr, &action);
        if (action.sa_handler != SIG_IGN) sigaddset(&signals, signal);  // Respects nohup.
    }
    ::pthread_sigmask(SIG_BLOCK, &signals, nullptr);
    std::thread(await_signal, signals, clean_up).detach();
}

FileHandle open_to_read(const std::string& path) {
    return FileHandle(std::fopen(path.c_str(), "rb"));
}

FileHandle create_new(const std::string& path) {
    return FileHandle(std::fopen(path.c_str(), "w+bx"));
}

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

std::int64_t tell(std::FILE* file) {
    return ::ftello(file);
}

bool seek(std::FILE* file, std::int64_t offset, int origin) {
    return ::fseeko(file, offset, origin) == 0;
}

Destination examine(const std::string& path) {
    struct stat status = {};
    if (::stat(path.c_str(), &status) != 0)
        return errno == ENOENT ? Destination::absent : Destination::refused;
    if (::access(path.c_str(), W_OK) != 0) return Destination::refused;
    return S_ISREG(status.st_mode) ? Destination::file : Destination::device;
}

void copy_permissions(const std::string& from, std::FILE* to) {
    struct stat status = {};
    if (::stat(from.c_str(), &status) != 0) return;
    std::ignore = ::fchown(::fileno(to), status.st_uid, status.st_gid);
    ::fchmod(::fileno(to), status.st_mode & 0777);
}

bool make_durable(std::FILE* file) {
    return ::fsync(::fileno(file)) == 0 || errno == EINVAL;
}

bool replace(const std::string& from, const std::string& to) {
    return std::rename(from.c_str(), to.c_str()) == 0;
}

}  // namespace phasorblur::io::system
