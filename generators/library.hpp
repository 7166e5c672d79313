// Collects pipelines into one object file, with the table through which the runtime calls them.
#pragma once

#include <Halide.h>

#include <cstdlib>
#include <fstream>
#include <iostream>
#include <map>
#include <sstream>

namespace phasorblur::generators {

inline void write_file(const std::string& path, const std::string& contents) {
    std::ofstream file(path, std::ios::binary);
    if (!(file << contents << std::flush)) throw std::runtime_error("cannot write " + path);
}

/// Android keeps x18 for its shadow call stack, and Halide does not know. No AArch64 pipeline uses
/// it, so that the code that is tested is the code that phones get. Call this before LLVM starts.
inline void reserve_platform_register() {
    const char* given = std::getenv("HL_LLVM_ARGS");
    const std::string arguments =
        "-reserve-regs-for-regalloc=X18" + (given != nullptr ? " " + std::string(given) : "");
#if defined(_WIN32)
    _putenv_s("HL_LLVM_ARGS", arguments.c_str());
#else
    setenv("HL_LLVM_ARGS", arguments.c_str(), 1);
#endif
}

class Library {
public:
    using Settings = Halide::GeneratorParamsMap;

    /// While this is false, add() names a pipeline in the table, but leaves it for another object.
    bool compiles = true;

    /// Every generator is given `common`.
    Library(std::string name, const Halide::Target& target, Settings common = {})
        : name_(std::move(name)), target_(target), common_(std::move(common)) {
        if (target.arch == Halide::Target::ARM && target.bits == 64) reserve_platform_register();
    }

    /// Puts C++ before the table.
    void define(const std::string& code) { definitions_ += code; }

    void include(const std::string& header) { includes_ += "#include \"" + header + "\"\n"; }

    /// Members whose names start with "PREFIX." go to NAME_PREFIX_pipelines, a table of this type.
    /// A linker can then leave them out.
    void set_apart(const std::string& prefix, const std::string& type) {
        tables_apart_[prefix].type = type;
    }

    /// Sets a member of the runtime's table to a constant.
    void set(const std::string& member, const std::string& value) {
        const std::size_t dot = member.find('.');
        const auto apart = tables_apart_.find(member.substr(0, dot));
        if (apart == tables_apart_.end()) {
            assignments_ += "    table." + member + " = " + value + ";\n";
        } else {
            apart->second.assignments += "    table" + member.substr(dot) + " = " + value + ";\n";
        }
    }
    void set(const std::string& member, int value) { set(member, std::to_string(value)); }

    /// Sets a member, such as "decode[coding::u8][2]", to a pipeline.
    void add(const std::string& member, const std::string& generator, Settings settings = {}) {
        const std::string name = "phasorblur_" + name_ + "_" + identifier_for(member);
        set(member, name);
        if (!compiles) return;
        settings.insert(common_.begin(), common_.end());
        const auto instance = Halide::Internal::GeneratorRegistry::create(
            generator, Halide::GeneratorContext(target_));
        instance->set_generatorparam_values(settings);
        modules_.push_back(instance->build_module(name));
        // Leaves out the argv wrappers and metadata.
        for (auto& function : modules_.back().functions())
            function.linkage = Halide::LinkageType::External;
    }

    [[nodiscard]] std::vector<Halide::Module>& modules() { return modules_; }

    /// Writes NAME.o, and perhaps NAME.s.
    void write_object(const std::string& folder, bool assembly) const {
        using Halide::OutputFileType;
        std::map<OutputFileType, std::string> files = {
            {OutputFileType::object, folder + "/" + name_ + ".o"}};
        if (assembly) files[OutputFileType::assembly] = folder + "/" + name_ + ".s";
        linked().compile(files);
    }

    /// Writes NAME.h, and NAME.cpp, which defines NAME_pipelines: a `type` from `header`.
    void write_table(const std::string& folder, const std::string& type,
                     const std::string& header) const {
        const std::string stem = folder + "/" + name_;
        modules_.empty() ? write_file(stem + ".h", "")
                         : linked().compile({{Halide::OutputFileType::c_header, stem + ".h"}});
        std::ostringstream table;
        table << "#include \"" << name_ << ".h\"\n#include \"" << header << "\"\n"
              << includes_ << "namespace phasorblur::detail {\n"
              << definitions_ << definition_of(name_, {type, assignments_});
        for (const auto& [prefix, apart] : tables_apart_)
            table << definition_of(name_ + "_" + prefix, apart);
        table << "}\n";
        write_file(stem + ".cpp", table.str());
    }

private:
    struct Table {
        std::string type;
        std::string assignments;
    };

    static std::string definition_of(const std::string& name, const Table& table) {
        std::ostringstream code;
        code << "static constexpr " << table.type << " fill_" << name << "() {\n"
             << "    " << table.type << " table{};\n"
             << table.assignments << "    return table;\n}\n"
             << "extern const " << table.type << " " << name << "_pipelines = fill_" << name
             << "();\n";
        return code.str();
    }

    static std::string identifier_for(const std::string& member) {
        std::string words;
        for (const char letter : member) {
            const bool kept = std::isalnum(letter) != 0;
            if (kept || words.back() != '_') words += kept ? letter : '_';
        }
        return words.substr(0, words.find_last_not_of('_') + 1);
    }

    [[nodiscard]] Halide::Module linked() const {
        Halide::Module all = Halide::link_modules("phasorblur_" + name_, modules_);
        // Linking forgets this, and strict arithmetic is then no stricter than the rest.
        for (const Halide::Module& module : modules_) {
            if (module.any_strict_float()) all.set_any_strict_float(true);
        }
        return all;
    }

    std::string name_;
    Halide::Target target_;
    Settings common_;
    std::string includes_;
    std::string definitions_;
    std::string assignments_;
    std::map<std::string, Table> tables_apart_;  // by prefix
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
