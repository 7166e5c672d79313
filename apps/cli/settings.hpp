// What the commands that filter have in common, once their options are read.
#pragma once

#include <algorithm>
#include <optional>

#include "image/conversion.hpp"
#include "image/writer.hpp"
#include "io/input_file.hpp"
#include "phasorblur/error.hpp"
#include "phasorblur/settings.hpp"

namespace phasorblur::cli {

struct BlurSettings {
    Settings given;
    Options options;  ///< Those of `given`. Where it lacks a border or `missing`, the file decides.
    image::Overrides overrides;
    image::WriteOptions writing;
    double max_bytes = 0;  ///< For the plan and the codecs together.
    bool explain = false;
};

/// Throws io::FileError if the job needs more bytes than are allowed.
void check_memory(const io::InputFile& input, double needed, double allowed);

/// make_plan(options), in the memory that `others` bytes of buffers leave.
template <typename MakePlan>
auto plan_beside(double others, const io::InputFile& input, const BlurSettings& settings,
                 const MakePlan& make_plan) try {
    Options options = settings.options;
    const double addressable = 0.5 * static_cast<double>(options.max_bytes);
    options.max_bytes =
        static_cast<std::size_t>(std::max(0.0, std::min(settings.max_bytes, addressable) - others));
    return make_plan(options);
} catch (const Error& error) {
    if (error.bytes_needed() > 0)
        check_memory(input, others + static_cast<double>(error.bytes_needed()), settings.max_bytes);
    throw;
}

/// Prints a plan's JSON if that was asked for: to standard error if `output` is standard output.
void explain(const std::string& json, const BlurSettings& settings, const std::string& output);

}  // namespace phasorblur::cli
