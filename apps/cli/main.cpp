#include <exception>
#include <new>

#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "io/errors.hpp"
#include "io/output_file.hpp"
#include "phasorblur/error.hpp"

namespace phasorblur::cli {
namespace {

enum ExitStatus { success = 0, bad_data = 1, bad_usage = 2 };

void parse_and_run(int argc, char** argv) {
    CLI::App app("Blurs images with round kernels, as a lens does.", "phasorblur");
    app.require_subcommand(1);
#ifdef HAS_KERNEL_COMMAND
    add_kernel_command(app);
#endif
#ifdef HAS_DESIGN_COMMAND
    add_design_command(app);
#endif
    try {
        app.parse(argc, argv);
    } catch (const CLI::Success& request) {
        app.exit(request);
    } catch (const CLI::ParseError& error) {
        throw io::UsageError(error.what());
    }
}

ExitStatus run_and_report(int argc, char** argv) {
    try {
        io::guard_outputs_against_signals();
        parse_and_run(argc, argv);
        return success;
    } catch (const io::UsageError& error) {
        report_error(error.what());
        return bad_usage;
    } catch (const Error& error) {
        report_error(error.what());
        return error.code() == Error::Code::invalid_argument ? bad_usage : bad_data;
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
