// Compiles every pipeline for one instruction set:
//
//     phasorblur-generate ISA HALIDE_TARGET PARAMETER_FILE FOLDER [assembly|STAGE]
//
// FOLDER gets ISA.o, its header ISA.h, and ISA.cpp, which defines the runtime's table of them.
// For the tuner, a STAGE limits the object to that stage's pipelines, and a PARAMETER_FILE alone
// lists the parameters.
#include <sstream>

#include "generator.hpp"
#include "library.hpp"

namespace phasorblur::generators {
namespace {

std::string braced(const std::vector<std::string>& items) {
    std::string text;
    for (const std::string& item : items) text += (text.empty() ? "" : ",\n") + item;
    return "{{" + text + "}}";
}

class CpuLibrary : public Library {
public:
    CpuLibrary(const std::string& isa, const Halide::Target& target, const std::string& parameters)
        : Library(isa, target, {{"parameters", parameters}}), isa_(isa), parameters_(parameters) {}

    /// Returns the initialiser of Pipelines::decode or Pipelines::encode.
    std::string add_conversions(const std::string& generator) {
        std::vector<std::string> formats;
        for (const std::string format : {"uint8", "uint16", "float16", "float32", "srgb8"}) {
            const bool srgb = format == "srgb8";
            std::vector<std::string> names;
            for (const char* channels : {"1", "2", "3", "4"}) {
                names.push_back(add(generator, "_" + format + "x" + channels,
                                    {{"pixels.type", srgb ? "uint8" : format},
                                     {"srgb", srgb ? "true" : "false"},
                                     {"channels", channels}}));
            }
            formats.push_back(braced(names));
        }
        return braced(formats);
    }

    /// Returns the initialiser of Pipelines::focus.
    std::string add_focus() {
        std::string members;
        for (const std::string& name :
             {add("place"), add("claim_outline"), add("gather"), add("enlarge"), add("find_layers"),
              add("share"), add("share", "_unlit", {{"lit", "false"}}), add("add_layer"),
              add("least"), add("complete"), add("favour_far"), add("halve"), add("redouble"),
              add("settle")}) {
            members += name + ",\n";
        }
        return "{" + members + "}";
    }

    /// Returns the initialiser of Pipelines, member by member.
    std::vector<std::string> add_all() {
        const auto p = schedules::Parameters::parse(parameters_);
        std::vector<std::string> passes;
        for (int terms = 1; terms <= p.sweep_terms; ++terms) {
            const std::string count = std::to_string(terms);
            const std::string type = "float" + std::to_string(p.term_bits);
            passes.push_back(add("phasor_passes", "_" + count,
                                 {{"terms", count}, {"across.type", type}, {"down.type", type}}));
        }

        return {'"' + isa_ + '"',
                std::to_string(p.lanes),
                std::to_string(p.term_bits),
                std::to_string(p.sweep_terms),
                std::to_string(p.mixed_rows),
                std::to_string(p.box_rows),
                std::to_string(p.resample_rows),
                std::to_string(p.column_block * p.lanes),
                std::to_string(p.band_rows),
                std::to_string(p.small_band_rows),
                std::to_string(p.strip_kib),
                std::to_string(p.prefetch_rows),
                braced(passes),
                add("box_passes"),
                add("mix_rows"),
                add("mix_rows", "_add", {{"add", "true"}}),
                add("mix_columns"),
                add_conversions("decode"),
                add_conversions("encode"),
                add("count_non_finite", "_f16", {{"samples.type", "float16"}}),
                add("count_non_finite", "_f32", {{"samples.type", "float32"}}),
                add("apply_curve"),
                add("weigh"),
                add("weigh", "_undo", {{"undo", "true"}}),
                braced({add("yuv_to_rgb"), add("yuv_to_rgb", "_srgb", {{"srgb", "true"}})}),
                braced({add("rgb_to_yuv"), add("rgb_to_yuv", "_srgb", {{"srgb", "true"}})}),
                add("sum_pairs"),
                add_focus()};
    }

private:
    std::string isa_;
    std::string parameters_;
};

std::string read_file(const std::string& path) {
    const std::ifstream file(path);
    if (!file) throw std::invalid_argument("cannot read " + path);
    std::ostringstream text;
    text << file.rdbuf();
    return text.str();
}

/// As schedules/parameters.cpp names it.
std::string stage_of(const std::string& generator) {
    if (generator == "phasor_passes") return "phasors";
    if (generator == "box_passes") return "boxes";
    return generator.rfind("mix_", 0) == 0 ? "resampling" : "all";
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
    const std::string parameters = read_file(words[2]);
    Halide::Target target(words[1] + "-no_asserts-no_bounds_query");
    target.set_feature(Halide::Target::NoRuntime,
                       schedules::Parameters::parse(parameters).all_manual());
    target.set_feature(Halide::Target::LargeBuffers, target.bits == 64);
    CpuLibrary library(words[0], target, parameters);
    const std::string option = words.size() > 4 ? words[4] : "";
    if (!option.empty() && option != "assembly")
        library.wanted = [&](const std::string& generator) {
            return stage_of(generator) == option;
        };
    library.write_table(words[3], "Pipelines", "pipelines.hpp", library.add_all());
    for (const Halide::Module& module : library.modules())
        schedules::keep_prefetches_cached(module);
    if (!library.modules().empty()) library.write_object(words[3], option == "assembly");
}

}  // namespace
}  // namespace phasorblur::generators

int main(int argc, char** argv) {
    return phasorblur::generators::report(phasorblur::generators::run, argc, argv);
}
