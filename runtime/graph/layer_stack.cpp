#include "graph/layer_stack.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace phasorblur::detail {
namespace {

/// A position this close to an end of the range counts as the end. Rounding errors are far smaller.
constexpr double end_slack = 1e-3;
/// Beyond any real position.
constexpr float outermost = 1e6;
/// Keeps knots distinct, so that the hats' slopes are finite.
constexpr float least_knot_gap = 1e-5F;

double largest_radius_at(int index) {
    return radius_at_position(std::abs(index) + 1 + 2 * end_slack);
}

/// The tolerance alone decides, unless a kernel is so stretched that its taps would not fit.
int level_of_layer(const Bokeh& bokeh, int index) {
    if (index == 0) return bokeh.finest_level();
    int level = bokeh.level_for(radius_at_position(std::abs(index)));
    while (std::ldexp(bokeh.spread() * largest_radius_at(index), -level) >
           farthest_layer_tap - tap_chunk_columns)
        ++level;
    return level;
}

}  // namespace

double position_of_radius(double radius) {
    return std::copysign(layers_per_e_fold * std::log1p(std::abs(radius) / layer_knee), radius);
}

double radius_at_position(double position) {
    return std::copysign(layer_knee * std::expm1(std::abs(position) / layers_per_e_fold), position);
}

double largest_radius_of(const Layer& layer) {
    return largest_radius_at(layer.index);
}

LayerStack::LayerStack(const Bokeh& bokeh, Radii radii) : finest_level_(bokeh.finest_level()) {
    const double front = position_of_radius(radii.nearest) + end_slack;
    const double back = position_of_radius(radii.farthest) - end_slack;
    const auto first = static_cast<int>(std::floor(front));
    const int last = std::max(first, static_cast<int>(std::ceil(back)));
    // With one radius, a live plan's most expensive layer is the last on level 1. Its disc is too
    // small to be sampled on level 2, but smooth enough for the result to be stored there. So that
    // layer blurs and downsamples in one step.
    const bool one_radius = bokeh.live() && radii.only_ends;
    const auto halves = [&](int index) {
        return one_radius && !bokeh.has_field() && index > 1 && level_of_layer(bokeh, index) == 1 &&
               level_of_layer(bokeh, index + 1) == 2;
    };
    const auto same_level = [&](int index) {
        return level_of_layer(bokeh, index) == level_of_layer(bokeh, index + 1) &&
               !halves(index + 1);
    };
    // If an end of the range lies between layers on different levels, both are blurred and
    // cross-faded.
    const bool front_fades = first < last && !same_level(first);
    const bool back_fades = first < last && !same_level(last - 1);
    const bool single = back <= front && !back_fades;

    // A live plan's finest samples are twice as far apart, and so are its layers there.
    const auto skipped = [&](int index) {
        return bokeh.live() && !one_radius && index % 2 != 0 && index > first && index < last &&
               level_of_layer(bokeh, std::abs(index) + 1) == finest_level_;
    };

    layers_.reserve(last - first + 1);
    for (int index = single ? last : first; index <= last; ++index) {
        if (radii.only_ends && index != 0 && index < (back_fades ? last - 1 : last)) continue;
        if (skipped(index)) continue;
        const bool is_back = index == last || (radii.only_ends && index != 0);
        double radius = is_back          ? radii.farthest
                        : index == first ? radii.nearest
                                         : radius_at_position(index);
        if (index == 0) {
            // Layer 0 is sharp if the range includes the focus. Its taps must fit on the finest
            // level.
            const double most = (farthest_layer_tap - tap_chunk_columns) / bokeh.spread();
            radius = std::clamp(std::clamp(0.0, radii.nearest, radii.farthest), -most, most);
        }
        const double knot = index == last && !back_fades     ? back
                            : index == first && !front_fades ? front
                                                             : index;
        const int level = level_of_layer(bokeh, index);
        const Side side = level == finest_level_ ? Side::both
                          : index < 0            ? Side::front
                                                 : Side::back;
        layers_.push_back({index, level, side, radius, static_cast<float>(knot)});
        layers_.back().halves = halves(index);
        layers_.back().flagged_as = {index - (skipped(index - 1) ? 1 : 0),
                                     index + (skipped(index + 1) ? 2 : 1)};
    }
    if (one_radius && back_fades && last > 1) {
        // Blurring on both levels is expensive, so the cross-fade takes only the second half of the
        // step.
        layers_.back().gain = static_cast<float>(std::max(1 - 2 * (last - back), 0.0));
        layers_.end()[-2].gain = 1 - layers_.back().gain;
    }

    layers_.front().hat = {-outermost, 1};
    for (std::size_t i = 1; i < layers_.size(); ++i) {
        Layer& before = layers_[i - 1];
        Layer& layer = layers_[i];
        layer.knot = std::max(layer.knot, std::nextafter(before.knot + least_knot_gap, outermost));
        before.hat[hat_field::fall_from] = layer.hat[hat_field::rise_from] = before.knot;
        before.hat[hat_field::fall_slope] = layer.hat[hat_field::rise_slope] =
            1 / (layer.knot - before.knot);
    }
    for (Layer& layer : layers_)
        layer.flags = flags_of({layer.index, layer.index + 1}, layer.side, layer.level);
}

void LayerStack::draw(const Bokeh& bokeh) {
    for (Layer& layer : layers_) {
        if (bokeh.has_field()) {
            layer.field_taps.emplace(bokeh.field_taps(layer.radius, layer.level, layer.gain));
            const Point half = bokeh.half(std::abs(layer.radius), layer.level);
            if (half.x + half.y > 0) layer.reach = FoldedTaps::reach_for(half);
            continue;
        }
        layer.taps = layer.halves ? bokeh.halving_taps(layer.radius, layer.level)
                                  : bokeh.taps(layer.radius, layer.level);
        layer.taps.scale(layer.gain);
        layer.reach = layer.taps.reach();
    }
}

const Layer* LayerStack::innermost(Side side, int level) const {
    const Layer* found = nullptr;
    for (const Layer& layer : layers_) {
        if (layer.side != side || layer.level < level) continue;
        if (found == nullptr || side == Side::front) found = &layer;
    }
    return found;
}

int LayerStack::first_bit(Side side, int level) const {
    constexpr int middle_bit = 16;
    const Layer* middle = level > finest_level_ ? innermost(side, level) : nullptr;
    return (middle != nullptr ? middle->index : 0) - middle_bit;
}

std::array<float, flagging_field::count> LayerStack::flagging(Side side, int level) const {
    std::array<float, flagging_field::count> fields{};
    fields[flagging_field::first_bit] = static_cast<float>(first_bit(side, level));
    fields[flagging_field::front_knot] = layers_.front().knot;
    fields[flagging_field::front_layer] = static_cast<float>(layers_.front().index);
    fields[flagging_field::back_knot] = layers_.back().knot;
    fields[flagging_field::back_layer] = static_cast<float>(layers_.back().index);
    return fields;
}

LayerFlags LayerStack::flags_of(Range indices, Side side, int level) const {
    const int first = first_bit(side, level);
    LayerFlags flags;
    for (const Layer& layer : layers_) {
        TileFlags& bits = indices.contains(layer.index) ? flags.own : flags.others;
        for (Index index = layer.flagged_as.begin; index < layer.flagged_as.end; ++index)
            bits |= TileFlags{1} << std::clamp<Index>(index - first, 0, 31);
    }
    return flags;
}

std::optional<LayerStack::Onward> LayerStack::onward(Side side, int level) const {
    const Layer* layer = innermost(side, level);
    if (layer == nullptr) return std::nullopt;
    const Hat& hat = layer->hat;
    if (side == Side::back) {
        return Onward{{hat[hat_field::rise_from], hat[hat_field::rise_slope]},
                      layer->knot,
                      outermost,
                      flags_of({layer->index, layers_.back().index + 1}, side, level - 1)};
    }
    return Onward{{-outermost, 1, hat[hat_field::fall_from], hat[hat_field::fall_slope]},
                  -outermost,
                  layer->knot,
                  flags_of({layers_.front().index, layer->index + 1}, side, level - 1)};
}

}  // namespace phasorblur::detail
