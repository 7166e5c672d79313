#include "cli/settings.hpp"

#include <cstdio>
#include <limits>

#include "cli/sizes.hpp"
#include "cli/terminal.hpp"

namespace phasorblur::cli {

void check_memory(const io::InputFile& input, double needed, double allowed) {
    constexpr auto addressable = static_cast<double>(std::numeric_limits<std::ptrdiff_t>::max());
    const std::string need = "the job needs " + format_size(needed) + " of memory, ";
    if (needed > allowed) input.fail(need + "but --max-memory is " + format_size(allowed));
    if (needed > addressable) input.fail(need + "more than this machine can address");
}

void explain(const std::string& json, const BlurSettings& settings, const std::string& output) {
    if (!settings.explain) return;
    if (output == "-") {
        std::fprintf(stderr, "%s\n", json.c_str());
    } else {
        print(json + '\n');
    }
}

}  // namespace phasorblur::cli
