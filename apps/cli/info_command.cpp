#include <memory>
#include <optional>

#include "cli/commands.hpp"
#include "cli/file_report.hpp"
#include "cli/terminal.hpp"
#include "image/file_format.hpp"
#include "image/icc.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur::cli {
namespace {

struct InfoArguments {
    std::optional<std::string> file;
    std::optional<std::string> folder;
};

void report_build() {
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
    CLI::App& command = *app.add_subcommand(
        "info", "Says what a file holds, or what this build and this machine can do");
    const auto arguments = std::make_shared<InfoArguments>();
    CLI::Option* file =
        command.add_option("FILE", arguments->file, "An image; - is standard input")
            ->option_text(" ");
    command
        .add_option("--extract", arguments->folder,
                    "Saves a portrait's sharp picture and its maps there")
        ->option_text("FOLDER")
        ->needs(file);
    command.callback([arguments] {
        arguments->file ? report_file(*arguments->file, arguments->folder) : report_build();
    });
}

}  // namespace phasorblur::cli
