#pragma once

#include <tiffio.h>

#include <array>
#include <cstdarg>
#include <cstdio>
#include <exception>
#include <string_view>
#include <type_traits>

#include "image/bytes.hpp"
#include "io/input_file.hpp"
#include "io/output_file.hpp"

namespace phasorblur::image {

/// libtiff's state for one file, which is an io::InputFile or an io::OutputFile.
template <typename File>
class TiffSession {
public:
    static constexpr bool reading = std::is_same_v<File, io::InputFile>;

    TiffSession(File& file, const char* mode) : file_(file) {
        file_.make_seekable();
        TIFFOpenOptions* options = TIFFOpenOptionsAlloc();
        if (options == nullptr) throw std::bad_alloc();
        TIFFOpenOptionsSetErrorHandlerExtR(options, on_error, this);
        TIFFOpenOptionsSetWarningHandlerExtR(options, on_warning, this);
        tiff_ = TIFFClientOpenExt(
            "TIFF", mode, this, on_read, on_write, on_seek, [](thandle_t) { return 0; }, on_size,
            nullptr, nullptr, options);
        TIFFOpenOptionsFree(options);
        check(tiff_ != nullptr);
    }
    TiffSession(const TiffSession&) = delete;
    TiffSession& operator=(const TiffSession&) = delete;
    ~TiffSession() { TIFFCleanup(tiff_); }

    [[nodiscard]] TIFF* get() const { return tiff_; }

    template <typename T = std::uint16_t>
    [[nodiscard]] T field(std::uint32_t tag) const {
        T value = 0;
        TIFFGetFieldDefaulted(tiff_, tag, &value);
        return value;
    }

    /// As check(), for a decoder: some paint over lost pixels, complain, and report success.
    void check_pixels(bool succeeded) { check(succeeded && message_[0] == '\0'); }

    /// Throws the reason that libtiff gave, unless its call succeeded.
    void check(bool succeeded) {
        if (succeeded) {
            failure_ = nullptr;
            message_[0] = '\0';
            return;
        }
        if (failure_) std::rethrow_exception(failure_);
        file_.fail((reading ? "cannot read the TIFF: " : "cannot write TIFF: ") +
                   std::string(message_[0] != '\0' ? message_.data() : "its data is damaged"));
    }

    /// Whether the file has samples beyond its colours, yet no ExtraSamples tag. libtiff then makes
    /// the tag up, and only a warning tells.
    [[nodiscard]] bool has_undeclared_samples() const { return has_undeclared_samples_; }

private:
    /// Runs the body of a callback. If that throws, libtiff sees -1, and check() throws it again.
    template <typename Result, typename Body>
    static Result guarded(thandle_t handle, const Body& body) {
        auto& self = *static_cast<TiffSession*>(handle);
        try {
            return static_cast<Result>(body(self.file_));
        } catch (...) {
            if (!self.failure_) self.failure_ = std::current_exception();
            return static_cast<Result>(-1);
        }
    }

    static tmsize_t on_read(thandle_t handle, void* data, tmsize_t size) {
        return guarded<tmsize_t>(handle, [&](File& file) { return file.read_some(data, size); });
    }

    static tmsize_t on_write(thandle_t handle, [[maybe_unused]] void* data, tmsize_t size) {
        return guarded<tmsize_t>(handle, [&]([[maybe_unused]] File& file) {
            if constexpr (!reading) file.write(data, size);
            return size;
        });
    }

    static toff_t on_seek(thandle_t handle, toff_t offset, int whence) {
        return guarded<toff_t>(handle, [&](File& file) {
            if (whence != SEEK_SET) offset += whence == SEEK_CUR ? file.position() : file.size();
            file.seek(offset);
            return offset;
        });
    }

    static toff_t on_size(thandle_t handle) {
        return guarded<toff_t>(handle, [](File& file) { return file.size(); });
    }

    static int on_error(TIFF*, void* handle, const char*, const char* format, va_list arguments) {
        auto& message = static_cast<TiffSession*>(handle)->message_;
        if (message[0] == '\0') std::vsnprintf(message.data(), message.size(), format, arguments);
        return 1;
    }

    static int on_warning(TIFF*, void* handle, const char*, const char* format, va_list arguments) {
        auto& self = *static_cast<TiffSession*>(handle);
        std::array<char, 256> text = {};
        std::vsnprintf(text.data(), text.size(), format, arguments);
        self.has_undeclared_samples_ |= contains(text.data(), "as ExtraSamples");
        for (const char* damage :
             {"Corrupt JPEG", "Premature", "Improper JPEG strip", "length mismatch"}) {
            if (self.message_[0] == '\0' && contains(text.data(), damage)) self.message_ = text;
        }
        return 1;
    }

    File& file_;
    TIFF* tiff_ = nullptr;
    std::exception_ptr failure_;
    std::array<char, 256> message_ = {};  ///< The first error since the last check().
    bool has_undeclared_samples_ = false;
};

}  // namespace phasorblur::image
