#pragma once

#include <optional>

#include "cli/targets.hpp"
#include "image/writer.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur::cli {

struct BlurSettings {
    Options options;
    std::optional<Transfer> transfer;  ///< Overrides the files' tags.
    image::WriteOptions writing;
    double max_bytes = 0;  ///< For the plan and the codecs together.
    bool explain = false;
};

/// Throws io::FileError if the job needs more bytes than are allowed.
void check_memory(const io::InputFile& input, double needed, double allowed);
/// Prints the plan, to standard error if `output` is standard output.
void explain(const Plan& plan, const std::string& output);

/// Blurs one file into another, with warnings and progress on standard error. Throws io::FileError
/// for what is wrong with this target alone.
void blur_file(const Target& target, const Kernel& kernel, const BlurSettings& settings);

}  // namespace phasorblur::cli
