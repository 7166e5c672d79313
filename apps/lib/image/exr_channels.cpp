#include "image/exr_channels.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "image/bytes.hpp"

namespace phasorblur::image {
namespace {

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
    // A map that is saved as a colour is in the red.
    if (ends_with("g") || ends_with("b") || ends_with("a") || is_cryptomatte(channel)) return 0;
    int best = 0;
    for (const std::string& word : options.usual_names) {
        if (word.size() > 1 && contains(path, word)) best += 2;
        if (word.size() == 1 && ends_with(word) && !is_coordinate(channel, all)) best += 3;
    }
    return best;
}

/// The channels of one part whose names differ only after the last dot.
struct Layer {
    /// By their ends in lower case, with Nuke's whole words cut to a letter.
    void add(const ExrChannel& channel) {
        static const std::set<std::string> words = {"red", "green", "blue", "alpha"};
        const std::string end = in_lower_case(channel.name.substr(channel.name.rfind('.') + 1));
        channels.emplace(words.count(end) != 0 ? end.substr(0, 1) : end, channel);
    }

    [[nodiscard]] std::vector<ExrChannel> picture() const {
        const auto has = [&](const char* end) { return channels.count(end) != 0; };
        std::vector<ExrChannel> found;
        if (has("r") && has("g") && has("b")) {
            found = {channels.at("r"), channels.at("g"), channels.at("b")};
        } else if (has("y") && !has("x")) {
            found = {channels.at("y")};
        }
        if (!found.empty() && has("a")) found.push_back(channels.at("a"));
        return found;
    }

    /// How surely its name is that of a finished picture, and not of a pass.
    [[nodiscard]] int rank() const {
        static const std::set<std::string> usual = {"beauty",   "c",         "color", "colour",
                                                    "combined", "composite", "final", "image",
                                                    "rgb",      "rgba"};
        if (path.empty()) return 4;
        if (contains(path, "crypto")) return 0;
        if (usual.count(path.substr(path.rfind('.') + 1)) != 0) return 3;
        return contains(path, "combined") || contains(path, "beauty") || contains(path, "rgba") ? 2
                                                                                                : 1;
    }

    std::string path;  ///< Its own name, or else its part's, in lower case.
    std::map<std::string, ExrChannel> channels;
};

}  // namespace

std::vector<ExrChannel> find_picture_channels(const std::vector<ExrChannel>& all) {
    std::vector<Layer> layers;
    std::map<std::pair<int, std::string>, std::size_t> places;
    for (const ExrChannel& channel : all) {
        const std::size_t dot = channel.name.rfind('.');
        const std::string name = dot == std::string::npos ? "" : channel.name.substr(0, dot);
        const auto [place, is_new] = places.emplace(std::pair{channel.part, name}, layers.size());
        if (is_new) layers.push_back({in_lower_case(name.empty() ? channel.part_name : name), {}});
        layers[place->second].add(channel);
    }
    std::vector<ExrChannel> best;
    std::pair<int, std::size_t> highest = {-1, 0};
    for (const Layer& layer : layers) {
        const std::vector<ExrChannel> picture = layer.picture();
        const std::pair<int, std::size_t> score = {layer.rank(), picture.size()};
        if (picture.empty() || score <= highest) continue;
        best = picture;
        highest = score;
    }
    const auto in_first_part = [](const ExrChannel& channel) { return channel.part == 0; };
    if (best.empty() && std::count_if(all.begin(), all.end(), in_first_part) == 1) return {all[0]};
    return best;
}

std::optional<ExrChannel> find_alpha_for(const ExrChannel& map, std::vector<ExrChannel> all) {
    const auto is_no_use = [&](const ExrChannel& channel) {
        return channel.part != map.part || channel.name == map.name;
    };
    all.erase(std::remove_if(all.begin(), all.end(), is_no_use), all.end());
    const std::vector<ExrChannel> picture = find_picture_channels(all);
    if (picture.size() == 2 || picture.size() == 4) return picture.back();
    const auto alpha = std::find_if(all.begin(), all.end(),
                                    [](const ExrChannel& channel) { return channel.name == "A"; });
    return alpha != all.end() ? std::optional(*alpha) : std::nullopt;
}

bool is_cryptomatte(const ExrChannel& channel) {
    return contains(in_lower_case(channel.part_name + "." + channel.name), "crypto");
}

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
