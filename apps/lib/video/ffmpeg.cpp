#include "video/ffmpeg.hpp"

#include <algorithm>
#include <cstdlib>
#include <sstream>
#include <system_error>

#include "io/errors.hpp"
#include "io/input_file.hpp"
#include "io/text.hpp"

namespace phasorblur::video {
namespace {

using io::starts_with;

std::vector<std::string> lines_of(std::string text) {
    text.erase(std::remove(text.begin(), text.end(), '\r'), text.end());
    std::istringstream reader(text);
    std::vector<std::string> lines;
    for (std::string line; std::getline(reader, line);) lines.push_back(line);
    return lines;
}

}  // namespace

void append(Arguments& arguments, const Arguments& more) {
    arguments.insert(arguments.end(), more.begin(), more.end());
}

bool is_among(const std::string& word, const std::string& words) {
    std::istringstream reader(words);
    for (std::string one; reader >> one;) {
        if (one.back() == '*' ? starts_with(word, one.substr(0, one.size() - 1)) : word == one)
            return true;
    }
    return false;
}

std::string file_url(const std::string& path) {
    return "file:" + path;
}

std::unique_ptr<io::Process> start(const std::string& program, const Arguments& arguments,
                                   io::Process::Pipe pipe, const std::string& file) try {
    Arguments words = {program, "-v", "error"};
    if (program == "ffmpeg") words.emplace_back("-nostdin");
    append(words, arguments);
    return std::make_unique<io::Process>(words, pipe);
} catch (const std::system_error& error) {
    const bool is_missing = error.code() == std::errc::no_such_file_or_directory;
    throw io::FileError(file, "compressed video needs ffmpeg 5.1 or later, but " + program +
                                  (is_missing ? " is not on the PATH. Install ffmpeg, or use Y4M"
                                              : " does not start: " + error.code().message()));
}

std::string finish(io::Process& process, const std::string& file, const std::string& failure) {
    bool succeeded = process.wait();
    std::string said;
    int count = 0;
    for (std::string line : lines_of(process.log())) {
        // ffmpeg 5.1 exits with 0 when the disk fills up at the very end.
        if (starts_with(line, "Error writing trailer") || starts_with(line, "Error closing file"))
            succeeded = false;
        if (line.find("'fps_mode'") != std::string::npos) line = "it is older than version 5.1";
        // Lines may start with "[decoder @ address] ". SVT-AV1 ignores the level of the log.
        while (starts_with(line, "[") && line.find("] ") != std::string::npos)
            line.erase(0, line.find("] ") + 2);
        const bool is_chatter = starts_with(line, "Svt[") && !starts_with(line, "Svt[error");
        if (line.empty() || line[0] == ' ' || is_chatter || ++count > 2) continue;
        said += (said.empty() ? "" : "; ") + line;
    }
    if (!succeeded) throw io::FileError(file, failure + (said.empty() ? "" : ": " + said));
    return said;
}

std::string output_of(const std::string& program, const Arguments& arguments,
                      const std::string& file) {
    const auto process = start(program, arguments, io::Process::Pipe::from_it, file);
    std::string text = io::InputFile(process->take_pipe(), file).read_all(1 << 30);
    finish(*process, file, "ffmpeg cannot read it");
    return text;
}

Report Report::of(const Arguments& arguments, const std::string& file) {
    Arguments words = {"-of", "flat"};
    append(words, arguments);
    Report report;
    for (const std::string& line : lines_of(output_of("ffprobe", words, file))) {
        const std::size_t equals = line.find('=');
        if (equals == std::string::npos) continue;
        std::string value = line.substr(equals + 1);
        if (starts_with(value, "\"")) value = value.substr(1, value.size() - 2);
        if (value != "N/A" && value != "unknown" && value != "unspecified" && value != "reserved")
            report.values_[line.substr(0, equals)] = value;
    }
    return report;
}

std::string Report::text(const std::string& key) const {
    const auto found = values_.find(key);
    return found == values_.end() ? "" : found->second;
}

double Report::number(const std::string& key, double otherwise) const {
    const std::string value = text(key);
    char* end = nullptr;
    const double number = std::strtod(value.c_str(), &end);
    if (end == value.c_str()) return otherwise;
    return *end == '/' ? number / std::max(1.0, std::strtod(end + 1, nullptr)) : number;
}

Report Report::part(const std::string& key) const {
    Report part;
    for (auto at = values_.lower_bound(key + '.');
         at != values_.end() && starts_with(at->first, key + '.'); ++at)
        part.values_[at->first.substr(key.size() + 1)] = at->second;
    return part;
}

std::vector<Report> Report::list(const std::string& key) const {
    for (std::vector<Report> parts;;) {
        Report next = part(key + '.' + std::to_string(parts.size()));
        if (next.values_.empty()) return parts;
        parts.push_back(std::move(next));
    }
}

PixelTraits PixelTraits::of(const std::string& name, const std::string& file) {
    static const std::vector<Report> all =
        Report::of({"-show_pixel_formats"}, file).list("pixel_formats.pixel_format");
    for (const Report& format : all) {
        if (format.text("name") != name) continue;
        const auto get = [&](const char* key) { return static_cast<int>(format.number(key)); };
        const bool palette = get("flags.palette") != 0;
        return {get("components.component.0.bit_depth"),
                palette || get("nb_components") >= 3,
                palette || get("flags.rgb") != 0,
                !palette && get("flags.alpha") != 0,
                get("log2_chroma_w"),
                get("log2_chroma_h")};
    }
    throw io::FileError(file, "ffmpeg cannot decode its video");
}

}  // namespace phasorblur::video
