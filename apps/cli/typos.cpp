#include "cli/typos.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

namespace phasorblur::cli {
namespace {

/// The fewest letters to add, remove or change.
std::size_t edit_distance(const std::string& from, const std::string& to) {
    std::vector<std::size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : from) {
        std::size_t diagonal = row[0]++;
        for (std::size_t i = 1; i < row.size(); ++i) {
            const std::size_t changed = diagonal + (letter == to[i - 1] ? 0 : 1);
            diagonal = row[i];
            row[i] = std::min({changed, row[i] + 1, row[i - 1] + 1});
        }
    }
    return row.back();
}

std::string no_such(const std::string& kind, const std::string& typed,
                    const std::vector<std::string>& names) {
    std::string advice;
    std::size_t least = typed.size() > 3 ? 3 : 1;
    for (const std::string& name : names) {
        const bool shortened = typed.size() > 4 && name.rfind(typed, 0) == 0;
        const std::size_t distance = shortened ? 1 : edit_distance(typed, name);
        if (distance < least) advice = "; did you mean " + name + "?";
        least = std::min(least, distance);
    }
    return "there is no " + kind + " " + typed + advice;
}

}  // namespace

std::optional<std::string> describe_typo(CLI::App& app) {
    const std::vector<CLI::App*> chosen = app.get_subcommands();
    const CLI::App& command = chosen.empty() ? app : *chosen.front();
    std::vector<std::string> names;
    for (const std::string& word : command.remaining()) {
        if (word == "--") continue;
        if (word.size() > 1 && word[0] == '-') {
            for (const CLI::Option* option : command.get_options()) {
                for (const std::string& name : option->get_lnames()) names.push_back("--" + name);
            }
            return no_such("option", word.substr(0, word.find('=')), names);
        }
        if (chosen.empty()) {
            for (const CLI::App* verb : app.get_subcommands({})) names.push_back(verb->get_name());
            return no_such("command", word, names);
        }
    }
    return std::nullopt;
}

}  // namespace phasorblur::cli
