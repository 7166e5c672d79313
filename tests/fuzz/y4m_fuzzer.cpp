// Any bytes, taken for Y4M video, give frames that their views fit in, or a FileError.
#include <cstdint>
#include <vector>

#include "io/errors.hpp"
#include "phasorblur/plan.hpp"
#include "video/y4m.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace phasorblur;
    if (size == 0) return 0;
    try {
        io::InputFile file(io::FileHandle(fmemopen(const_cast<std::uint8_t*>(data), size, "r")),
                           "");
        const video::Frames frames = video::read_y4m_header(file).frames;
        if (frames.bytes() > size) return 0;
        std::vector<std::byte> frame(frames.bytes());
        static const Kernel kernel = Kernel::disc();
        while (!file.peek(1).empty()) {
            video::read_y4m_marker(file);
            file.read(frame.data(), frame.size());
        }
        const View view = frames.view(frame.data());
        Plan(kernel, frames.layout(), {}).run(view, view);
    } catch (const io::FileError&) {
    }
    return 0;
}
