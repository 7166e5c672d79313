#include "io/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <filesystem>
#include <mutex>
#include <random>
#include <set>
#include <thread>
#include <utility>

#include "io/errors.hpp"
#include "io/scratch.hpp"

namespace phasorblur::io {
namespace {

namespace fs = std::filesystem;

/// The hidden files that exist. The lock is held while one is made, renamed or removed.
struct Drafts {
    std::mutex mutex;
    std::set<std::string> paths;
};

Drafts& drafts() {
    static auto* const all = new Drafts;  // Never destroyed: a signal can arrive during exit.
    return *all;
}

/// Where a chain of symbolic links ends, whether or not a file is there yet.
fs::path follow_links(fs::path path) {
    constexpr int longest_chain = 40;
    std::error_code not_a_link;
    for (int i = 0; i < longest_chain; ++i) {
        const fs::path target = fs::read_symlink(path, not_a_link);
        if (not_a_link) break;
        path = path.parent_path() / target;
    }
    return path;
}

[[noreturn]] void clean_up_on_signal(sigset_t signals) {
    int signal = 0;
    ::sigwait(&signals, &signal);
    drafts().mutex.lock();  // For good, so that no other draft is begun.
    for (const std::string& path : drafts().paths) ::unlink(path.c_str());
    // Dying of the signal itself tells a calling shell to stop its loop as well.
    ::pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
    std::raise(signal);
    ::_exit(128 + signal);
}

}  // namespace

OutputFile::OutputFile(const std::string& path) : name_(path == "-" ? "standard output" : path) {
    if (path == "-") {
        file_.reset(stdout);
        return;
    }
    struct stat earlier = {};
    const bool exists = ::stat(path.c_str(), &earlier) == 0;
    if (exists ? ::access(path.c_str(), W_OK) != 0 : errno != ENOENT) {
        throw_errno(name_, "cannot write");
    }
    if (exists && !S_ISREG(earlier.st_mode)) {
        file_.reset(std::fopen(path.c_str(), "wb"));
        if (!file_) throw_errno(name_, "cannot write");
        return;
    }
    destination_ = follow_links(path);
    create_draft();
    if (exists) {
        // Not every user or file system can set these, and the picture matters more.
        std::ignore = ::fchown(::fileno(file_.get()), earlier.st_uid, earlier.st_gid);
        ::fchmod(::fileno(file_.get()), earlier.st_mode & 0777);
    }
}

void OutputFile::create_draft() {
    std::random_device random;
    const std::lock_guard lock(drafts().mutex);
    do {
        const std::string hidden = ".phasorblur-" + std::to_string(random()) + ".part";
        draft_ = fs::path(destination_).replace_filename(hidden);
        file_.reset(std::fopen(draft_.c_str(), "w+bx"));
    } while (!file_ && errno == EEXIST);
    if (!file_) throw_errno(name_, "cannot write");
    drafts().paths.insert(draft_);
}

OutputFile::~OutputFile() {
    if (draft_.empty()) return;
    const std::lock_guard lock(drafts().mutex);
    ::unlink(draft_.c_str());
    drafts().paths.erase(draft_);
}

void OutputFile::write(const void* data, std::size_t size) {
    if (std::fwrite(data, 1, size, file_.get()) != size) throw_errno(name_, "cannot write");
}

void OutputFile::make_seekable() {
    if (draft_.empty() && !pipe_) pipe_ = std::exchange(file_, scratch_file(name_));
}

std::uint64_t OutputFile::size() {
    flush();
    struct stat status = {};
    if (::fstat(::fileno(file_.get()), &status) != 0) throw_errno(name_, "cannot write");
    return status.st_size;
}

std::uint64_t OutputFile::position() const {
    return ::ftello(file_.get());
}

void OutputFile::seek(std::uint64_t position) {
    if (::fseeko(file_.get(), static_cast<off_t>(position), SEEK_SET) != 0) {
        throw_errno(name_, "cannot write");
    }
}

std::size_t OutputFile::read_some(void* data, std::size_t size) {
    seek(position());  // C requires a seek between writing and reading, and the other way round.
    const std::size_t count = std::fread(data, 1, size, file_.get());
    if (std::ferror(file_.get()) != 0) throw_errno(name_, "cannot read back");
    seek(position());
    return count;
}

void OutputFile::flush() {
    if (std::fflush(file_.get()) != 0) throw_errno(name_, "cannot write");
}

void OutputFile::commit() {
    if (pipe_) {
        seek(0);
        const FileHandle stand_in = std::exchange(file_, std::move(pipe_));
        std::array<char, 1 << 16> block;
        while (const std::size_t count =
                   std::fread(block.data(), 1, block.size(), stand_in.get())) {
            write(block.data(), count);
        }
        if (std::ferror(stand_in.get()) != 0) throw_errno(name_, "cannot read back");
    }
    flush();
    if (draft_.empty()) return;
    // A full disk may show only now, and a power cut must not cost the earlier file.
    if (::fsync(::fileno(file_.get())) != 0 && errno != EINVAL) throw_errno(name_, "cannot write");
    if (std::fclose(file_.release()) != 0) throw_errno(name_, "cannot write");
    const std::lock_guard lock(drafts().mutex);
    if (std::rename(draft_.c_str(), destination_.c_str()) != 0) throw_errno(name_, "cannot write");
    drafts().paths.erase(std::exchange(draft_, {}));
}

void OutputFile::fail(const std::string& cause) const {
    throw FileError(name_, cause);
}

void guard_outputs_against_signals() {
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
    std::thread(clean_up_on_signal, signals).detach();
}

}  // namespace phasorblur::io
