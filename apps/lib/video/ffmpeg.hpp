// Runs ffmpeg and ffprobe. They are programs on the PATH and not libraries, so that the command
// builds and runs without them, works with any version from 5.1, and takes on none of their
// licences.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "io/process.hpp"

namespace phasorblur::video {

using Arguments = std::vector<std::string>;

void append(Arguments& arguments, const Arguments& more);
/// Whether `word` is among those that spaces divide. One that ends in * stands for any ending.
bool is_among(const std::string& word, const std::string& words);

/// Names a file so that it cannot be taken for an option or a protocol.
std::string file_url(const std::string& path);

/// Starts "ffmpeg" or "ffprobe", which log only errors. Throws an io::FileError about the user's
/// `file` if the program is missing.
std::unique_ptr<io::Process> start(const std::string& program, const Arguments& arguments,
                                   io::Process::Pipe pipe, const std::string& file);
/// Waits for it. Returns its first complaints as one line, if it had any, or throws an
/// io::FileError with them if it failed.
std::string finish(io::Process& process, const std::string& file, const std::string& failure);
/// Runs it to the end, and returns its standard output.
std::string output_of(const std::string& program, const Arguments& arguments,
                      const std::string& file);

/// Part of what ffprobe reports.
class Report {
public:
    Report() = default;
    static Report of(const Arguments& arguments, const std::string& file);

    /// Keys are paths, such as "tags.title". Empty if it is absent or unknown.
    [[nodiscard]] std::string text(const std::string& key) const;
    [[nodiscard]] double number(const std::string& key, double otherwise = 0) const;
    [[nodiscard]] Report part(const std::string& key) const;
    /// The parts KEY.0, KEY.1 and so on.
    [[nodiscard]] std::vector<Report> list(const std::string& key) const;
    [[nodiscard]] const std::map<std::string, std::string>& values() const { return values_; }

private:
    std::map<std::string, std::string> values_;
};

/// What one of ffmpeg's pixel formats holds.
struct PixelTraits {
    /// Throws an io::FileError about `file` if ffmpeg knows no such format.
    static PixelTraits of(const std::string& name, const std::string& file);

    int bits = 8;
    bool colour = true;
    bool rgb = false;
    bool alpha = false;
    int chroma_shift_x = 0;  ///< Chroma has one column in 2 to this power.
    int chroma_shift_y = 0;
};

}  // namespace phasorblur::video
