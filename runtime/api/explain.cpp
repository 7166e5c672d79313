// Plans as JSON.
#include <cmath>

#include "api/plan_state.hpp"
#include "base/json.hpp"
#include "contract/device_pipelines.hpp"
#include "run/lookahead.hpp"

namespace phasorblur {
namespace {

using detail::Json;

Json conversion(const char* name, const Format& format) {
    const std::string kind = detail::is_float(format.sample) ? "f"
                             : format.sample == Sample::i16  ? "i"
                                                             : "u";
    return Json()
        .text("stage", name)
        .text("sample", kind + std::to_string(8 * bytes_of(format.sample)));
}

Json resampling(const char* name, const detail::Rates& rates) {
    return Json()
        .text("stage", name)
        .numbers("ratio", {rates.across.ratio().value(), rates.down.ratio().value()})
        .numbers("taps", {1.0 * rates.across.taps(), 1.0 * rates.down.taps()});
}

Json passes(const detail::PlanePlan& plane, bool on_gpu) {
    const detail::StripPlan& blur = plane.blur;
    Json stage;
    if (on_gpu) {
        stage.text("stage", "phasor passes")
            .number("terms", plane.device_taps.terms())
            .numbers("tile", {detail::device_tile_width, detail::device_tile_height});
    } else {
        blur.passes->describe(stage);
    }
    return stage
        .numbers("taps", {2.0 * blur.passes->half_width + 1, 2.0 * blur.passes->half_height + 1})
        .text("method", blur.method->name);
}

std::string explained(const detail::GraphPlan& plan, detail::Fidelity fidelity, std::size_t bytes) {
    std::vector<double> radii;
    std::vector<double> level_steps;
    for (const detail::Layer& layer : plan.stack.layers()) {
        radii.push_back(std::round(layer.radius * 1000) / 1000 + 0.0);  // never -0
        level_steps.push_back(static_cast<double>(detail::step_at(layer.level)));
    }
    const Point map = plan.map_size.value_or(Point{plan.layout.width, plan.layout.height});
    const bool enlarges = map.x < plan.layout.width || map.y < plan.layout.height;
    const bool has_layers = !plan.options.live || !plan.radii.only_ends;
    return Json()
        .numbers("layer_radii", radii)
        .numbers("layer_steps", level_steps)
        .flag("enlarges_map", enlarges)
        .flag("unmixes_outlines", has_layers && fidelity.unmixes)
        .flag("fills_holes", has_layers && fidelity.fills)
        .flag("live", plan.options.live)
        .flag("integer_ends", plan.codes.has_value())
        .text("isa", plan.isa())
        .text("device", "cpu")
        .number("threads", plan.options.threads)
        .count("bytes", bytes)
        .number("delay_rows", plan.delay_rows() + detail::lookahead_rows(plan))
        .written();
}

}  // namespace

std::string Plan::explain() const {
    if (state_->live) return explained(*state_->live, {}, bytes());
    const detail::DeviceBlur* gpu = state_->device.get();
    std::vector<Json> stages;
    for (const detail::PlanePlan& plane : state_->blur->image_plan.planes) {
        const std::optional<detail::Rates>& rates = plane.blur.rates;
        stages.push_back(conversion("decode", layout().format));
        if (rates) stages.push_back(resampling("decimate", *rates));
        stages.push_back(passes(plane, gpu != nullptr));
        if (rates) stages.push_back(resampling("interpolate", *rates));
        stages.push_back(conversion("encode", detail::output_format_of(layout())));
    }
    const detail::PlanePlan& first = state_->blur->image_plan.planes[0];
    return Json()
        .objects("stages", stages)
        .text("isa", isa())
        .text("device", device())
        .number("threads", gpu != nullptr ? 1 : state_->blur->options.threads)
        .number("band_rows", gpu != nullptr ? gpu->band_rows : first.blur.band_rows)
        .count("strips", gpu != nullptr ? detail::ceil_divide(layout().width, gpu->strip_width)
                                        : first.strips.size())
        .count("bytes", bytes())
        .count("device_bytes", gpu != nullptr ? gpu->device_bytes : 0)
        .numbers("halo", {1.0 * halo().x, 1.0 * halo().y})
        .number("delay_rows", delay_rows())
        .number("multiply_adds_per_sample", std::floor(first.blur.cost))
        .number("expected_error", expected_error())
        .written();
}

std::string FocusPlan::explain() const {
    return explained(state_->plan, state_->plan.fidelity, bytes());
}

}  // namespace phasorblur
