#include "io/process.hpp"

#include <algorithm>
#include <cerrno>
#include <mutex>
#include <set>
#include <system_error>

namespace phasorblur::io {
namespace {

/// The lock is held while a child is started or released.
struct Children {
    std::mutex mutex;
    std::set<std::intptr_t> ids;
};

Children& children() {
    static auto* const all = new Children;  // Never destroyed: a signal can arrive during exit.
    return *all;
}

}  // namespace

Process::Process(const std::vector<std::string>& words, Pipe pipe)
    : log_(system::scratch_file(words.front())) {
    const std::lock_guard lock(children().mutex);
    child_ = system::start_child(words, pipe == Pipe::to_it, log_.get());
    if (!child_.pipe) throw std::system_error(errno, std::generic_category());
    children().ids.insert(child_.id);
}

Process::~Process() {
    if (running_) system::kill_child(child_.id);
    wait();
}

bool Process::wait() {
    if (!std::exchange(running_, false)) return succeeded_;
    system::await_child(child_.id);
    const std::lock_guard lock(children().mutex);
    children().ids.erase(child_.id);
    succeeded_ = system::release_child(child_.id);
    return succeeded_;
}

std::string Process::log() {
    constexpr std::int64_t part = 1 << 14;
    system::seek(log_.get(), 0, SEEK_END);
    const std::int64_t size = system::tell(log_.get());
    std::string text;
    for (const std::int64_t start : {std::int64_t{0}, std::max(part, size - part)}) {
        std::string piece(part, 0);
        system::seek(log_.get(), start);
        text.append(piece, 0, std::fread(piece.data(), 1, piece.size(), log_.get()));
    }
    return text;
}

void Process::kill_all() {
    children().mutex.lock();
    for (const std::intptr_t id : children().ids) {
        system::kill_child(id);
        system::await_child(id);
    }
}

}  // namespace phasorblur::io
