#include "io/output_file.hpp"

#include <array>
#include <cerrno>
#include <filesystem>
#include <mutex>
#include <random>
#include <set>
#include <utility>

#include "io/errors.hpp"
#include "io/path.hpp"
#include "io/process.hpp"
#include "io/system.hpp"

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

void remove_drafts() {
    Process::kill_all();    // One of them might make its draft again.
    drafts().mutex.lock();  // Never unlocked, so that no other draft is begun.
    for (const std::string& path : drafts().paths) std::remove(path.c_str());
}

}  // namespace

OutputFile::OutputFile(const std::string& path) : name_(path == "-" ? "standard output" : path) {
    if (path == "-") {
        file_.reset(stdout);
        return;
    }
    const system::Destination found = system::examine(path);
    if (found == system::Destination::refused) throw_errno(name_, "cannot write");
    if (found == system::Destination::device) {
        file_.reset(std::fopen(path.c_str(), "wb"));
        if (!file_) throw_errno(name_, "cannot write");
        return;
    }
    destination_ = follow_links(path_of(path)).string();
    create_draft();
    if (found == system::Destination::file) system::copy_permissions(path, file_.get());
}

void OutputFile::create_draft() {
    std::random_device random;
    const std::lock_guard lock(drafts().mutex);
    do {
        const std::string hidden = ".phasorblur-" + std::to_string(random()) + ".part";
        draft_ = path_of(destination_).replace_filename(hidden).string();
        file_ = system::create_new(draft_);
    } while (!file_ && errno == EEXIST);
    if (!file_) throw_errno(name_, "cannot write");
    drafts().paths.insert(draft_);
}

OutputFile::~OutputFile() {
    if (draft_.empty()) return;
    const std::lock_guard lock(drafts().mutex);
    file_.reset();
    std::remove(draft_.c_str());
    drafts().paths.erase(draft_);
}

void OutputFile::write(const void* data, std::size_t size) {
    if (std::fwrite(data, 1, size, file_.get()) != size) throw_errno(name_, "cannot write");
}

void OutputFile::make_seekable() {
    if (draft_.empty() && !pipe_) pipe_ = std::exchange(file_, system::scratch_file(name_));
}

std::uint64_t OutputFile::size() {
    const std::uint64_t here = position();
    if (!system::seek(file_.get(), 0, SEEK_END)) throw_errno(name_, "cannot write");
    const std::uint64_t end = position();
    seek(here);
    return end;
}

std::uint64_t OutputFile::position() const {
    return system::tell(file_.get());
}

void OutputFile::seek(std::uint64_t position) {
    if (!system::seek(file_.get(), static_cast<std::int64_t>(position))) {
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
        const FileHandle temporary = std::exchange(file_, std::move(pipe_));
        std::array<char, 1 << 16> chunk;
        while (const std::size_t count =
                   std::fread(chunk.data(), 1, chunk.size(), temporary.get())) {
            write(chunk.data(), count);
        }
        if (std::ferror(temporary.get()) != 0) throw_errno(name_, "cannot read back");
    }
    flush();
    if (draft_.empty()) return;
    // A full disk may show only now, and a power cut must not lose both the old file and the new.
    if (!system::make_durable(file_.get())) throw_errno(name_, "cannot write");
    if (std::fclose(file_.release()) != 0) throw_errno(name_, "cannot write");
    const std::lock_guard lock(drafts().mutex);
    if (!system::replace(draft_, destination_)) throw_errno(name_, "cannot write");
    drafts().paths.erase(std::exchange(draft_, {}));
}

void OutputFile::fail(const std::string& cause) const {
    throw FileError(name_, cause);
}

void guard_outputs_against_signals() {
    system::on_interruption(remove_drafts);
}

}  // namespace phasorblur::io
