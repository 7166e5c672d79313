#include "image/image.hpp"

#include <algorithm>
#include <vector>

#include "image/conversion.hpp"
#include "image/reader.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur::image {

Loaded load(io::InputFile& file, int most_pixels) {
    const FileFormat& format = format_of_contents(file);
    ReadOptions options;
    options.drops_tags = true;
    const std::unique_ptr<Reader> reader = open_reader(file, options);
    const Info& info = reader->info();
    if (std::max(info.width, info.height) > most_pixels) {
        file.fail("it is " + std::to_string(info.width) + " x " + std::to_string(info.height) +
                  " pixels, but may have at most " + std::to_string(most_pixels) + " to a side");
    }
    Loaded loaded{plan_conversion(info, format).layout, {}, {}};
    for (int y = 0; y < info.height; ++y) {
        loaded.pixels.resize((y + 1) * info.row_bytes());
        reader->read_row(&loaded.pixels[y * info.row_bytes()]);
    }
    loaded.warnings = reader->warnings();
    return loaded;
}

void save(const std::string& path, const Info& info, const void* pixels) {
    const FileFormat& format = format_of_path(path);
    const Conversion conversion = plan_conversion(info, format);
    const Info& stored = conversion.output;

    // A blur of radius 0 only converts.
    std::vector<std::byte> rows(stored.row_bytes() * stored.height);
    Plan(Kernel::disc(), conversion.layout, {})
        .run(ConstView::interleaved(pixels, info.width, info.height, info.channels, info.sample),
             View::interleaved(rows.data(), info.width, info.height, info.channels, stored.sample));

    io::OutputFile file(path);
    const std::unique_ptr<Writer> writer = create_writer(file, format, stored);
    for (int y = 0; y < stored.height; ++y) writer->write_row(&rows[y * stored.row_bytes()]);
    file.commit();
}

}  // namespace phasorblur::image
