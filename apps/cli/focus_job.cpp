#include "cli/focus_job.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <future>
#include <limits>
#include <vector>

#include "cli/sizes.hpp"
#include "cli/terminal.hpp"
#include "image/conversion.hpp"
#include "image/reader.hpp"
#include "io/errors.hpp"
#include "phasorblur/error.hpp"

namespace phasorblur::cli {
namespace {

/// A few rows on their way between a codec and the stream.
class Batch {
public:
    static constexpr int most_rows = 64;
    static double bytes(const image::Info& info) {
        return static_cast<double>(info.row_bytes()) * std::min(most_rows, info.height);
    }

    explicit Batch(const image::Info& info)
        : info_(info), bytes_(static_cast<std::size_t>(bytes(info))) {}

    /// The first `count` rows, or as many as there is room for.
    View view(int count) {
        return View::interleaved(bytes_.data(), info_.width,
                                 std::min({count, most_rows, info_.height}), info_.channels,
                                 info_.sample);
    }
    View read(image::Reader& reader, int count) {
        const View rows = view(count);
        for (int y = 0; y < rows.height; ++y) reader.read_row(&bytes_[y * info_.row_bytes()]);
        return rows;
    }
    void write(image::Writer& writer, int count) const {
        for (int y = 0; y < count; ++y) writer.write_row(&bytes_[y * info_.row_bytes()]);
    }

private:
    const image::Info& info_;
    std::vector<std::byte> bytes_;
};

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

    check_memory(file, reader->buffer_bytes() + Batch::bytes(info), settings.blur.max_bytes);
    std::optional<Probe> probe;
    if (settings.focus_at) probe.emplace(*settings.focus_at, image, map);
    Batch batch(info);
    for (int y = 0; y < info.height;) {
        const ConstView rows = batch.read(*reader, info.height - y);
        map.include(rows);
        if (probe) probe->look_at(rows, y);
        y += rows.height;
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

/// With `overlap`, a batch is encoded while the next is decoded and rendered.
Report pump(image::Reader& reader, image::Reader& map_reader, const FocusPlan& plan,
            image::Writer& writer, bool overlap, Progress& progress) {
    FocusStream stream(plan);
    Batch input(reader.info());
    Batch map(map_reader.info());
    std::array<Batch, 2> outputs = {Batch(writer.info()), Batch(writer.info())};
    std::future<void> encoder;  // last, so that it is waited for before the batches are freed
    for (int turn = 0, given = 0; !stream.done(); turn = 1 - turn) {
        while (stream.rows_ready() == 0) {
            (void)stream.push(input.read(reader, stream.rows_wanted()));
            (void)stream.push_map(map.read(map_reader, stream.map_rows_wanted()));
        }
        Batch& output = outputs[turn];
        const int count = stream.pull(output.view(stream.rows_ready()));
        if (encoder.valid()) encoder.get();
        encoder = std::async(overlap ? std::launch::async : std::launch::deferred,
                             [&output, &writer, count] { output.write(writer, count); });
        given += count;
        progress.update(1.0 * given / writer.info().height);
    }
    encoder.get();
    return stream.report();
}

}  // namespace

void focus_file(const Target& target, const Kernel& kernel, const FocusSettings& settings) {
    io::InputFile input(target.input);
    const image::FileFormat& format =
        target.format != nullptr ? *target.format : image::format_of_contents(input);
    const std::unique_ptr<image::Reader> reader = image::open_reader(input);
    const image::Conversion conversion =
        image::plan_conversion(reader->info(), format, settings.blur.transfer);

    io::InputFile map_file(settings.map_path);
    map_file.make_seekable();
    const FocusMap map = survey(map_file, reader->info(), settings);
    map_file.seek(0);
    const auto map_reader = image::open_reader(map_file, {settings.map_channel});

    const Options& options = settings.blur.options;
    const FocusPlan plan = plan_for(kernel, conversion.layout, map, options, map_file);
    const double codecs = reader->buffer_bytes() + map_reader->buffer_bytes();
    const double batches = Batch::bytes(reader->info()) + Batch::bytes(map_reader->info()) +
                           2 * Batch::bytes(conversion.output);
    check_memory(input, plan.bytes() + codecs + batches, settings.blur.max_bytes);
    if (settings.blur.explain && target.output == "-") {
        std::fprintf(stderr, "%s\n", plan.explain().c_str());
    } else if (settings.blur.explain) {
        print(plan.explain() + '\n');
    }

    io::OutputFile output(target.output);
    const std::unique_ptr<image::Writer> writer =
        image::create_writer(output, format, conversion.output, settings.blur.writing);
    for (const auto* warnings : {&reader->warnings(), &conversion.warnings}) {
        for (const std::string& warning : *warnings) warn(input.name() + ": " + warning);
    }

    Progress progress(input.name());
    const Report report = pump(*reader, *map_reader, plan, *writer, options.threads != 1, progress);
    output.commit();
    if (const std::int64_t count = report.non_finite_samples; count > 0) {
        warn(input.name() + ": " + std::to_string(count) + " NaN or infinite " +
             (count == 1 ? "sample" : "samples") + " counted as 0");
    }
}

}  // namespace phasorblur::cli
