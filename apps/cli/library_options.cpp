#include "cli/library_options.hpp"

#include <algorithm>
#include <cmath>

#include "cli/terminal.hpp"
#include "cli/validators.hpp"
#include "image/image.hpp"
#include "io/input_file.hpp"
#include "io/path.hpp"
#include "phasorblur/design.hpp"
#include "phasorblur/error.hpp"

namespace phasorblur::cli {
namespace {

/// Whether `choice` can only have been meant as a path.
bool names_a_file(const std::string& choice) {
    std::error_code ignored;
    return choice == "-" || choice.find_first_of("./") != std::string::npos ||
           std::filesystem::is_regular_file(io::path_of(choice), ignored);
}

/// Names and numbers win over files, so that a stray file cannot change what they mean.
bool names_a_kernel_file(const std::string& choice) {
    const std::vector<Kernel> all = Kernel::built_in();
    return names_a_file(choice) && std::none_of(all.begin(), all.end(), [&](const Kernel& kernel) {
               const std::string& name = kernel.definition().name;
               return name == choice || name.substr(0, name.rfind('-')) == choice;
           });
}

bool names_an_aperture_file(const std::string& choice) {
    const bool is_number = within(-HUGE_VAL, HUGE_VAL)(choice).empty();
    return names_a_file(choice) && choice != "circle" && !is_number;
}

/// Calls read(file). What the library then objects to is that file's fault.
template <typename Read>
void read_file(const std::string& path, const Read& read) {
    io::InputFile file(path);
    try {
        read(file);
    } catch (const Error& error) {
        file.fail(error.what());
    }
}

void set_from_text(Settings& settings, const std::string& name, const std::string& text) {
    if (name == "kernel" && names_a_kernel_file(text)) {
        read_file(text, [&](io::InputFile& file) {
            constexpr std::size_t longest_file = 1 << 20;
            settings.set(design::parse_kernel(file.read_all(longest_file)));
        });
    } else if (name == "psf" || (name == "aperture" && names_an_aperture_file(text))) {
        read_file(text, [&](io::InputFile& file) {
            const image::Loaded picture =
                image::load(file, name == "psf" ? max_psf_size : max_aperture_size);
            for (const std::string& warning : picture.warnings) warn(file.name() + ": " + warning);
            settings.set(name, picture.layout, picture.view());
        });
    } else if (name == "tuning") {
        read_file(text, [&](io::InputFile& file) {
            const Tuning tuning = Tuning::parse(file.read_all(max_tuning_bytes));
            if (!tuning.warning().empty()) warn(file.name() + ": " + tuning.warning());
            settings.set(tuning);
        });
    } else {
        settings.set(name, text);
    }
}

}  // namespace

void LibraryOptions::add_to(CLI::App& command,
                            const std::function<bool(const OptionSpec&)>& wanted) {
    const bool has_map = command.get_name() == "focus";
    for (const OptionSpec& spec : option_specs()) {
        if (!wanted(spec)) continue;
        const std::string name = spec.name;
        const std::string initial = spec.initial;
        const std::string help =
            spec.help + (initial.empty() || initial == "0" ? "" : " (default: " + initial + ")");
        CLI::Option* option =
            spec.type == OptionSpec::Type::flag
                ? command.add_flag("--" + name, flags_[name], help)
                : command
                      .add_option((name == "radius" ? "-r,--" : "--") + name, values_[name], help)
                      ->option_text(spec.value_name);
        // What only a blur can follow is hidden from depth of field, and the library says why.
        option->group(has_map && !spec.for_focus ? "" : spec.group);
    }
}

Settings LibraryOptions::load() const {
    Settings settings;
    for (const auto& [name, is_set] : flags_) {
        if (is_set) settings.set(name, 1);
    }
    for (const auto& [name, text] : values_) {
        if (text) set_from_text(settings, name, *text);
    }
    return settings;
}

}  // namespace phasorblur::cli
