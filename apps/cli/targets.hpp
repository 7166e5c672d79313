// Works out which files a command line asks for.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "image/file_format.hpp"

namespace phasorblur::cli {

/// Where an image stands in a numbered sequence.
struct SequenceFrame {
    int sequence = 0;  ///< Which of the command's.
    int index = 0;     ///< From 0.
    int count = 0;
    std::int64_t number = 0;  ///< In its name.
    bool is_certain = false;  ///< Otherwise only the names suggest it.
};

/// One image to read and write.
struct Target {
    std::string input;
    std::string output;
    /// Null for a file in a folder that keeps its input's name and format.
    const image::FileFormat* format = nullptr;
    std::optional<SequenceFrame> frame = {};
};

/// `paths` is IN OUT, or any number of inputs and a folder, which is made if it is missing.
/// `format` is the value of --format, or empty. Throws io::UsageError if one output would replace
/// another, or if an output in a folder would replace its input.
std::vector<Target> resolve_targets(std::vector<std::string> paths, const std::string& format);

/// Calls work(target) for each. Among several, a file that fails is reported and the rest go on,
/// and then it throws.
void for_each_target(const std::vector<Target>& targets,
                     const std::function<void(const Target&)>& work);

/// `map`, or if that is a folder the one image in it whose name is the input's but for its
/// extension. Throws io::FileError if there is none, or more than one.
std::string map_for(const Target& target, const std::string& map);

}  // namespace phasorblur::cli
