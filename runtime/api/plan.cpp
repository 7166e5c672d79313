#include "phasorblur/plan.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "api/memory_limit.hpp"
#include "api/plan_state.hpp"
#include "api/stream_state.hpp"
#include "api/validation.hpp"
#include "gpu/back_ends.hpp"
#include "phasorblur/stream.hpp"
#include "run/tiles.hpp"

namespace phasorblur {
namespace {

using detail::Index;
using detail::Range;
using detail::refuse;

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
    const Sample output_sample = detail::output_format_of(layout).sample;
    const Range read = bytes_spanned(input, layout.channels, layout.format.sample);
    const Range written = bytes_spanned(output, layout.channels, output_sample);
    return read.begin < written.end && written.begin < read.end;
}

Report run_apart(const detail::PlanState& plan, ConstView input, Point input_origin, View output,
                 Point origin) {
    detail::FaintFloats faint;
    faint.look(plan.blur->layout, input);
    if (plan.device) {
        return {plan.device->run_tile(input, input_origin, output, origin).non_finite_samples,
                faint.found()};
    }
    const detail::Tiles tiles(plan.blur->tiled(), {origin.x, origin.y, output.width, output.height},
                              plan.blur->options.threads, plan.bytes);
    return {tiles.run(input, input_origin, output).non_finite_samples, faint.found()};
}

/// The fastest plan that Options::max_bytes allows. Threads are given up last.
std::shared_ptr<const detail::PlanState> plan_blur(const Kernel& kernel, const Layout& layout,
                                                   Options options) {
    detail::MemoryLimit limit(options);
    for (;; options.threads = 1) {
        for (const detail::MemorySaving saving : detail::memory_savings) {
            if (saving == detail::MemorySaving::untuned && options.tuning.empty()) continue;
            auto state = std::make_shared<const detail::PlanState>(kernel, layout, options, saving);
            if (limit.allows(state->bytes)) return state;
            // A GPU's plan has already cut its bands to fit.
            if (options.device != "cpu") limit.refuse();
        }
        if (options.threads == 1) limit.refuse();
    }
}

std::shared_ptr<const detail::PlanState> plan_live_blur(const Kernel& kernel, const Layout& layout,
                                                        Options options) {
    detail::MemoryLimit limit(options);
    for (const detail::Pace pace : detail::paces_for(options)) {
        options.threads = pace.threads;
        auto state = std::make_shared<const detail::PlanState>(kernel, layout, options, pace.batch);
        if (limit.allows(state->bytes)) return state;
    }
    limit.refuse();
}

}  // namespace

detail::PlanState::PlanState(const Kernel& kernel, const Layout& layout, const Options& options,
                             MemorySaving saving)
    : blur(std::make_unique<const BlurPlan>(kernel, layout, options, saving)),
      device(plan_for_device(*blur)),
      executable(device ? static_cast<const Executable*>(device.get()) : blur.get()),
      bytes(StreamState::bytes(*executable) + (device ? device->device_bytes : 0)) {
    if (!device && why_no_tiles(*blur) == nullptr) {
        bytes = std::max(bytes, Tiles::bytes_for_any(blur->tiled(), blur->options.threads,
                                                     saving != MemorySaving::none));
    }
}

detail::PlanState::PlanState(const Kernel& kernel, const Layout& layout, const Options& options,
                             Batch batch)
    : live(std::make_unique<const LivePlan>(kernel, layout, options, batch)),
      executable(live.get()),
      bytes(StreamState::bytes(*live)) {}

Plan::Plan(const Kernel& kernel, const Layout& layout, const Options& options) {
    const Options settled = detail::with_radius_settled(options, layout);
    detail::check_blur(kernel, layout, settled);
    state_ = (options.live ? plan_live_blur : plan_blur)(kernel, layout, settled);
}

Report Plan::run(ConstView input, View output) const {
    if (layout().height == unknown_height) refuse("only a stream can run a plan of unknown height");
    detail::check_view("the input", input, layout().width, layout().height);
    detail::check_view("the output", output, layout().width, layout().height);
    if (why_no_tiles(*state_->executable) == nullptr && !may_overlap(layout(), input, output))
        return run_apart(*state_, input, {}, output, {});
    return Stream(*this).run(input, output);
}

Report Plan::run_tile(ConstView input, Point input_origin, View output, Point output_origin) const {
    detail::check_view("the input", input, input.width);
    detail::check_view("the output", output, output.width);
    const Rect needed = source_of({output_origin.x, output_origin.y, output.width, output.height});
    const Rect given{input_origin.x, input_origin.y, input.width, input.height};
    if (!covers(given, needed))
        refuse("the tile needs " + to_text(needed) + ", but the input is " + to_text(given));
    const Rect part{needed.x - given.x, needed.y - given.y, needed.width, needed.height};
    return run_apart(*state_, input.crop(part), {needed.x, needed.y}, output, output_origin);
}

void Plan::run_on_device(const DeviceFrames& frames) const {
    detail::check_device_frames(layout(), state_->executable->options);
    if (detail::has_yuv(layout())) refuse("YUV frames on a GPU have planes, which a stream takes");
    state_->device->run(frames);
}

Rect Plan::source_of(Rect tile) const {
    if (const char* cause = why_no_tiles(*state_->executable)) refuse(cause);
    const Rect image{0, 0, layout().width, layout().height};
    if (!covers(image, tile))
        refuse("the tile, " + to_text(tile) + ", is not within the image, " + to_text(image));
    const detail::StripPlan& blur = state_->blur->tiled().blur;
    const Range columns = blur.width.source_of(blur.input_columns_of(columns_of(tile)));
    const Range rows = blur.height.source_of(blur.input_rows_of(rows_of(tile)));
    return {static_cast<int>(columns.begin), static_cast<int>(rows.begin), columns.size(),
            rows.size()};
}

std::size_t Plan::bytes() const {
    return state_->bytes;
}
Point Plan::halo() const {
    return state_->executable->halo();
}
int Plan::delay_rows() const {
    return state_->executable->delay_rows() + detail::lookahead_rows(*state_->executable);
}
double Plan::expected_error() const {
    return state_->executable->expected_error();
}
std::string Plan::isa() const {
    return state_->executable->isa();
}
std::string Plan::device() const {
    return state_->executable->options.device;
}
const Layout& Plan::layout() const {
    return state_->executable->layout;
}

const char* version() {
    return PHASORBLUR_VERSION;
}

}  // namespace phasorblur
