#include "image/reader.hpp"

#include <algorithm>
#include <limits>

#include "image/file_format.hpp"

namespace phasorblur::image {

void Reader::set_size(const io::InputFile& file, std::int64_t width, std::int64_t height) {
    const auto checked = [&](const std::string& name, std::int64_t value, int most) {
        if (value >= 1 && value <= most) return static_cast<int>(value);
        file.fail("the " + name + " is " + std::to_string(value) + ", but must be from 1 to " +
                  std::to_string(most));
    };
    info_.width = checked("width", width, max_width);
    info_.height = checked("height", height, std::numeric_limits<int>::max());
}

void Reader::leave_out(const std::string& what) {
    const std::string warning = what + " is left out";
    if (std::count(warnings_.begin(), warnings_.end(), warning) == 0) warnings_.push_back(warning);
}

void Reader::leave_out_later_pictures() {
    leave_out("only the first picture in the file is read, and the rest");
}

void Reader::look_past_end(io::InputFile& file) {
    const std::string_view rest = file.peek(64);
    const std::size_t start = rest.find_first_not_of(" \t\r\n");
    if (start != std::string_view::npos && format_that_starts(rest.substr(start)) != nullptr)
        leave_out_later_pictures();
}

std::unique_ptr<Reader> open_reader(io::InputFile& file, const ReadOptions& options) {
    const FileFormat& format = format_of_contents(file);
    if (!options.channel.empty() && !options.beside_map && format.name != "OpenEXR") {
        file.fail("only OpenEXR files have named channels, and this is " + format.name);
    }
    return format.open(file, options);
}

}  // namespace phasorblur::image
