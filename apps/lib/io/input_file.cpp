#include "io/input_file.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "io/errors.hpp"
#include "io/path.hpp"
#include "io/system.hpp"

namespace phasorblur::io {
namespace {

using Chunk = std::array<char, 1 << 16>;

FileHandle open_to_read(const std::string& path) {
    FileHandle file = path == "-" ? FileHandle(stdin) : system::open_to_read(path);
    if (!file) throw_errno(path, "cannot open");
    return file;
}

}  // namespace

InputFile::InputFile(const std::string& path)
    : InputFile(open_to_read(path), path == "-" ? "standard input" : path) {
    std::error_code error;
    is_regular_ = path != "-" && size_ && std::filesystem::is_regular_file(path_of(path), error);
}

InputFile::InputFile(FileHandle file, std::string name)
    : name_(std::move(name)), file_(std::move(file)) {
    // Offsets in a file count from its start, so one that is already partly read is like a pipe.
    if (system::tell(file_.get()) == 0 && system::seek(file_.get(), 0, SEEK_END)) {
        size_ = system::tell(file_.get());
        seek(0);
    }
}

InputFile::InputFile(std::string_view contents, std::string name)
    : name_(std::move(name)), contents_(contents), size_(contents.size()) {}

std::size_t InputFile::read_past_peeked(char* data, std::size_t size) {
    if (!file_) {
        const std::size_t count = contents_.copy(data, size, offset_);
        offset_ += count;
        return count;
    }
    const std::size_t count = std::fread(data, 1, size, file_.get());
    if (std::ferror(file_.get()) != 0) throw_errno(name_, "cannot read");
    return count;
}

std::string_view InputFile::peek(std::size_t size) {
    if (const std::size_t held = peeked_.size(); held < size) {
        peeked_.resize(size);
        peeked_.resize(held + read_past_peeked(peeked_.data() + held, size - held));
    }
    return std::string_view(peeked_).substr(0, size);
}

std::size_t InputFile::read_some(void* data, std::size_t size) {
    auto* bytes = static_cast<char*>(data);
    const std::size_t held = peeked_.copy(bytes, size);
    peeked_.erase(0, held);
    return held + read_past_peeked(bytes + held, size - held);
}

void InputFile::read(void* data, std::size_t size) {
    if (read_some(data, size) != size) fail_truncated();
}

std::string InputFile::read_all(std::size_t limit) {
    std::string all;
    Chunk chunk;
    while (const std::size_t count = read_some(chunk.data(), chunk.size())) {
        all.append(chunk.data(), count);
        if (all.size() > limit) fail("the file is over " + std::to_string(limit) + " bytes long");
    }
    return all;
}

void InputFile::make_seekable() {
    if (size_) return;
    FileHandle copy = system::scratch_file(name_);
    std::uint64_t size = 0;
    Chunk chunk;
    while (const std::size_t count = read_some(chunk.data(), chunk.size())) {
        if (std::fwrite(chunk.data(), 1, count, copy.get()) != count) {
            throw_errno(name_, "cannot make a temporary copy");
        }
        size += count;
    }
    file_ = std::move(copy);
    size_ = size;
    seek(0);
}

std::uint64_t InputFile::position() const {
    return (file_ ? static_cast<std::uint64_t>(system::tell(file_.get())) : offset_) -
           peeked_.size();
}

void InputFile::seek(std::uint64_t position) {
    peeked_.clear();
    if (position > size()) fail_truncated();
    if (!file_) {
        offset_ = position;
    } else if (!system::seek(file_.get(), static_cast<std::int64_t>(position))) {
        throw_errno(name_, "cannot seek");
    }
}

void InputFile::fail(const std::string& cause) const {
    throw FileError(name_, cause);
}

}  // namespace phasorblur::io
