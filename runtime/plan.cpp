#include "phasorblur/plan.hpp"

#include <algorithm>
#include <cstdint>
#include <limits>

#include "checks.hpp"
#include "curve.hpp"
#include "device/device_blur.hpp"
#include "engine/tiles.hpp"
#include "job.hpp"

#include "phasorblur/stream.hpp"

namespace phasorblur {
namespace {

using detail::check_range;
using detail::Index;
using detail::Range;

using detail::refuse;

template <typename Enum>
void check_enum(const char* name, Enum value, Enum last) {
    check_range(name, static_cast<int>(value), 0, static_cast<int>(last));
}

void check(const Format& format, const Layout& layout) {
    check_enum("sample", format.sample, Sample::f32);
    check_enum("alpha", format.alpha, Alpha::premultiplied);
    check_range("bits", format.bits, 8, 16);
    check_range("shift", format.shift, 0, 16 - format.bits);
    if (format.bits != 16 && format.sample != Sample::u16)
        refuse("only u16 samples can have fewer bits");
    const int colours = layout.channels - (format.alpha == Alpha::none ? 0 : 1);
    if (format.bgr && (colours < 3 || format.yuv)) refuse("BGR order needs red, green and blue");
    if (!format.yuv) return;
    check_enum("matrix", format.yuv->matrix, Matrix::bt2020);
    if (layout.channels != 3 || colours != 3) refuse("YUV needs 3 channels and no alpha");
    if (format.sample > Sample::u16) refuse("YUV needs integer samples");
    if (layout.height == unknown_height) refuse("YUV needs a known height");
}

bool has_yuv(const Layout& layout) {
    return layout.format.yuv || detail::output_format_of(layout).yuv;
}

void check(const Layout& layout) {
    check_range("width", layout.width, 1, max_width);
    if (layout.height != unknown_height)
        check_range("height", layout.height, 1, std::numeric_limits<int>::max());
    check_range("channels", layout.channels, 1, max_channels);
    const Format& output = detail::output_format_of(layout);
    check(layout.format, layout);
    check(output, layout);
    const bool has_alpha = layout.format.alpha != Alpha::none;
    if (has_alpha != (output.alpha != Alpha::none))
        refuse("input and output must both have alpha, or neither");
    if (has_alpha && layout.channels == 1) refuse("alpha needs at least one more channel");
}

void check(const Options& options) {
    check_range("radius", options.radius, 0, max_radius);
    check_range("aspect", options.aspect, 1 / max_aspect, max_aspect);
    check_range("radius times aspect", options.radius * options.aspect, 0, max_radius);
    if (options.max_radius != 0) {
        check_range("max_radius", options.max_radius, options.radius,
                    max_radius / std::max(1.0, options.aspect));
    }
    check_enum("border", options.border, Border::wrap_x);
    check_range("highlights", options.highlights, 0, max_highlights);
    check_range("threads", options.threads, 0, max_threads);
}

std::string to_text(Rect rect) {
    return std::to_string(rect.width) + " x " + std::to_string(rect.height) + " pixels at (" +
           std::to_string(rect.x) + ", " + std::to_string(rect.y) + ")";
}

Range columns_of(Rect rect) {
    return {rect.x, Index{rect.x} + rect.width};
}
Range rows_of(Rect rect) {
    return {rect.y, Index{rect.y} + rect.height};
}

bool covers(Rect outer, Rect inner) {
    const auto holds = [](Range a, Range b) {
        return a.begin <= b.begin && b.begin < b.end && b.end <= a.end;
    };
    return holds(columns_of(outer), columns_of(inner)) && holds(rows_of(outer), rows_of(inner));
}

/// The addresses from a view's first byte to its last.
Range bytes_spanned(ConstView view, int channels, Sample sample) {
    const auto first = static_cast<Index>(reinterpret_cast<std::uintptr_t>(view.data));
    Range span{first, first + bytes_of(sample)};
    for (const Index reach :
         {Index{view.pixel_stride} * (view.width - 1), Index{view.row_stride} * (view.height - 1),
          Index{view.channel_stride} * (channels - 1)}) {
        (reach < 0 ? span.begin : span.end) += reach;
    }
    return span;
}

bool may_overlap(const Layout& layout, ConstView input, ConstView output) {
    const Sample output_sample =
        layout.output_format ? layout.output_format->sample : layout.format.sample;
    const Range read = bytes_spanned(input, layout.channels, layout.format.sample);
    const Range written = bytes_spanned(output, layout.channels, output_sample);
    return read.begin < written.end && written.begin < read.end;
}

void check_half_precision(const detail::Blueprint& blueprint, const Options& options) {
    if (options.exact || !options.isa.empty() || options.device != "cpu")
        refuse("half precision cannot be exact, nor take an instruction set or a device");
    if (detail::is_float(blueprint.layout.format.sample))
        refuse("half precision has the range only for integer samples");
}

}  // namespace

Plan::Plan(const Kernel& kernel, const Layout& layout, const Options& options) {
    check(layout);
    check(options);
    job_ = std::make_shared<const detail::Job>(kernel, layout, options);
    blueprint_ = &job_->scheme.main;
    if (options.half_precision) check_half_precision(*blueprint_, options);
    if (bytes() > options.max_bytes && !options.tuning.empty())
        *this = Plan(kernel, layout, detail::untuned(options));
    detail::check_bytes(bytes(), options.max_bytes);
}

Report Plan::run(ConstView input, View output) const {
    if (layout().height == unknown_height) refuse("only a stream can run a plan of unknown height");
    detail::check_view("the input", input, layout().width, layout().height);
    detail::check_view("the output", output, layout().width, layout().height);
    if (job_->device)
        return job_->device->run(input, {}, output, {}, may_overlap(layout(), input, output));
    if (has_yuv(layout()) || may_overlap(layout(), input, output))
        return Stream(*this).run(input, output);
    return detail::run_tiles(*blueprint_, input, {}, output, {});
}

Report Plan::run_tile(ConstView input, Point input_origin, View output, Point output_origin) const {
    detail::check_view("the input", input, input.width);
    detail::check_view("the output", output, output.width);
    const Rect needed = source_of({output_origin.x, output_origin.y, output.width, output.height});
    const Rect given{input_origin.x, input_origin.y, input.width, input.height};
    if (!covers(given, needed))
        refuse("the tile needs " + to_text(needed) + ", but the input is " + to_text(given));
    if (job_->device) return job_->device->run(input, input_origin, output, output_origin, false);
    return detail::run_tiles(*blueprint_, input, input_origin, output, output_origin);
}

void Plan::run_on_device(const DeviceFrames& frames) const {
    if (!job_->device) refuse("the plan is for the cpu, which cannot reach a GPU's memory");
    job_->device->run(frames);
}

Rect Plan::source_of(Rect tile) const {
    if (layout().height == unknown_height) refuse("a plan of unknown height has no tiles");
    if (has_yuv(layout())) refuse("YUV frames have no tiles");
    const Rect image{0, 0, layout().width, layout().height};
    if (!covers(image, tile))
        refuse("the tile, " + to_text(tile) + ", is not within the image, " + to_text(image));
    const Range columns = blueprint_->width.source_of(blueprint_->columns_behind(columns_of(tile)));
    const Range rows = blueprint_->height.source_of(blueprint_->rows_behind(rows_of(tile)));
    return {static_cast<int>(columns.begin), static_cast<int>(rows.begin), columns.size(),
            rows.size()};
}

std::size_t Plan::bytes() const {
    if (job_->device) return job_->device->bytes();
    const bool tiled = layout().height != unknown_height && !has_yuv(layout());
    return std::max(detail::stream_bytes(*job_), tiled ? job_->tile_bytes : 0);
}

Point Plan::halo() const {
    return job_->scheme.halo();
}
int Plan::delay_rows() const {
    return job_->scheme.delay_rows();
}
double Plan::expected_error() const {
    return job_->scheme.error();
}
std::string Plan::isa() const {
    return blueprint_->pipelines->isa;
}
std::string Plan::device() const {
    return job_->options.device;
}
const Layout& Plan::layout() const {
    return job_->layout;
}

}  // namespace phasorblur
