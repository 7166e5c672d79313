// Collects pipelines into one object file, with the table through which the runtime calls them.
#pragma once

#include <Halide.h>

#include <fstream>
#include <functional>
#include <iostream>

namespace phasorblur::generators {

inline void write_file(const std::string& path, const std::string& contents) {
    std::ofstream file(path, std::ios::binary);
    if (!(file << contents << std::flush)) throw std::runtime_error("cannot write " + path);
}

class Library {
public:
    using Settings = Halide::GeneratorParamsMap;

    /// If set, the generators that it refuses are named in the table, but left for another object.
    std::function<bool(const std::string&)> wanted;

    /// Every generator is given `common`.
    Library(std::string name, const Halide::Target& target, Settings common = {})
        : name_(std::move(name)), target_(target), common_(std::move(common)) {}

    /// Returns the function's name.
    std::string add(const std::string& generator, const std::string& variant = "",
                    Settings settings = {}) {
        std::string name = "phasorblur_" + name_ + "_" + generator + variant;
        if (wanted && !wanted(generator)) return name;
        settings.insert(common_.begin(), common_.end());
        const auto instance = Halide::Internal::GeneratorRegistry::create(
            generator, Halide::GeneratorContext(target_));
        instance->set_generatorparam_values(settings);
        modules_.push_back(instance->build_module(name));
        // Leaves out the argv wrappers and metadata.
        for (auto& function : modules_.back().functions())
            function.linkage = Halide::LinkageType::External;
        return name;
    }

    [[nodiscard]] const std::vector<Halide::Module>& modules() const { return modules_; }

    /// Writes NAME.o, and perhaps NAME.s.
    void write_object(const std::string& folder, bool assembly) const {
        using Halide::OutputFileType;
        std::map<OutputFileType, std::string> files = {
            {OutputFileType::object, folder + "/" + name_ + ".o"}};
        if (assembly) files[OutputFileType::assembly] = folder + "/" + name_ + ".s";
        linked().compile(files);
    }

    /// Writes NAME.h, and NAME.cpp, which defines NAME_pipelines: a `type` from `header`, with
    /// these members.
    void write_table(const std::string& folder, const std::string& type, const std::string& header,
                     const std::vector<std::string>& members) const {
        const std::string stem = folder + "/" + name_;
        modules_.empty() ? write_file(stem + ".h", "")
                         : linked().compile({{Halide::OutputFileType::c_header, stem + ".h"}});
        std::string table = "#include \"" + name_ + ".h\"\n#include \"" + header + "\"\n";
        table += "namespace phasorblur::detail {\nextern const " + type + " " + name_ +
                 "_pipelines = {\n";
        for (const std::string& member : members) table += member + ",\n";
        write_file(stem + ".cpp", table + "};\n}\n");
    }

private:
    [[nodiscard]] Halide::Module linked() const {
        return Halide::link_modules("phasorblur_" + name_, modules_);
    }

    std::string name_;
    Halide::Target target_;
    Settings common_;
    std::vector<Halide::Module> modules_;
};

/// Passes on Halide's warnings, but for the one that half floats are converted without hardware.
class Reporter : public Halide::CompileTimeErrorReporter {
    void warning(const char* message) override {
        if (std::string(message).find("float16 type operation is emulated") == std::string::npos)
            std::cerr << message;
    }
    [[noreturn]] void error(const char* message) override { throw std::runtime_error(message); }
};

/// Runs a program on its arguments, and turns what it throws into a message and an exit status.
inline int report(void (*run)(const std::vector<std::string>&), int argc, char** argv) {
    static Reporter reporter;
    Halide::set_custom_compile_time_error_reporter(&reporter);
    try {
        run({argv + 1, argv + argc});
        return 0;

    } catch (const std::exception& error) {
        std::cerr << argv[0] << ": " << error.what() << '\n';
    }
    return 1;
}

}  // namespace phasorblur::generators
