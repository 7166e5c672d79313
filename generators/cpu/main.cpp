// Compiles every pipeline for one instruction set:
//
//     phasorblur-generate ISA HALIDE_TARGET PARAMETER_FILE FOLDER [assembly|STAGE]
//
// FOLDER gets ISA.o, its header ISA.h, and ISA.cpp, which defines the runtime's tables of them.
// ISA.params there records what they were compiled with.
// For the tuner, a STAGE limits the object to that stage's pipelines, and a PARAMETER_FILE alone
// lists the parameters.
#include <sstream>

#include "generators/generator.hpp"
#include "generators/library.hpp"
#include "schedules/shuffle.hpp"

namespace phasorblur::generators {
namespace {

std::string read_file(const std::string& path) {
    const std::ifstream file(path);
    if (!file) throw std::invalid_argument("cannot read " + path);
    std::ostringstream text;
    text << file.rdbuf();
    return text.str();
}

void run(const std::vector<std::string>& words) {
    if (words.size() == 1) {
        std::cout << schedules::Parameters::describe(read_file(words[0]));
        return;
    }
    if (words.size() < 4) {
        throw std::invalid_argument(
            "expected ISA HALIDE_TARGET PARAMETER_FILE FOLDER [assembly|STAGE]");
    }
    const std::string text = read_file(words[2]);
    const auto parameters = schedules::Parameters::parse(text);
    Halide::Target target(words[1] + "-no_asserts-no_bounds_query");
    target.set_feature(Halide::Target::NoRuntime, parameters.all_manual());

    Library library(words[0], target, {{"parameters", text}});
    library.set_apart("focus", "FocusPipelines");
    library.set("isa", '"' + words[0] + '"');
    library.set("lanes", parameters.lanes);
    library.set("band_rows", parameters.band_rows);
    library.set("small_band_rows", parameters.small_band_rows);
    library.set("strip_kib", parameters.strip_kib);
    const std::string option = words.size() > 4 ? words[4] : "";
    for (const auto& [stage, fill] : Listing::all()) {
        library.compiles = option.empty() || option == "assembly" || option == stage;
        fill(library, parameters);
    }
    library.write_table(words[3], "Pipelines", "contract/pipelines.hpp");
    for (const Halide::Module& module : library.modules()) {
        schedules::keep_prefetches_cached(module);
        schedules::lower_shuffles(module);
    }
    if (!library.modules().empty()) library.write_object(words[3], option == "assembly");
    write_file(words[3] + "/" + words[0] + ".params", text);
}

}  // namespace
}  // namespace phasorblur::generators

int main(int argc, char** argv) {
    return phasorblur::generators::report(phasorblur::generators::run, argc, argv);
}
