// Compiles every pipeline for one instruction set:
//
//     phasorblur-generate ISA HALIDE_TARGET PARAMETER_FILE FOLDER [assembly]
//
// FOLDER gets ISA.o, its header ISA.h, and ISA.cpp, which defines the runtime's table of them.
#include <fstream>
#include <iostream>
#include <sstream>

#include "generator.hpp"

namespace phasorblur::generators {
namespace {

using Settings = Halide::GeneratorParamsMap;

std::string braced(const std::vector<std::string>& items) {
    std::string text;
    for (const std::string& item : items) text += (text.empty() ? "" : ",\n") + item;
    return "{{" + text + "}}";
}

/// Collects pipelines into one module.
class Library {
public:
    Library(std::string isa, const Halide::Target& target, std::string parameters)
        : isa_(std::move(isa)), target_(target), parameters_(std::move(parameters)) {}

    /// Returns the function's name.
    std::string add(const std::string& generator, const std::string& variant = "",
                    Settings settings = {}) {
        std::string name = "phasorblur_" + isa_ + "_" + generator + variant;
        settings["parameters"] = parameters_;
        const auto instance = Halide::Internal::GeneratorRegistry::create(
            generator, Halide::GeneratorContext(target_));
        instance->set_generatorparam_values(settings);
        modules_.push_back(instance->build_module(name));
        // Leaves out the argv wrappers and metadata.
        for (auto& function : modules_.back().functions())
            function.linkage = Halide::LinkageType::External;
        return name;
    }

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

    /// Returns the initialiser of Pipelines, member by member.
    std::vector<std::string> add_all() {
        const auto p = schedules::Parameters::parse(parameters_);
        std::vector<std::string> passes;
        for (int terms = 1; terms <= p.sweep_terms; ++terms) {
            const std::string count = std::to_string(terms);
            passes.push_back(add("phasor_passes", "_" + count, {{"terms", count}}));
        }

        return {'"' + isa_ + '"',
                std::to_string(p.lanes),
                std::to_string(p.sweep_terms),
                std::to_string(p.mixed_rows),
                std::to_string(p.box_rows),
                std::to_string(p.resample_rows),
                std::to_string(p.column_block * p.lanes),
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
                add("sum_pairs")};
    }

    void write(const std::string& folder, bool assembly) {
        const std::vector<std::string> members = add_all();
        const std::string stem = folder + "/" + isa_;
        using Halide::OutputFileType;
        std::map<OutputFileType, std::string> files = {{OutputFileType::object, stem + ".o"},
                                                       {OutputFileType::c_header, stem + ".h"}};
        if (assembly) files[OutputFileType::assembly] = stem + ".s";
        Halide::link_modules("phasorblur_" + isa_, modules_).compile(files);

        std::ofstream table(stem + ".cpp");
        table.exceptions(std::ios::failbit | std::ios::badbit);
        table << "#include \"" << isa_ << ".h\"\n#include \"pipelines.hpp\"\n"
              << "namespace phasorblur::detail {\nextern const Pipelines " << isa_
              << "_pipelines = {\n";
        for (const std::string& member : members) table << member << ",\n";
        table << "};\n}\n" << std::flush;
    }

private:
    std::string isa_;
    Halide::Target target_;
    std::string parameters_;
    std::vector<Halide::Module> modules_;
};

void run(const std::vector<std::string>& words) {
    if (words.size() < 4) {
        throw std::invalid_argument("expected ISA HALIDE_TARGET PARAMETER_FILE FOLDER [assembly]");
    }
    const std::ifstream file(words[2]);
    if (!file) throw std::invalid_argument("cannot read " + words[2]);
    std::ostringstream parameters;
    parameters << file.rdbuf();

    Halide::Target target(words[1] + "-no_runtime-no_asserts-no_bounds_query");
    target.set_feature(Halide::Target::LargeBuffers, target.bits == 64);
    Library(words[0], target, parameters.str()).write(words[3], words.size() > 4);
}

}  // namespace
}  // namespace phasorblur::generators

int main(int argc, char** argv) {
    try {
        phasorblur::generators::run({argv + 1, argv + argc});
        return 0;
    } catch (const Halide::Error& error) {
        std::cerr << error.what() << '\n';
    } catch (const std::exception& error) {
        std::cerr << "phasorblur-generate: " << error.what() << '\n';
    }
    return 1;
}
