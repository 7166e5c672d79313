#include "gpu/blur/strip.hpp"

#include <HalideRuntime.h>

#include <algorithm>
#include <tuple>

namespace phasorblur::detail {
namespace {

/// Farther than any stage reads, and near enough for twice the distance to fit in 32 bits.
constexpr Index far_away = 1 << 28;
constexpr Extent endless = {0, Border::zero};

/// The arguments of a Bordered stage, whose output 0 starts to read at `start`.
auto border_of(Extent line, Range held, Index start) {
    const auto from_start = [&](Index position) {
        return static_cast<int>(std::clamp(position - start, -far_away, far_away));
    };
    const bool has_ends = line.border != Border::zero;
    const int low = from_start(has_ends ? 0 : start - far_away);
    const int high = from_start(has_ends ? line.size - 1 : start + far_away);
    const int period =
        line.repeats() ? static_cast<int>(Extent{high - low + 1, line.border}.period()) : 0;
    return std::tuple{low, high, period, from_start(held.begin), from_start(held.end - 1)};
}

}  // namespace

/// Packed memory on the device, as a pipeline takes it.
class DeviceStrip::Array {
public:
    Array(Handle handle, std::array<int, 3> extents, int dimensions) {
        raw_.device = handle;
        raw_.dim = shape_.data();
        for (int stride = 1; raw_.dimensions < dimensions; ++raw_.dimensions) {
            shape_[raw_.dimensions] = {0, extents[raw_.dimensions], stride};
            stride *= extents[raw_.dimensions];
        }
    }
    explicit Array(const PitchedPlane& stored) : Array(stored.words, {stored.word_count}, 1) {}
    Array(const Array&) = delete;
    Array& operator=(const Array&) = delete;
    ~Array() = default;

    halide_buffer_t* get() { return &raw_; }
    /// Keeps only the top left of its planes.
    Array& cropped(Point size) {
        shape_[0].extent = size.x;
        shape_[1].extent = size.y;
        return *this;
    }

private:
    std::array<halide_dimension_t, 3> shape_;
    halide_buffer_t raw_{};
};

DeviceStrip::DeviceStrip(const DevicePipelines& pipelines, const Workspace& space,
                         const Layout& layout, Partition partition, int plane, int strip,
                         Range columns, Extent height)
    : pipelines_(pipelines),
      space_(space),
      layout_(layout),
      plane_(plane),
      tables_(space.held->planes[plane]),
      blur_(tables_.plan->blur),
      columns_(to_plane(columns, &Point::x)),
      height_(Extent::down(to_plane({0, height.size}, &Point::y).end, height.border)),
      samples_(tables_.samples_across(columns_)),
      ring_(space.planes[plane].rings[strip]),
      ring_size_{samples_.widened(tables_.half.x).size(),
                 ring_rows(*space.held, tables_, partition)} {}

Range DeviceStrip::to_plane(Range pixels, int Point::*direction) const {
    const int cell = tables_.plan->subsampling.*direction;
    return {pixels.begin / cell, ceil_divide(pixels.end, cell)};
}

DeviceStrip::Array DeviceStrip::planes_in(Workspace::Buffer buffer, Point size) const {
    if (sizeof(float) * size.x * size.y * blur_.channels > buffer.bytes)
        throw Error(Error::Code::internal, "a band has outgrown its buffer on the GPU");
    return {buffer.handle, {size.x, size.y, blur_.channels}, 3};
}

DeviceStrip::Array DeviceStrip::table(Name name, int dimensions) const {
    return {space_.planes[plane_].tables[name].handle, tables_.tables[name].extents, dimensions};
}

/// The arguments come in tuples.
template <typename Pipeline, typename... Groups>
void DeviceStrip::run(Pipeline* pipeline, const Groups&... groups) const {
    Launch launch{};
    std::apply(pipeline, std::tuple_cat(std::tuple{&launch}, groups...));
    space_.queue->launch(launch);
}

/// Calls visit(stored, the arguments of a Pitched stage) for each PitchedPlane that holds some of
/// this plane's channels. The stage starts at the plane's pixel `at`, counted from the first in
/// memory.
template <typename Visit>
void DeviceStrip::for_each_stored_plane(const DevicePixels& pixels, bool decodes, Point at,
                                        const Visit& visit) const {
    const Format& format = decodes ? layout_.format : output_format_of(layout_);
    const float largest = largest_code(format);
    const Point plane_cell = tables_.plan->subsampling;
    for (int channel = 0, i = plane_; channel < blur_.channels;
         channel += pixels.planes[i++].channels) {
        const PitchedPlane& stored = pixels.planes[i];
        const Point cell{stored.cell.x / plane_cell.x, stored.cell.y / plane_cell.y};
        Levels levels;
        if (format.yuv) {
            const YuvLevels yuv(format);
            levels = {i == 0 ? yuv.black : yuv.grey, layout_.channels == 1 ? yuv.luma_swing : 1};
        }
        const float swing = levels.swing * largest;
        visit(stored,
              std::tuple{stored.first + at.y / cell.y * stored.pitch + at.x / cell.x * stored.step,
                         stored.pitch, stored.step, cell.x - 1, cell.y - 1,
                         bytes_of(format.sample) / 2, int{is_float(format.sample)},
                         decodes ? 1 / (swing * static_cast<float>(1 << format.shift)) : swing,
                         decodes ? -levels.zero / levels.swing : levels.zero * largest, channel,
                         stored.channels});
    }
}

void DeviceStrip::convert(bool decodes, Array& input, Array& output, Index first_row) const {
    const Conversion& conversion = tables_.plan->converter.conversion();
    const Conversion::Side side = decodes ? conversion.in : conversion.out;
    run(decodes ? pipelines_.to_light : pipelines_.from_light,
        std::tuple{conversion.colours, int{side.straight}, int{side.curve != nullptr},
                   int{decodes ? tables_.mixes_input : tables_.mixes_output}, conversion.white,
                   conversion.highlights, static_cast<int>(first_row),
                   table(decodes ? Name::to_light : Name::to_value, 1).get(),
                   table(decodes ? Name::to_rgb : Name::from_rgb, 2).get(), input.get(),
                   output.get()});
}

/// `input` holds the positions `held` of a row or column.
void DeviceStrip::resample(Name name, Index first_output, Extent line, Range held, Index first_row,
                           Array& input, Array& output) const {
    const Mixing& mixing = tables_.mixings[name];
    const bool vertical = name == Name::decimate_down || name == Name::interpolate_down;
    run(vertical ? pipelines_.resample_down : pipelines_.resample_across,
        border_of(line, held, mixing.first(first_output)),
        std::tuple{static_cast<int>(modulo(first_output, mixing.phases)), mixing.step,
                   static_cast<int>(first_row), table(name, 2).get(), input.get(), output.get()});
}

void DeviceStrip::take(const DevicePixels& input, Range image_rows) const {
    const Range rows = to_plane(image_rows, &Point::y);
    const Range behind = blur_.input_columns_of(columns_);
    const Point at{0, static_cast<int>(rows.begin - to_plane({input.first_row}, &Point::y).begin)};
    Array values = planes_in(space_.scratch[0], {behind.size(), rows.size()});
    for_each_stored_plane(input, true, at, [&](const PitchedPlane& stored, const auto& samples) {
        run(pipelines_.unpack,
            border_of(blur_.width, to_plane(input.columns, &Point::x), behind.begin), samples,
            std::tuple{Array(stored).get(), values.get()});
    });

    Array ring = planes_in(ring_, ring_size_);
    const Index slot = rows.begin % ring_size_.y;
    if (!blur_.rates) return convert(true, values, ring, slot);
    Array light = planes_in(space_.scratch[1], {behind.size(), rows.size()});
    convert(true, values, light, 0);
    resample(Name::decimate_across, samples_.begin - tables_.half.x, endless, behind, slot, light,
             ring);
}

void DeviceStrip::make(Range image_rows, const DevicePixels& output) const {
    const Range rows = to_plane(image_rows, &Point::y);
    const Range samples_down = tables_.samples_down(rows);
    const Point samples{samples_.size(), samples_down.size()};
    const Point size{columns_.size(), rows.size()};
    const auto& [one, other] = space_.scratch;

    const Range held = height_.source_of(blur_.input_rows_of(rows));
    Array ring = planes_in(ring_, ring_size_);
    Array padded = planes_in(one, tables_.padded(samples));
    resample(Name::decimate_down, samples_down.begin - tables_.half.y, height_, held,
             held.begin % ring_size_.y, ring, padded);
    Array sums = planes_in(other, PlaneTables::tiled(samples));
    run(pipelines_.passes, std::tuple{padded.get(), table(Name::across, 2).get(),
                                      table(Name::down, 3).get(), sums.get()});

    Array light = planes_in(other, blur_.rates ? size : PlaneTables::tiled(samples));
    if (blur_.rates) {
        Array widened = planes_in(one, {size.x, samples.y});
        resample(Name::interpolate_across, columns_.begin, endless, samples_, 0,
                 sums.cropped({samples.x, samples.y}), widened);
        resample(Name::interpolate_down, rows.begin, endless, samples_down, 0, widened, light);
    }
    Array values = planes_in(one, size);
    convert(false, light.cropped(size), values, 0);

    const Format& format = output_format_of(layout_);
    const Point at{static_cast<int>(columns_.begin - to_plane(output.columns, &Point::x).begin),
                   static_cast<int>(rows.begin - to_plane({output.first_row}, &Point::y).begin)};
    for_each_stored_plane(output, false, at, [&](const PitchedPlane& stored, const auto& pitched) {
        run(pipelines_.pack, pitched,
            std::tuple{largest_code(format), format.shift, values.get(), Array(stored).get(),
                       Array(stored).get()});
    });
}

}  // namespace phasorblur::detail
