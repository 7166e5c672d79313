#include <memory>

#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "cli/validators.hpp"
#include "io/output_file.hpp"
#include "phasorblur/tuning.hpp"

namespace phasorblur::cli {
namespace {

struct TuneJob {
    double budget = 20;
    std::string output = "-";
};

void run_tune(const TuneJob& job) {
    io::OutputFile output(job.output);
    const Tuning tuning = [&] {
        Progress progress("tuning");
        return Tuning::measure(job.budget, [&](double done) { progress.update(done); });
    }();
    output.write(tuning.text());
    output.commit();
}

}  // namespace

void add_tune_command(CLI::App& app) {
    CLI::App& command =
        *app.add_subcommand("tune", "Measures what is quickest on this processor, for --tuning");
    const auto job = std::make_shared<TuneJob>();
    command.add_option("--budget", job->budget, "Longer finds smaller gains (default: 20)")
        ->check(within(0.001, max_tuning_seconds))
        ->option_text("SECONDS");
    command.add_option("-o,--output", job->output, "The tuning file (default: standard output)")
        ->option_text("FILE");
    command.callback([job] { run_tune(*job); });
}

}  // namespace phasorblur::cli
