#include "cli/profile_options.hpp"

#include <algorithm>

#include "io/errors.hpp"
#include "io/input_file.hpp"
#include "io/path.hpp"

namespace phasorblur::cli {

std::string listed_profiles() {
    std::string list;
    for (const std::string& name : design::profile_names())
        list += (list.empty() ? "" : ", ") + name;
    return list;
}

bool is_profile_name(const std::string& choice) {
    const std::vector<std::string> names = design::profile_names();
    return std::find(names.begin(), names.end(), choice) != names.end();
}

design::Profile load_profile(const std::string& choice, double transition, double inner) {
    if (is_profile_name(choice)) return design::named_profile(choice, transition, inner);
    std::error_code ignored;
    if (choice != "-" && choice.find_first_of("./") == std::string::npos &&
        !std::filesystem::exists(io::path_of(choice), ignored)) {
        throw io::UsageError("--profile: '" + choice + "' is neither a file nor one of " +
                             listed_profiles());
    }
    constexpr std::size_t longest_table = 16 << 20;
    io::InputFile file(choice);
    try {
        design::Profile profile = design::parse_profile(file.read_all(longest_table), transition);
        if (choice != "-") profile.name = io::path_of(choice).stem().string();
        return profile;
    } catch (const Error& error) {
        if (error.code() == Error::Code::invalid_argument) throw;
        file.fail(error.what());
    }
}

}  // namespace phasorblur::cli
