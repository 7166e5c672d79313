#include "cli/sequences.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <string>
#include <utility>

#include "image/bytes.hpp"
#include "io/path.hpp"

namespace phasorblur::cli {
namespace {

/// A file's name, cut round the last number before its extension.
struct NumberedName {
    explicit NumberedName(const std::string& input) {
        const std::filesystem::path path = io::path_of(input);
        const std::string stem = path.stem().string();
        constexpr const char* decimal = "0123456789";
        const std::size_t last = stem.find_last_of(decimal);
        if (last == std::string::npos) return;
        const std::size_t first = stem.find_last_not_of(decimal, last) + 1;
        constexpr std::size_t most_digits = 18;
        if (last - first >= most_digits) return;
        digits = last + 1 - first;
        number = std::stoll(stem.substr(first, digits));
        before = stem.substr(0, first);
        extension = path.extension().string();
        pattern =
            (path.parent_path() / (before + '#' + stem.substr(last + 1) + extension)).string();
    }

    [[nodiscard]] bool is_from_camera() const {
        constexpr std::array starts = {"IMG",  "DSC",  "_DSC", "_MG_",
                                       "PXL_", "DJI_", "GOPR", "MVIMG"};
        return std::any_of(starts.begin(), starts.end(),
                           [&](const char* start) { return image::starts_with(before, start); });
    }

    /// Programs pad the numbers of frames, or else write many.
    [[nodiscard]] bool is_frame_among(std::size_t count) const {
        return digits > 0 && count > 1 && !is_from_camera() &&
               (digits >= 3 || count >= 10 || extension == ".exr");
    }

    std::string pattern;  ///< The path with no number. It is empty if it had none.
    std::string before;
    std::string extension;
    std::size_t digits = 0;
    std::int64_t number = 0;
};

}  // namespace

void find_sequences(std::vector<Target>& targets, std::optional<bool> said) {
    if (said == false) return;
    std::map<std::string, std::vector<std::pair<std::int64_t, Target*>>> groups;
    for (Target& target : targets) {
        const NumberedName name(target.input);
        groups[name.pattern].emplace_back(name.number, &target);
    }
    int sequence = 0;
    for (auto& [pattern, frames] : groups) {
        std::sort(frames.begin(), frames.end());
        if (!said && !NumberedName(frames[0].second->input).is_frame_among(frames.size())) continue;
        const auto count = static_cast<int>(frames.size());
        for (int i = 0; i < count; ++i)
            frames[i].second->frame = {sequence, i, count, frames[i].first, said.has_value()};
        ++sequence;
    }
}

double pulled(const FocusPull& pull, const Target& target, double start,
              std::optional<double> end) {
    if (!target.frame) return start;
    const SequenceFrame& frame = *target.frame;
    return pull.at(pull.first < frame.count ? frame.index : frame.number, start, end);
}

BlurSettings with_pulled_radius(BlurSettings settings, const FocusPull& pull,
                                const Target& target) {
    if (!pull.radius) return settings;
    settings.options.radius = pulled(pull, target, settings.options.radius, pull.radius);
    settings.given.set("radius", settings.options.radius);
    return settings;
}

}  // namespace phasorblur::cli
