#include "engine/column_mixer.hpp"

#include <algorithm>
#include <numeric>

namespace phasorblur::detail {

ColumnTable::ColumnTable(const Resampler& resampler, Direction direction, int block)
    : block_(block) {
    const bool decimates = direction == Direction::decimate;
    const Ratio ratio = resampler.ratio();
    const int outputs = decimates ? ratio.samples : ratio.pixels;
    const int inputs = decimates ? ratio.pixels : ratio.samples;
    const int count = outputs / std::gcd(outputs, block);
    advance_ = Index{count} * block / outputs * inputs;

    const auto outputs_of = [&](Index phase) { return Range{phase * block, (phase + 1) * block}; };
    const auto inputs_of = [&](Index phase) {
        return decimates ? resampler.pixels_of(outputs_of(phase))
                         : resampler.samples_of(outputs_of(phase));
    };
    for (int phase = 0; phase < count; ++phase) {
        firsts_.push_back(inputs_of(phase).begin);
        run_ = std::max(run_, inputs_of(phase).size());
    }

    weights_.resize(static_cast<std::size_t>(count) * run_ * block);
    const double gain = decimates ? 1 / ratio.value() : 1;
    for (Index phase = 0; phase < count; ++phase) {
        const Range pixels = decimates ? inputs_of(phase) : outputs_of(phase);
        for (Index pixel = pixels.begin; pixel < pixels.end; ++pixel) {
            const Resampler::Stencil stencil = resampler.stencil(pixel);
            for (int tap = 0; tap < resampler.taps(); ++tap) {
                const Index sample = stencil.first_sample + tap;
                const Index output = (decimates ? sample : pixel) - phase * block;
                const Index input = (decimates ? pixel : sample) - firsts_[phase];
                if (output < 0 || output >= block) continue;
                weights_[(phase * run_ + input) * block + output] =
                    static_cast<float>(gain * stencil.weights[tap]);
            }
        }
    }
}

Index ColumnTable::first_input(Index block) const {
    return floor_divide(block, phases()) * advance_ + firsts_[modulo(block, phases())];
}

Range ColumnTable::writes(Range outputs) const {
    return in_granules({floor_divide(outputs.begin, block_) * block_, outputs.end});
}

Range ColumnTable::reads(Range outputs) const {
    const Range written = writes(outputs);
    return {first_input(written.begin / block_), first_input(written.end / block_ - 1) + run_};
}

ColumnMixer::ColumnMixer(Arena& arena, const ColumnTable& table, const Pipelines& pipelines,
                         Range outputs)
    : table_(&table),
      pipelines_(&pipelines),
      outputs_(table.writes(outputs)),
      origin_(table.reads(outputs).begin),
      blocks_(outputs_.size() / table.block_),
      firsts_(arena.take<std::int32_t>(blocks_)),
      phases_(arena.take<std::int32_t>(blocks_)) {}

void ColumnMixer::start() const {
    for (int i = 0; i < blocks_; ++i) {
        const Index block = outputs_.begin / table_->block_ + i;
        firsts_[i] = static_cast<std::int32_t>(table_->first_input(block) - origin_);
        phases_[i] = static_cast<std::int32_t>(modulo(block, table_->phases()));
    }
}

void ColumnMixer::mix(const Ring& input, const Slot* from, const Ring& output,
                      const Slot* to) const {
    pipelines_->mix_columns(
        input.input(origin_), Buffer(from, {low_band_rows}),
        Buffer(table_->weights_.data(), {table_->block_, table_->run_, table_->phases()}),
        Buffer(firsts_, {blocks_}), Buffer(phases_, {blocks_}), Buffer(to, {low_band_rows}),
        output.output(outputs_));
}

}  // namespace phasorblur::detail
