// phasorblur design: finds the components for a round shape.
#include <cctype>
#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "cli/commands.hpp"
#include "cli/profile_options.hpp"
#include "cli/terminal.hpp"
#include "cli/validators.hpp"
#include "io/errors.hpp"
#include "io/output_file.hpp"
#include "io/path.hpp"
#include "phasorblur/design.hpp"

namespace phasorblur::cli {
namespace {

struct DesignJob {
    std::string profile = "disc";
    std::optional<int> components;
    std::optional<double> ripple;
    std::optional<double> transition;
    std::optional<double> inner;
    bool non_negative = false;
    std::string method = "equiripple";
    std::uint32_t seed = 0;
    double budget = 600;
    std::string output = "-";
};

/// One word for a POSIX shell.
std::string shell_word(const std::string& text) {
    std::string word;
    bool plain = !text.empty();
    for (const char c : text) {
        plain &=
            std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '.' || c == '-' || c == '_';
        word += c == '\'' ? "'\\''" : std::string(1, c);
    }
    return plain ? word : "'" + word + "'";
}

/// The command that makes the kernel again. It names a table without its folder, which is nobody
/// else's business.
std::string recipe_of(const CLI::App& command) {
    std::string recipe = "phasorblur design";
    for (const char* name : {"--profile", "--inner", "--transition", "--components", "--ripple",
                             "--method", "--seed"}) {
        const CLI::Option& option = *command[name];
        if (option.empty()) continue;
        const std::filesystem::path word = io::path_of(option.results().back());
        recipe += std::string(" ") + name + " " + shell_word(word.filename().string());
    }
    return recipe + (command.count("--non-negative") > 0 ? " --non-negative" : "");
}

design::Profile profile_for(const DesignJob& job) {
    if (job.inner && job.profile != "ring")
        throw io::UsageError("--inner is only for --profile ring");
    design::Profile profile =
        load_profile(job.profile, job.transition.value_or(design::default_transition),
                     job.inner.value_or(design::default_inner));
    if (job.transition && profile.transitions.empty()) {
        warn("--transition changes nothing, as the profile has no sharp edge");
    }
    return profile;
}

void run_design(const DesignJob& job, const std::string& recipe) {
    const design::Profile profile = profile_for(job);
    io::OutputFile output(job.output);

    design::Request request;
    request.components = job.components.value_or(job.ripple ? max_components : default_components);
    request.ripple = job.ripple;
    request.non_negative = job.non_negative;
    request.method = job.method == "fourier" ? design::Method::fourier : design::Method::equiripple;
    request.seed = job.seed;

    bool out_of_time = false;
    Kernel::Definition definition;
    {
        Progress progress("designing");
        const auto start = std::chrono::steady_clock::now();
        request.progress = [&](double done) {
            progress.update(done);
            const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
            out_of_time = spent.count() > job.budget;
            if (out_of_time) warn("--budget ran out, so the search ends with the best so far");
            return !out_of_time;
        };
        definition = design::fit(profile, request).definition();
    }

    const auto count = static_cast<int>(definition.components.size());
    if (job.components && count < *job.components && !job.ripple && !out_of_time) {
        warn("more components than " + std::to_string(count) +
             " would gain nothing, and were left out");
    }
    definition.source = recipe + (out_of_time ? " # stopped early" : "");
    output.write(design::format_kernel(Kernel(std::move(definition))));
    output.commit();
}

}  // namespace

void add_design_command(CLI::App& app) {
    CLI::App& command = *app.add_subcommand("design", "Finds a kernel for a round shape");
    const auto job = std::make_shared<DesignJob>();
    command
        .add_option("--profile", job->profile,
                    listed_profiles() + ", or a table of radius and value (default: disc)")
        ->option_text("NAME|FILE");
    command.add_option("--components", job->components, "More are flatter and slower (default: 5)")
        ->check(within(1, max_components))
        ->option_text("N");
    command
        .add_option("--ripple", job->ripple,
                    "Use the fewest components that reach this ripple, up to --components")
        ->check(within(design::min_ripple, 1.0))
        ->option_text("R");
    command
        .add_option("--transition", job->transition,
                    "The width of sharp edges; wider is flatter (default: 0.2)")
        ->check(within(design::min_transition, design::max_transition))
        ->option_text("T");
    command
        .add_option("--inner", job->inner,
                    "A ring's inner radius over its outer one (default: 0.5)")
        ->check(within(0.0, 1.0))
        ->option_text("SHARE");
    command.add_flag("--non-negative", job->non_negative,
                     "Never fall below 0, so that bright lights get no dark rings");
    command.add_option("--method", job->method, "equiripple, or fourier (default: equiripple)")
        ->check(one_of({"equiripple", "fourier"}))
        ->option_text("NAME");
    command.add_option("--seed", job->seed, "Chooses the search's random guesses (default: 0)")
        ->check(within(std::int64_t{0}, std::int64_t{UINT32_MAX}))
        ->option_text("S");
    command
        .add_option("--budget", job->budget, "Then end with the best kernel so far (default: 600)")
        ->check(within(0.001, 1e6))
        ->option_text("SECONDS");
    command.add_option("-o,--output", job->output, "The kernel file (default: standard output)")
        ->option_text("FILE");
    command.callback([job, &command] { run_design(*job, recipe_of(command)); });
}

}  // namespace phasorblur::cli
