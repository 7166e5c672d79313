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
enum class Tagging { none, primaries, icc_profile, all };

using OpenReader = std::unique_ptr<Reader>(io::InputFile&, const ReadOptions&);
using CreateWriter = std::unique_ptr<Writer>(io::OutputFile&, const Info&, const WriteOptions&);

struct FileFormat {
    std::string name;
    std::vector<std::string> extensions;  ///< In lower case and without the dot, the usual first.
    std::vector<std::string_view> signatures;  ///< What a file may start with.
    std::array<Sample, 4> stores_as;           ///< For each Sample, the one that is written.
    std::vector<Alpha> alphas;                 ///< The usual kind first. Empty if it holds none.
    Colours colours;
    Tagging tagging;
    OpenReader* open;  ///< Null, like `create`, if this build lacks the codec.
    CreateWriter* create;
};

/// The formats that this build reads and writes.
std::vector<const FileFormat*> available_formats();

/// The format that an extension such as "png" or ".JPG" stands for, or null if there is none.
/// Throws io::UsageError if this build lacks it.
const FileFormat* find_format(std::string_view extension);

/// The format that a path's extension names. Throws io::UsageError, listing the legal ones.
const FileFormat& format_of_path(const std::string& path);

/// The format that a file's first bytes show, which remain to be read. Throws io::FileError.
const FileFormat& format_of_contents(io::InputFile& file);

/// "png, jpg, …", for messages.
std::string list_extensions();

}  // namespace phasorblur::image
