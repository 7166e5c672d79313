// Compiles the pipelines for one GPU API:
//
//     phasorblur-generate-device API HALIDE_TARGET FOLDER
//
// FOLDER gets the table API.cpp, its header API.h, the object API.o, and each pipeline's kernel as
// .cl, .spv or .ptx, for validators to read.
#include <cstring>

#include "generators/gpu/launches.hpp"
#include "generators/library.hpp"

namespace phasorblur::generators {
namespace {

/// As aligned words, with at least one 0 after it.
std::string array_of(const std::string& name, const std::string& code) {
    std::vector<std::uint32_t> words(code.size() / 4 + 1);
    std::memcpy(words.data(), code.data(), code.size());
    std::string text = "static const std::uint32_t " + name + "[] = {";
    for (const std::uint32_t word : words) text += std::to_string(word) + "U,\n";
    return text + "};\n";
}

void run(const std::vector<std::string>& words) {
    if (words.size() != 3) throw std::invalid_argument("expected API HALIDE_TARGET FOLDER");
    const std::string& api = words[0];
    const std::string& folder = words[2];
    const std::map<std::string, std::string> endings = {
        {"opencl", ".cl"}, {"vulkan", ".spv"}, {"cuda", ".ptx"}};

    Library library(api, Halide::Target(words[1] + "-no_runtime-no_asserts-no_bounds_query"));
    library.add("unpack", "device_unpack");
    library.add("to_light", "device_light");
    library.add("resample_across", "device_resample");
    library.add("resample_down", "device_resample", {{"vertical", "true"}});
    library.add("passes", "device_passes");
    library.add("from_light", "device_light", {{"undo", "true"}});
    library.add("pack", "device_pack");

    int number = 0;
    for (Halide::Module& module : library.modules()) {
        const std::string name = module.name().substr(module.name().find('_') + 1);
        const auto [entry, code] = describe_launch_instead(module, number);
        write_file(std::string(folder).append("/").append(name).append(endings.at(api)), code);
        std::ostringstream kernel;
        kernel << "{\"" << entry << "\", " << name << ", " << code.size() << "}";
        library.define(array_of(name, code));
        library.set("kernels[" + std::to_string(number++) + "]", kernel.str());
    }
    library.write_table(folder, "DevicePipelines", "contract/device_pipelines.hpp");
    library.write_object(folder, false);
}

}  // namespace
}  // namespace phasorblur::generators

int main(int argc, char** argv) {
    return phasorblur::generators::report(phasorblur::generators::run, argc, argv);
}
