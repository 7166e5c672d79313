// What the tests of the apps share: a folder to work in, and pictures to put there.
#pragma once

#include <cstring>
#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "image/file_format.hpp"
#include "image/map_file.hpp"

namespace phasorblur::testing {

struct Picture {
    image::Info info;
    std::vector<std::byte> bytes;
    std::vector<std::string> warnings = {};

    template <typename T>
    static Picture of(const image::Info& info, const std::vector<T>& samples) {
        const auto* first = reinterpret_cast<const std::byte*>(samples.data());
        return {info, {first, first + samples.size() * sizeof(T)}};
    }

    /// Random samples from 0 to 1.
    static Picture noise(const image::Info& info);

    template <typename T>
    [[nodiscard]] std::vector<T> samples() const {
        std::vector<T> values(bytes.size() / sizeof(T));
        std::memcpy(values.data(), bytes.data(), bytes.size());
        return values;
    }
};

using Bytes = std::vector<std::uint8_t>;
using Words = std::vector<std::uint16_t>;
using Floats = std::vector<float>;
using Names = std::set<std::string>;

struct Outcome {
    int status = 0;  ///< As a shell reports it: 128 plus the number of a fatal signal.
    std::string out;
    std::string err;
};

/// A fixture: each test runs in an empty folder of its own.
class Sandbox {
public:
    Sandbox();
    Sandbox(const Sandbox&) = delete;
    Sandbox& operator=(const Sandbox&) = delete;
    ~Sandbox();

    /// Runs a Bash script, in which `phasorblur` is the command under test.
    [[nodiscard]] Outcome run(const std::string& script) const;
    /// Runs a script that must succeed, and returns its standard error.
    std::string succeed(const std::string& script) const;  // NOLINT(modernize-use-nodiscard)

private:
    std::filesystem::path earlier_;
    std::filesystem::path root_;
};

void write_file(const std::string& path, std::string_view contents);
std::string read_file(const std::string& path);
/// What a folder holds, hidden files too.
Names files_in(const std::string& folder = ".");

/// Writes the samples as they are, so they must suit the format.
void write_picture(const std::string& path, const Picture& picture,
                   const image::WriteOptions& options = {});
Picture read_picture(const std::string& path, const image::ReadOptions& options = {});
Picture read_rows(image::Reader& reader);
/// Reads the map for a photograph, or for the file's own picture.
Picture read_map(const std::string& path, const image::MapChoices& choices,
                 const std::string& photo = "");
/// Reads the picture in a file's contents.
Picture decode(std::string_view contents);

/// EXIF fields in every directory, as a camera leaves them.
image::Exif camera_exif();
/// The fields as text, to compare.
std::string describe(const image::Exif& exif);

}  // namespace phasorblur::testing
