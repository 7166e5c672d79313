#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "image/file_format.hpp"
#include "image/icc.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur::cli {
namespace {

void run_info() {
    std::string text = "version: " + std::string(version());
    text += "\ninstruction sets:";
    for (const std::string& isa : instruction_sets()) text += " " + isa;
    text += "\ndevices:";
    for (const std::string& device : devices()) text += " " + device;
    text += "\nprocessors: " + std::to_string(available_processors());
    text += "\nformats:";
    for (const image::FileFormat* format : image::available_formats()) text += " " + format->name;
    text +=
        image::icc::available() ? "\nICC profiles: followed\n" : "\nICC profiles: only copied\n";
    print(text);
}

}  // namespace

void add_info_command(CLI::App& app) {
    app.add_subcommand("info", "Says what this build and this machine can do")->callback(run_info);
}

}  // namespace phasorblur::cli
