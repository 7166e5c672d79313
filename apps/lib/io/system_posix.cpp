#include <fcntl.h>
#include <spawn.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <thread>
#include <tuple>

#include "io/errors.hpp"
#include "io/system.hpp"

extern "C" char** environ;  // Not every system's headers declare it.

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

Child start_child(const std::vector<std::string>& words, bool is_fed, std::FILE* log) {
    std::array<int, 2> ends{};
    if (::pipe(ends.data()) != 0) return {};
    // A copy of the writing end in any child would keep the reader from seeing the end.
    for (const int end : ends) ::fcntl(end, F_SETFD, FD_CLOEXEC);
    const int ours = ends[is_fed ? 1 : 0];
    const int theirs = ends[is_fed ? 0 : 1];

    posix_spawn_file_actions_t streams;
    ::posix_spawn_file_actions_init(&streams);
    ::posix_spawn_file_actions_adddup2(&streams, theirs, is_fed ? STDIN_FILENO : STDOUT_FILENO);
    ::posix_spawn_file_actions_addopen(&streams, is_fed ? STDOUT_FILENO : STDIN_FILENO, "/dev/null",
                                       O_RDWR, 0);
    ::posix_spawn_file_actions_adddup2(&streams, ::fileno(log), STDERR_FILENO);
    posix_spawnattr_t attributes;
    ::posix_spawnattr_init(&attributes);
    sigset_t none;
    sigemptyset(&none);
    ::posix_spawnattr_setsigmask(&attributes, &none);
    ::posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETPGROUP);
    std::signal(SIGCHLD, SIG_DFL);  // While it is ignored, a child's exit status is lost.

    std::vector<char*> arguments(words.size() + 1);
    for (std::size_t i = 0; i < words.size(); ++i)
        arguments[i] = const_cast<char*>(words[i].c_str());
    pid_t id = 0;
    const int error =
        ::posix_spawnp(&id, arguments[0], &streams, &attributes, arguments.data(), environ);
    ::posix_spawnattr_destroy(&attributes);
    ::posix_spawn_file_actions_destroy(&streams);
    ::close(theirs);
    if (error == 0) return {id, FileHandle(::fdopen(ours, is_fed ? "wb" : "rb"))};
    ::close(ours);
    errno = error;
    return {};
}

void kill_child(std::intptr_t id) {
    ::kill(-static_cast<pid_t>(id), SIGKILL);  // Its whole group, in case it is a wrapper script.
}

void await_child(std::intptr_t id) {
    siginfo_t how{};
    while (::waitid(P_PID, static_cast<id_t>(id), &how, WEXITED | WNOWAIT) != 0 && errno == EINTR) {
    }
}

bool release_child(std::intptr_t id) {
    int status = 0;
    return ::waitpid(static_cast<pid_t>(id), &status, 0) > 0 && status == 0;
}

}  // namespace phasorblur::io::system
