#include "image/exr_channels.hpp"

#include <algorithm>
#include <cctype>

namespace phasorblur::image {
namespace {

std::string in_lower_case(std::string text) {
    for (char& letter : text)
        letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    return text;
}

bool holds_word(const std::string& text, const std::string& word) {
    return text.find(word) != std::string::npos;
}

/// Such as the Z of a normal or a position.
bool is_coordinate(const ExrChannel& channel, const std::vector<ExrChannel>& all) {
    const std::string x = in_lower_case(channel.name.substr(0, channel.name.rfind('.') + 1) + "x");
    return std::any_of(all.begin(), all.end(), [&](const ExrChannel& other) {
        return other.part == channel.part && in_lower_case(other.name) == x;
    });
}

/// Higher is better, and 0 will not do.
int fitness(const ExrChannel& channel, const std::vector<ExrChannel>& all,
            const ReadOptions& options) {
    const std::string path = in_lower_case("." + channel.part_name + "." + channel.name);
    const auto ends_with = [&](const std::string& name) {
        const std::string end = "." + in_lower_case(name);
        return path.size() >= end.size() &&
               path.compare(path.size() - end.size(), end.size(), end) == 0;
    };
    if (!options.channel.empty()) {
        if (channel.name == options.channel) return 3;
        return !ends_with(options.channel) ? 0 : is_coordinate(channel, all) ? 1 : 2;
    }
    // A map that is saved as a colour is in the red, and a Cryptomatte holds names.
    if (ends_with("g") || ends_with("b") || ends_with("a") || holds_word(path, "crypto")) return 0;
    int best = 0;
    for (const std::string& word : options.usual_names) {
        if (word.size() > 1 && holds_word(path, word)) best += 2;
        if (word.size() == 1 && ends_with(word) && !is_coordinate(channel, all)) best += 3;
    }
    return best;
}

}  // namespace

std::vector<ExrChannel> find_map_channels(const std::vector<ExrChannel>& all,
                                          const ReadOptions& options) {
    std::vector<ExrChannel> found;
    int best = 1;
    for (const ExrChannel& channel : all) {
        const int own = fitness(channel, all, options);
        if (own > best) found.clear();
        best = std::max(best, own);
        const auto same = [&](const ExrChannel& other) { return other.name == channel.name; };
        if (own == best && std::none_of(found.begin(), found.end(), same)) found.push_back(channel);
    }
    return found;
}

}  // namespace phasorblur::image
