#pragma once

#include <cstddef>
#include <memory>
#include <utility>

#include "image/info.hpp"
#include "io/output_file.hpp"

namespace phasorblur::image {

struct FileFormat;

/// Encodes an image from top to bottom. After the last row the file is complete, and the caller
/// commits it. Failures are io::FileError, after which only the destructor may be called. Any one
/// thread may use a writer at a time.
class Writer {
public:
    Writer(const Writer&) = delete;
    Writer& operator=(const Writer&) = delete;
    virtual ~Writer() = default;

    [[nodiscard]] const Info& info() const { return info_; }

    /// Takes the next row: Info::row_bytes() bytes.
    void write_row(const std::byte* row) {
        encode(next_row_++, row);
        if (next_row_ == info_.height) finish();
    }

    /// After the last row, in a format that holds pages: the next rows are those of another.
    void add_page(Info info) {
        info_ = std::move(info);
        next_row_ = 0;
        start_page();
    }

protected:
    explicit Writer(Info info) : info_(std::move(info)) {}

private:
    /// Called once for each row, in order.
    virtual void encode(int y, const std::byte* row) = 0;
    virtual void finish() {}
    virtual void start_page() {}

    Info info_;
    int next_row_ = 0;
};

struct WriteOptions {
    int quality = 95;             ///< Of JPEG, WebP, HEIC and AVIF, from 1 to 100.
    double samples_in_stack = 0;  ///< Of all the pages, if there will be more than one.
};

/// `info` must have a sample type and a kind of alpha that suit the format: see plan_conversion().
/// Alpha is left out, and grey is repeated as RGB, where the format demands it. The file must
/// outlive the writer.
std::unique_ptr<Writer> create_writer(io::OutputFile& file, const FileFormat& format,
                                      const Info& info, const WriteOptions& options = {});

}  // namespace phasorblur::image
