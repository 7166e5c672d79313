#include "machine/processors.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <thread>

#if defined(__linux__)
#include <sched.h>
#endif

#include "phasorblur/plan.hpp"

namespace phasorblur {
namespace detail {
namespace {

/// Empty if there is no such file.
std::string start_of_file(const std::string& path) {
    std::FILE* file = std::fopen(path.c_str(), "r");
    if (file == nullptr) return {};
    std::array<char, 8192> text{};
    const std::size_t size = std::fread(text.data(), 1, text.size(), file);
    std::fclose(file);
    return {text.data(), size};
}

/// One group's own limit. Version 2 keeps both numbers in one file. Where there is no limit the
/// quota is "max", or in version 1 negative.
double quota_in(const std::string& folder) {
    std::string numbers = start_of_file(folder + "/cpu.max");
    if (numbers.empty()) {
        numbers = start_of_file(folder + "/cpu.cfs_quota_us") + " " +
                  start_of_file(folder + "/cpu.cfs_period_us");
    }
    char* rest = nullptr;
    const auto quota = static_cast<double>(std::strtoll(numbers.c_str(), &rest, 10));
    const auto period = static_cast<double>(std::strtoll(rest, nullptr, 10));
    return quota > 0 && period > 0 ? quota / period : HUGE_VAL;
}

}  // namespace

std::optional<double> processor_quota(const std::string& root) {
    const std::string lines = start_of_file(root + "/proc/self/cgroup");
    double least = HUGE_VAL;
    // Each line is NUMBER:CONTROLLERS:GROUP. That of version 2 lists no controllers.
    for (std::size_t start = 0, end = 0; (end = lines.find('\n', start)) != std::string::npos;
         start = end + 1) {
        const std::size_t first = lines.find(':', start);
        const std::size_t second = lines.find(':', first + 1);
        if (first >= end || second >= end) continue;
        const std::string controllers = lines.substr(first + 1, second - first - 1);
        if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos)
            continue;

        // Any group above may hold the limit. A container may see only the top one, as its own.
        const std::string mount =
            root + (controllers.empty() ? "/sys/fs/cgroup" : "/sys/fs/cgroup/cpu");
        const std::string group = lines.substr(second + 1, end - second - 1) + "/";
        for (std::size_t at = 0; (at = group.find('/', at)) != std::string::npos; ++at)
            least = std::min(least, quota_in(mount + group.substr(0, at)));
    }
    return least < HUGE_VAL ? std::optional(least) : std::nullopt;
}

}  // namespace detail

int available_processors() {
    double count = std::thread::hardware_concurrency();
#if defined(__linux__)
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) count = CPU_COUNT(&allowed);
    static const std::optional<double> quota = detail::processor_quota("");
    if (quota) count = std::min(count, std::ceil(*quota));
#endif
    return static_cast<int>(std::clamp<double>(count, 1, max_threads));
}

}  // namespace phasorblur
