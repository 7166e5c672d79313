#include <cmath>
#include <cstdlib>
#include <limits>
#include <string>

#include "checks.hpp"
#include "focus/focus_stream.hpp"
#include "focus/map_reader.hpp"
#include "machine.hpp"
#include "phasorblur/focus.hpp"

namespace phasorblur {
namespace {

using detail::check_range;
using detail::Index;
using detail::to_text;

using detail::refuse;

/// The layout and the options are held to what a uniform blur asks of them.
void check(const Kernel& kernel, const Layout& layout, Options options) {
    check_range("radius", options.radius, 0, max_radius);
    if (layout.format.yuv || detail::output_format_of(layout).yuv)
        throw Error(Error::Code::unsupported, "depth of field does not take or give YUV frames");
    if (options.device != "cpu" || options.half_precision)
        throw Error(Error::Code::unsupported, "depth of field runs on the cpu, at full precision");
    if (options.max_radius != 0) refuse("depth of field has no max_radius: leave it at 0");
    options.radius = 0;
    options.max_bytes = std::numeric_limits<std::size_t>::max();
    const Plan identity(kernel, layout, options);
    if (layout.height == unknown_height) refuse("depth of field needs the image's height");
}

void check_meaning(const FocusMap& map) {
    check_range("the map's kind", static_cast<int>(map.kind), 0, static_cast<int>(MapKind::mask));
    check_range("the map's sample", static_cast<int>(map.sample), 0, static_cast<int>(Sample::f32));
}

/// One scale must give both of the map's sides, each rounded up or down.
void check_size(const FocusMap& map, const Layout& layout) {
    const Index skew = Index{map.width} * layout.height - Index{map.height} * layout.width;
    const bool fits = map.width >= 1 && map.width <= layout.width && map.height >= 1 &&
                      map.height <= layout.height;
    if (fits && std::abs(skew) < Index{layout.width} + layout.height) return;
    refuse("the map is " + to_text(map.width) + " x " + to_text(map.height) + " and the image " +
           to_text(layout.width) + " x " + to_text(layout.height) +
           ", but the map must have the image's shape and be no larger");
}

}  // namespace

void FocusMap::include(ConstView part) {
    check_meaning(*this);
    if (part.width == 0 || part.height == 0) return;
    check_range("the width of the map's part", part.width, 1, max_width);
    detail::check_view("the map's part", part, part.width);

    const detail::Pipelines& pipelines = detail::pipelines_for({});
    detail::Arena counter;
    const detail::MapReader counted(counter, *this, part.width, pipelines);
    const detail::Block memory = detail::allocate(counter.used());
    detail::Arena arena(memory.get());
    detail::MapReader reader(arena, *this, part.width, pipelines);
    for (int y = 0; y < part.height; ++y) reader.measure(part.rows_from(y), range);
}

FocusPlan::FocusPlan(const Kernel& kernel, const Layout& layout, const FocusMap& map,
                     const Options& options) {
    check(kernel, layout, options);
    check_meaning(map);
    check_size(map, layout);
    blueprint_ = std::make_shared<const detail::FocusBlueprint>(kernel, layout, map, options,
                                                                detail::pipelines_for(options.isa));
    if (bytes() > options.max_bytes && !options.tuning.empty())
        *this = FocusPlan(kernel, layout, map, detail::untuned(options));
    detail::check_bytes(bytes(), options.max_bytes);
}

/// A stream has read a row before it writes that row, so this works in place.
Report FocusPlan::run(ConstView input, ConstView map, View output) const {
    detail::check_view("the input", input, layout().width, layout().height);
    detail::check_view("the map", map, blueprint_->map.width, blueprint_->map.height);
    detail::check_view("the output", output, layout().width, layout().height);
    FocusStream stream(*this);
    for (int taken = 0, mapped = 0, given = 0; !stream.done();) {
        if (taken < input.height) taken += stream.push(input.rows_from(taken));
        if (mapped < map.height) mapped += stream.push_map(map.rows_from(mapped));
        given += stream.pull(output.rows_from(given));
    }
    return stream.report();
}

std::string FocusPlan::explain() const {
    std::string radii;
    for (const double radius : blueprint_->ladder.radii)
        radii += (radii.empty() ? "" : ", ") + to_text(std::round(radius * 1000) / 1000 + 0.0);
    const auto field = [](const char* name, const std::string& value) {
        return std::string("\n  \"") + name + "\": " + value;
    };
    return "{" + field("layer_radii", "[" + radii + "],") +
           field("enlarges_map", blueprint_->cells ? "true," : "false,") +
           field("isa", '"' + std::string(blueprint_->pipelines->isa) + "\",") +
           field("device", "\"cpu\",") + field("threads", to_text(blueprint_->threads) + ",") +
           field("bytes", std::to_string(bytes()) + ",") +
           field("delay_rows", to_text(delay_rows())) + "\n}";
}

std::size_t FocusPlan::bytes() const {
    return detail::stream_bytes(*blueprint_);
}
int FocusPlan::delay_rows() const {
    return blueprint_->delay_rows();
}
const Layout& FocusPlan::layout() const {
    return blueprint_->layout;
}
const FocusMap& FocusPlan::map() const {
    return blueprint_->map;
}

}  // namespace phasorblur
