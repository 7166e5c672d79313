#include "image/image.hpp"

#include <vector>

#include "image/conversion.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur::image {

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
