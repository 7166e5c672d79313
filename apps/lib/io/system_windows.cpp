// The command's manifest makes UTF-8 the code page, so the narrow functions take any name.
#include <windows.h>
// After windows.h, which they need.
#include <aclapi.h>
#include <fcntl.h>
#include <io.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <random>

#include "io/errors.hpp"
#include "io/system.hpp"

namespace phasorblur::io::system {
namespace {

/// Sets errno from Windows' last error.
bool failed() {
    switch (GetLastError()) {
        case ERROR_FILE_NOT_FOUND:
        case ERROR_PATH_NOT_FOUND:
            errno = ENOENT;
            break;
        case ERROR_FILE_EXISTS:
            errno = EEXIST;
            break;
        case ERROR_DISK_FULL:
            errno = ENOSPC;
            break;
        case ERROR_INVALID_NAME:
            errno = EINVAL;
            break;
        case ERROR_FILENAME_EXCED_RANGE:
            errno = ENAMETOOLONG;
            break;
        case ERROR_ACCESS_DENIED:
        case ERROR_SHARING_VIOLATION:
            errno = EACCES;
            break;
        default:
            errno = EIO;
    }
    return false;
}

HANDLE handle_of(std::FILE* file) {
    return reinterpret_cast<HANDLE>(_get_osfhandle(_fileno(file)));
}

/// Unlike fopen, this lets the file be renamed or deleted while it is open.
FileHandle open_shared(const std::string& path, bool creates, DWORD flags) {
    HANDLE handle = CreateFileA(path.c_str(), GENERIC_READ | (creates ? GENERIC_WRITE : 0),
                                FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, nullptr,
                                creates ? CREATE_NEW : OPEN_EXISTING, flags, nullptr);
    if (handle == INVALID_HANDLE_VALUE) {
        failed();
        return nullptr;
    }
    const int descriptor = _open_osfhandle(reinterpret_cast<std::intptr_t>(handle), _O_BINARY);
    return FileHandle(_fdopen(descriptor, creates ? "w+b" : "rb"));
}

/// One word of a command line, as the C runtime will split it. Backslashes are doubled only before
/// a quotation mark.
std::string quoted_word(const std::string& word) {
    std::string text = "\"";
    std::size_t backslashes = 0;
    for (const char letter : word) {
        if (letter == '"') text.append(backslashes + 1, '\\');
        backslashes = letter == '\\' ? backslashes + 1 : 0;
        text += letter;
    }
    return text.append(backslashes, '\\') + '"';
}

void (*interrupted)() = nullptr;
UINT shells_code_page = 0;

void restore_console() {
    SetConsoleOutputCP(shells_code_page);
}

}  // namespace

void prepare_standard_streams() {
    for (std::FILE* stream : {stdin, stdout, stderr}) {
        if (_fileno(stream) < 0) std::freopen("NUL", stream == stdin ? "wb" : "rb", stream);
    }
    for (std::FILE* stream : {stdin, stdout}) _setmode(_fileno(stream), _O_BINARY);

    if (DWORD mode = 0; GetConsoleMode(handle_of(stderr), &mode) != 0)
        SetConsoleMode(handle_of(stderr), mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
    shells_code_page = GetConsoleOutputCP();
    SetConsoleOutputCP(CP_UTF8);
    std::atexit(restore_console);
}

bool is_terminal(std::FILE* stream) {
    DWORD mode = 0;
    return GetConsoleMode(handle_of(stream), &mode) != 0;  // _isatty holds for NUL too.
}

std::optional<int> terminal_columns() {
    CONSOLE_SCREEN_BUFFER_INFO info{};
    if (GetConsoleScreenBufferInfo(handle_of(stderr), &info) == 0) return std::nullopt;
    return info.srWindow.Right - info.srWindow.Left + 1;
}

void on_interruption(void (*clean_up)()) {
    interrupted = clean_up;
    const auto handler = [](DWORD /*event*/) -> BOOL {
        interrupted();
        restore_console();
        return FALSE;  // The next handler ends the process.
    };
    SetConsoleCtrlHandler(handler, TRUE);
}

FileHandle open_to_read(const std::string& path) {
    return open_shared(path, false, 0);
}

FileHandle create_new(const std::string& path) {
    return open_shared(path, true, FILE_ATTRIBUTE_NORMAL);
}

FileHandle scratch_file(const std::string& purpose) {
    std::array<char, 3 * MAX_PATH + 1> name{};
    GetTempPathA(static_cast<DWORD>(name.size()), name.data());
    const std::string folder = name.data();
    for (std::random_device random;;) {
        const std::string path = folder + "phasorblur-" + std::to_string(random());
        if (FileHandle file = open_shared(path, true, FILE_FLAG_DELETE_ON_CLOSE)) return file;
        if (errno != EEXIST)
            throw_errno(purpose, ("cannot make a temporary copy in " + folder).c_str());
    }
}

std::int64_t tell(std::FILE* file) {
    // Windows lets a pipe seek, to no effect.
    return GetFileType(handle_of(file)) == FILE_TYPE_DISK ? _ftelli64(file) : -1;
}

bool seek(std::FILE* file, std::int64_t offset, int origin) {
    return _fseeki64(file, offset, origin) == 0;
}

Destination examine(const std::string& path) {
    // Devices such as NUL and CON expand to full names with the same prefix as pipes.
    std::array<char, 3 * MAX_PATH + 1> full{};
    GetFullPathNameA(path.c_str(), static_cast<DWORD>(full.size()), full.data(), nullptr);
    if (std::string(full.data()).rfind(R"(\\.\)", 0) == 0) return Destination::device;
    const DWORD attributes = GetFileAttributesA(path.c_str());
    if (attributes == INVALID_FILE_ATTRIBUTES) {
        failed();
        return errno == ENOENT ? Destination::absent : Destination::refused;
    }
    if ((attributes & (FILE_ATTRIBUTE_READONLY | FILE_ATTRIBUTE_DIRECTORY)) == 0)
        return Destination::file;
    errno = (attributes & FILE_ATTRIBUTE_DIRECTORY) != 0 ? EISDIR : EACCES;
    return Destination::refused;
}

void copy_permissions(const std::string& from, std::FILE* to) {
    PACL list = nullptr;
    PSECURITY_DESCRIPTOR descriptor = nullptr;
    if (GetNamedSecurityInfoA(from.c_str(), SE_FILE_OBJECT, DACL_SECURITY_INFORMATION, nullptr,
                              nullptr, &list, nullptr, &descriptor) != ERROR_SUCCESS)
        return;
    HANDLE handle = ReOpenFile(handle_of(to), READ_CONTROL | WRITE_DAC,
                               FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, 0);
    if (handle != INVALID_HANDLE_VALUE) {
        SetKernelObjectSecurity(handle, DACL_SECURITY_INFORMATION, descriptor);
        CloseHandle(handle);
    }
    LocalFree(descriptor);
}

bool make_durable(std::FILE* file) {
    return FlushFileBuffers(handle_of(file)) != 0 || failed();
}

bool replace(const std::string& from, const std::string& to) {
    const auto move = [](const std::string& old_name, const std::string& new_name) {
        return MoveFileExA(old_name.c_str(), new_name.c_str(),
                           MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH) != 0 ||
               failed();
    };
    if (move(from, to)) return true;
    // An open file, as the output is when it is the input, can be moved aside but not replaced.
    const std::string aside = from + ".old";
    if (errno != EACCES || !move(to, aside)) return false;
    const bool done = move(from, to);
    done ? DeleteFileA(aside.c_str()) : MoveFileA(aside.c_str(), to.c_str());
    return done;
}

Child start_child(const std::vector<std::string>& words, bool is_fed, std::FILE* log) {
    // CreateProcess alone would look in the current folder first.
    const char* folders = std::getenv("PATH");
    std::array<char, 3 * MAX_PATH + 1> program{};
    if (folders == nullptr ||
        SearchPathA(folders, words[0].c_str(), ".exe", static_cast<DWORD>(program.size()),
                    program.data(), nullptr) == 0) {
        errno = ENOENT;
        return {};
    }
    std::string line;
    for (const std::string& word : words) line += quoted_word(word) + ' ';

    std::array<HANDLE, 2> ends{};
    if (CreatePipe(&ends[0], &ends[1], nullptr, 1 << 20) == 0) {
        failed();
        return {};
    }
    HANDLE theirs = ends[is_fed ? 0 : 1];
    const int ours = _open_osfhandle(reinterpret_cast<std::intptr_t>(ends[is_fed ? 1 : 0]),
                                     _O_BINARY | _O_NOINHERIT);
    FileHandle pipe(_fdopen(ours, is_fed ? "wb" : "rb"));
    HANDLE nothing =
        CreateFileA("NUL", GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE,
                    nullptr, OPEN_EXISTING, 0, nullptr);
    STARTUPINFOA streams{};
    streams.cb = sizeof(streams);
    streams.dwFlags = STARTF_USESTDHANDLES;
    streams.hStdInput = is_fed ? theirs : nothing;
    streams.hStdOutput = is_fed ? nothing : theirs;
    streams.hStdError = handle_of(log);
    for (HANDLE handle : {theirs, nothing, streams.hStdError})
        SetHandleInformation(handle, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
    PROCESS_INFORMATION started{};
    const bool runs =
        CreateProcessA(program.data(), line.data(), nullptr, nullptr, TRUE,
                       CREATE_NEW_PROCESS_GROUP, nullptr, nullptr, &streams, &started) != 0 ||
        failed();
    CloseHandle(theirs);
    CloseHandle(nothing);
    if (!runs) return {};
    CloseHandle(started.hThread);
    return {reinterpret_cast<std::intptr_t>(started.hProcess), std::move(pipe)};
}

void kill_child(std::intptr_t id) {
    TerminateProcess(reinterpret_cast<HANDLE>(id), 1);
}

void await_child(std::intptr_t id) {
    WaitForSingleObject(reinterpret_cast<HANDLE>(id), INFINITE);
}

bool release_child(std::intptr_t id) {
    DWORD status = 1;
    GetExitCodeProcess(reinterpret_cast<HANDLE>(id), &status);
    CloseHandle(reinterpret_cast<HANDLE>(id));
    return status == 0;
}

}  // namespace phasorblur::io::system
