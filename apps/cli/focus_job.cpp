#include "cli/focus_job.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "cli/image_job.hpp"
#include "io/errors.hpp"
#include "phasorblur/error.hpp"

namespace phasorblur::cli {
namespace {

std::string size_of(const image::Info& info) {
    return std::to_string(info.width) + " x " + std::to_string(info.height);
}

/// Finds the value under a pixel as the map goes by. In a hole, it is the farther of the nearest.
class Probe {
public:
    Probe(Point pixel, const image::Info& image, const FocusMap& map)
        : centre_{static_cast<int>((pixel.x + 0.5) * map.width / image.width),
                  static_cast<int>((pixel.y + 0.5) * map.height / image.height)} {
        if (pixel.x >= image.width || pixel.y >= image.height) {
            throw io::UsageError("--focus-at " + std::to_string(pixel.x) + "," +
                                 std::to_string(pixel.y) + " is outside the " + size_of(image) +
                                 " image");
        }
        squares_.fill(map);
    }

    void look_at(ConstView rows, int first_row) {
        for (int reach = 0; reach <= farthest; ++reach) {
            const int left = std::max(centre_.x - reach, 0);
            const int right = std::min(centre_.x + reach + 1, rows.width);
            const int top = std::max(centre_.y - first_row - reach, 0);
            const int bottom = std::min(centre_.y - first_row, rows.height - reach - 1) + reach + 1;
            if (top < bottom)
                squares_[reach].include(rows.crop({left, top, right - left, bottom - top}));
        }
    }

    [[nodiscard]] double value(const io::InputFile& file) const {
        for (const FocusMap& square : squares_) {
            if (square.range.empty()) continue;
            return square.kind == MapKind::depth ? square.range.greatest : square.range.least;
        }
        file.fail("there are only holes within " + std::to_string(farthest) +
                  " pixels of --focus-at");
    }

private:
    static constexpr int farthest = 32;
    Point centre_;
    std::array<FocusMap, farthest + 1> squares_;  // by how far they reach from the centre
};

FocusMap survey(io::InputFile& file, const image::Info& image, const FocusSettings& settings) {
    const std::unique_ptr<image::Reader> reader = image::open_reader(file, {settings.map_channel});
    const image::Info& info = reader->info();
    FocusMap map{settings.kind,  info.width,   info.height, info.sample, {},
                 settings.focus, settings.lens};
    if (map.lens) {
        const bool millimetres = map.kind == MapKind::depth && !info.is_float();
        map.lens->map_unit = settings.map_unit.value_or(millimetres ? 0.001 : 1);
    }
    if (map.kind == MapKind::mask) return map;

    check_memory(file, reader->buffer_bytes() + static_cast<double>(info.row_bytes()),
                 settings.blur.max_bytes);
    std::optional<Probe> probe;
    if (settings.focus_at) probe.emplace(*settings.focus_at, image, map);
    std::vector<std::byte> bytes(info.row_bytes());
    const View row = View::interleaved(bytes.data(), info.width, 1, info.channels, info.sample);
    for (int y = 0; y < info.height; ++y) {
        reader->read_row(bytes.data());
        map.include(row);
        if (probe) probe->look_at(row, y);
    }
    if (map.range.empty()) file.fail("the map has nothing but holes");
    if (probe) map.focus = probe->value(file);
    return map;
}

/// What the plan objects to is then the map's size or values, which is bad data and not bad usage.
FocusPlan plan_for(const Kernel& kernel, const Layout& layout, const FocusMap& map,
                   const Options& options, const io::InputFile& map_file) try {
    return {kernel, layout, map, options};
} catch (const Error& error) {
    if (error.code() != Error::Code::invalid_argument) throw;
    map_file.fail(error.what());
}

}  // namespace

void focus_file(const Target& target, const Kernel& kernel, const FocusSettings& settings) {
    ImageJob job(target, settings.blur);
    io::InputFile map_file(settings.map_path);
    map_file.make_seekable();
    const FocusMap map = survey(map_file, job.input(), settings);
    map_file.seek(0);
    job.focus(*image::open_reader(map_file, {settings.map_channel}), [&](const Options& options) {
        return plan_for(kernel, job.layout(), map, options, map_file);
    });
}

}  // namespace phasorblur::cli
