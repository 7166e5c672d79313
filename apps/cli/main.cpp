#include <exception>
#include <new>
#include <sstream>

#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "cli/typos.hpp"
#include "io/errors.hpp"
#include "io/output_file.hpp"
#include "io/system.hpp"
#include "phasorblur/error.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur::cli {
namespace {

enum ExitStatus { success = 0, bad_data = 1, bad_usage = 2 };

void parse_and_run(int argc, char** argv) {
    CLI::App app("Blurs images and video as a lens does.", "phasorblur");
    app.set_version_flag("--version", std::string("phasorblur ") + version());
    app.require_subcommand(0, 1);
    app.allow_windows_style_options(false);  // A path may start with a slash on Windows too.
    add_blur_command(app);
    add_focus_command(app);
    add_kernel_command(app);
    add_design_command(app);
    add_tune_command(app);
    add_info_command(app);
    try {
        app.parse(argc, argv);
    } catch (const CLI::Success& request) {
        std::ostringstream text;
        app.exit(request, text);
        print(text.str());
        return;
    } catch (const CLI::ParseError& error) {
        const std::vector<CLI::App*> chosen = app.get_subcommands();
        const std::string command = chosen.empty() ? "" : chosen.front()->get_name() + " ";
        throw io::UsageError(describe_typo(app).value_or(error.what()) + " (see phasorblur " +
                             command + "--help)");
    }
    if (app.get_subcommands().empty()) {
        throw io::UsageError(
            "name a command, as in: phasorblur blur IN OUT --radius 12 (see phasorblur --help)");
    }
}

ExitStatus run_and_report(int argc, char** argv) {
    try {
        io::system::prepare_standard_streams();
        io::guard_outputs_against_signals();
        parse_and_run(argc, argv);
        return success;
    } catch (const io::UsageError& error) {
        report_error(error.what());
        return bad_usage;
    } catch (const Error& error) {
        report_error(error.what());
        const bool misused = error.code() == Error::Code::invalid_argument ||
                             error.code() == Error::Code::invalid_options;
        return misused ? bad_usage : bad_data;
    } catch (const std::bad_alloc&) {
        report_error("out of memory");
    } catch (const std::exception& error) {
        report_error(error.what());
    }
    return bad_data;
}

}  // namespace
}  // namespace phasorblur::cli

int main(int argc, char** argv) {
    return phasorblur::cli::run_and_report(argc, argv);
}
