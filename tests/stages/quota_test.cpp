// The quota of a control group, read from a stand-in for /proc and /sys.
#include <unistd.h>

#include <catch2/catch.hpp>
#include <filesystem>
#include <fstream>
#include <map>

#include "machine/processors.hpp"

namespace phasorblur::detail {
namespace {

/// 0 if there is none. The files' names follow /sys/fs/cgroup/.
double quota_with(const std::string& groups, std::map<std::string, std::string> files) {
    namespace fs = std::filesystem;
    const fs::path root = fs::temp_directory_path() / ("phasorblur-" + std::to_string(getpid()));
    files["../../../proc/self/cgroup"] = groups;
    for (const auto& [name, text] : files) {
        const fs::path path = (root / "sys/fs/cgroup" / name).lexically_normal();
        fs::create_directories(path.parent_path());
        std::ofstream(path) << text;
    }
    const std::optional<double> quota = processor_quota(root);
    fs::remove_all(root);
    return quota.value_or(0);
}

TEST_CASE("the least quota of a process's groups counts") {
    CHECK(quota_with("0::/\n", {{"cpu.max", "150000 100000\n"}}) == 1.5);
    CHECK(quota_with("0::/\n", {{"cpu.max", "max 100000\n"}}) == 0);
    CHECK(quota_with("0::/pod/app\n", {{"pod/cpu.max", "200000 100000\n"},
                                       {"pod/app/cpu.max", "400000 100000\n"},
                                       {"other/cpu.max", "1000 100000\n"}}) == 2);

    const std::string version_1 = "5:cpuset:/a\n3:cpu,cpuacct:/docker/f00\n0::/\n";
    const auto group = [](const std::string& folder, const char* quota) {
        return std::map<std::string, std::string>{{folder + "/cpu.cfs_quota_us", quota},
                                                  {folder + "/cpu.cfs_period_us", "100000\n"}};
    };
    CHECK(quota_with(version_1, group("cpu/docker/f00", "50000\n")) == 0.5);
    CHECK(quota_with(version_1, group("cpu", "300000\n")) == 3);  // as a container sees it
    CHECK(quota_with(version_1, group("cpu/docker/f00", "-1\n")) == 0);
    CHECK(quota_with(version_1, group("cpu/a", "50000\n")) == 0);
    CHECK(quota_with("nonsense\n:\n", {}) == 0);
}

}  // namespace
}  // namespace phasorblur::detail
