// Compiles the pipelines for one GPU API:
//
//     phasorblur-generate-device API HALIDE_TARGET FOLDER
//
// FOLDER gets the table API.cpp, its header API.h, Halide's runtime API_runtime.o, and for each
// pipeline API_PIPELINE.o and its kernel as .cl, .spv, .ptx or .metal, for validators to read.
#include <algorithm>

#include "generators/library.hpp"

namespace phasorblur::generators {
namespace {

/// Pipelines that shared an object would share one name for their kernels' source, so each has its
/// own.
void write_pipeline(const Halide::Module& module, const std::string& api,
                    const std::string& folder) {
    const std::string stem = folder + "/" + module.name().substr(module.name().find('_') + 1);
    module.compile({{Halide::OutputFileType::object, stem + ".o"}});

    const std::map<std::string, std::string> endings = {
        {"opencl", ".cl"}, {"vulkan", ".spv"}, {"cuda", ".ptx"}, {"metal", ".metal"}};
    for (const Halide::Buffer<>& buffer : module.buffers()) {
        std::string code(static_cast<const char*>(buffer.data()), buffer.size_in_bytes());
        if (api == "vulkan") {
            code.erase(0, code.find("\x03\x02\x23\x07"));  // Halide's own header
        } else {
            code.resize(std::min(code.size(), code.find('\0')));
        }
        write_file(stem + endings.at(api), code);
    }
}

void run(const std::vector<std::string>& words) {
    if (words.size() != 3) throw std::invalid_argument("expected API HALIDE_TARGET FOLDER");
    const std::string& api = words[0];
    const std::string& folder = words[2];
    const Halide::Target target(words[1]);

    Library library(
        api,
        target.with_feature(Halide::Target::NoRuntime).with_feature(Halide::Target::NoBoundsQuery));
    library.add("decode", "device_decode");
    library.add("encode", "device_encode");
    library.add("passes", "device_passes");
    library.add("resample_across", "device_resample");
    library.add("resample_down", "device_resample", {{"vertical", "true"}});
    library.write_table(folder, "DevicePipelines", "contract/device_pipelines.hpp");
    for (const Halide::Module& module : library.modules()) write_pipeline(module, api, folder);
    Halide::compile_standalone_runtime(folder + "/" + api + "_runtime.o", target);
}

}  // namespace
}  // namespace phasorblur::generators

int main(int argc, char** argv) {
    return phasorblur::generators::report(phasorblur::generators::run, argc, argv);
}
