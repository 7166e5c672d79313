// The file formats, and what each can hold.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "image/reader.hpp"
#include "image/writer.hpp"

namespace phasorblur::image {

enum class Colours { grey, rgb, either };

/// Which of ColourTags a format can hold.
enum class Tagging { none, primaries, icc_profile, icc_profile_or_cicp, all };

using OpenReader = std::unique_ptr<Reader>(io::InputFile&, const ReadOptions&);
using CreateWriter = std::unique_ptr<Writer>(io::OutputFile&, const Info&, const WriteOptions&);

/// What else a format can hold. They are bits.
struct Holds {
    enum : unsigned {
        exif = 1,
        resolution = 2,
        measurements = 4,  ///< Georeferencing, a no-data value or a mask, and bands.
        halves = 8,        ///< Though it stores them as floats unless it is asked.
        native = 16,       ///< Metadata::native and Metadata::rest.
        pages = 32,
    };
};

/// A writer's memory, where that grows with the image: bytes for each row and for each pixel.
struct WriterMemory {
    double row = 0;
    double pixel = 0;
};

struct FileFormat {
    [[nodiscard]] bool can_store(Sample sample) const {
        return stores_as[static_cast<std::size_t>(sample)] == sample ||
               (sample == Sample::f16 && has(Holds::halves));
    }
    [[nodiscard]] bool has(unsigned room) const { return (holds & room) != 0; }
    [[nodiscard]] double writer_bytes(const Info& info) const {
        return (writer_memory.row + writer_memory.pixel * info.width) * info.height;
    }

    std::string name;
    std::vector<std::string> extensions;  ///< In lower case and without the dot, the usual first.
    std::vector<std::string_view> signatures;  ///< How a file may start. ? is any byte.
    std::array<Sample, 5> stores_as;           ///< For each Sample, the one that is written.
    std::vector<Alpha> alphas;                 ///< The usual kind first. Empty if it holds none.
    Colours colours;
    Tagging tagging;
    OpenReader* open;  ///< Null, like `create`, if this build lacks the codec.
    CreateWriter* create;
    unsigned holds = 0;
    WriterMemory writer_memory = {};
};

/// The formats that this build reads and writes.
std::vector<const FileFormat*> available_formats();

/// The format that an extension such as "png" or ".JPG" stands for, or null if there is none.
/// Throws io::UsageError if this build lacks it.
const FileFormat* find_format(std::string_view extension);

/// The format that a path's extension names. Throws io::UsageError, listing the legal ones.
const FileFormat& format_of_path(const std::string& path);

/// The format of a file that starts so, or null.
const FileFormat* format_that_starts(std::string_view head);

/// The format that a file's first bytes show, which remain to be read. Throws io::FileError.
const FileFormat& format_of_contents(io::InputFile& file);

/// "png, jpg, …", for messages.
std::string list_extensions();

}  // namespace phasorblur::image
