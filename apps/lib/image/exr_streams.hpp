// What reading and writing OpenEXR share: our files as its streams, and our rows as its frames.
#pragma once

#include <Iex.h>
#include <ImfFrameBuffer.h>
#include <ImfIO.h>

#include <mutex>
#include <string>
#include <vector>

#include "image/info.hpp"
#include "io/input_file.hpp"
#include "io/output_file.hpp"

namespace phasorblur::image {

using ChannelNames = std::vector<std::string>;

/// OpenEXR rewords some exceptions of its streams and swallows others, so the first is kept here.
class FirstFailure {
public:
    template <typename Body>
    void record(const Body& body) {
        try {
            body();
        } catch (...) {
            if (!failure_) failure_ = std::current_exception();
            throw;
        }
    }

    void rethrow() const {
        if (failure_) std::rethrow_exception(failure_);
    }

    /// Runs calls into the library, and turns its exceptions into ours.
    template <typename File, typename Calls>
    void translate(const File& file, const char* prefix, const Calls& calls) const {
        try {
            calls();
        } catch (const Iex::BaseExc& error) {
            rethrow();
            file.fail(prefix + std::string(error.what()));
        }
    }

private:
    std::exception_ptr failure_;
};

/// Each has its own position, so that several can read one file, on any threads.
class ExrSource final : public Imf::IStream {
public:
    explicit ExrSource(io::InputFile& file) : IStream(file.name().c_str()), file_(file) {
        file_.make_seekable();
    }

    bool read(char* data, int size) override {
        static std::mutex mutex;
        const std::lock_guard lock(mutex);
        failure_.record([&] {
            if (file_.position() != position_) file_.seek(position_);
            file_.read(data, size);
        });
        position_ += size;
        return true;
    }
    std::uint64_t tellg() override { return position_; }
    void seekg(std::uint64_t position) override { position_ = position; }

    template <typename Calls>
    void enter(const Calls& calls) {
        failure_.translate(file_, "cannot read the OpenEXR file: ", calls);
    }

private:
    io::InputFile& file_;
    std::uint64_t position_ = 0;
    FirstFailure failure_;
};

class ExrSink final : public Imf::OStream {
public:
    explicit ExrSink(io::OutputFile& file) : OStream(file.name().c_str()), file_(file) {
        file_.make_seekable();
    }

    void write(const char* data, int size) override {
        failure_.record([&] { file_.write(data, size); });
    }
    std::uint64_t tellp() override { return file_.position(); }
    void seekp(std::uint64_t position) override {
        failure_.record([&] { file_.seek(position); });
    }

    template <typename Calls>
    void enter(const Calls& calls) {
        failure_.translate(file_, "cannot write OpenEXR: ", calls);
        failure_.rethrow();
    }

private:
    io::OutputFile& file_;
    FirstFailure failure_;
};

inline Imf::PixelType pixel_type(const Info& info) {
    return info.sample == Sample::f16 ? Imf::HALF : Imf::FLOAT;
}

/// Maps every row of the data window to the one packed `row`.
inline Imf::FrameBuffer frame_of_one_row(const Info& info, const ChannelNames& names, int left,
                                         std::vector<std::byte>& row) {
    row.resize(info.row_bytes());
    Imf::FrameBuffer frame;
    for (std::size_t c = 0; c < names.size(); ++c) {
        Imf::Slice slice = Imf::Slice::Make(pixel_type(info), &row[c * bytes_of(info.sample)],
                                            {left, 0}, info.width, 1, info.pixel_bytes());
        slice.yStride = 0;
        frame.insert(names[c], slice);
    }
    return frame;
}

}  // namespace phasorblur::image
