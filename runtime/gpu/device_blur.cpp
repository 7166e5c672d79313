#include "gpu/device_blur.hpp"

#include <algorithm>
#include <cstring>
#include <limits>

#include "gpu/device_buffer.hpp"
#include "phasorblur/error.hpp"
#include "planner/planner.hpp"

namespace phasorblur::detail {
namespace {

/// What any GPU can spare, and no buffer of it is over the 128 MiB that Vulkan promises.
constexpr std::size_t most_band_bytes = std::size_t{256} << 20;

using Words = std::vector<std::uint32_t>;

void check_layout(int height, const Format& from, const Format& to) {
    const auto plain = [](const Format& format) {
        return !format.yuv && (format.sample != Sample::u16 || format.bits == 16);
    };
    if (height != unknown_height && plain(from) && plain(to) && from.bgr == to.bgr) return;
    throw Error(Error::Code::unsupported,
                "a GPU takes no YUV, no samples shorter than their words, no change of channel "
                "order and no unknown height");
}

int words_for(Range columns, Range rows, int channels, Sample sample) {
    const Index bytes =
        Index{columns.size()} * rows.size() * channels * phasorblur::bytes_of(sample);
    if (bytes > std::numeric_limits<int>::max())
        throw Error(Error::Code::memory_limit, "a frame on a device may not exceed 2 GiB");
    return static_cast<int>(ceil_divide(bytes, sizeof(std::uint32_t)));
}

void copy_pixels(ConstView from, View to, int channels, Sample sample) {
    const std::ptrdiff_t size = phasorblur::bytes_of(sample);
    const auto packed = [&](ConstView view) {
        return view.pixel_stride == size * channels &&
               (channels == 1 || view.channel_stride == size);
    };
    for (int y = 0; y < from.height; ++y) {
        const auto* source = static_cast<const char*>(from.rows_from(y).data);
        auto* target = static_cast<char*>(to.rows_from(y).data);
        if (packed(from) && packed(to)) {
            std::memcpy(target, source, from.width * from.pixel_stride);
            continue;
        }
        for (int x = 0; x < from.width; ++x) {
            for (int c = 0; c < channels; ++c) {
                std::memcpy(target + x * to.pixel_stride + c * to.channel_stride,
                            source + x * from.pixel_stride + c * from.channel_stride, size);
            }
        }
    }
}

template <typename Void>
BasicView<Void> part_of(BasicView<Void> view, Point origin, Range columns, Range rows) {
    return view.crop({static_cast<int>(columns.begin - origin.x),
                      static_cast<int>(rows.begin - origin.y), columns.size(), rows.size()});
}

/// Where in `source` the pixel at a position lies: -1 if it is zero, or is only rounding up.
std::int32_t index_in(Range source, Extent extent, Index position) {
    const std::optional<Index> pixel = extent.source_of(position);
    return pixel && source.contains(*pixel) ? static_cast<std::int32_t>(*pixel - source.begin) : -1;
}

/// A banded matrix, as (output, tap).
struct Matrix {
    Matrix(int output_count, int tap_count)
        : outputs(output_count),
          taps(tap_count),
          sources(static_cast<std::size_t>(outputs) * taps),
          weights(sources.size()) {}

    void set(Index output, Index tap, Index source, double weight) {
        sources[tap * outputs + output] = static_cast<std::int32_t>(source);
        weights[tap * outputs + output] = static_cast<float>(weight);
    }

    int apply(DevicePipelines::Resample* pipeline, DeviceBuffer& input,
              DeviceBuffer& output) const {
        return pipeline(input, DeviceBuffer(sources.data(), {outputs, taps}),
                        DeviceBuffer(weights.data(), {outputs, taps}), output);
    }

    int outputs;
    int taps;
    std::vector<std::int32_t> sources;
    std::vector<float> weights;
};

Matrix decimation(const Resampler& resampler, Range samples, Range source, Extent extent) {
    Matrix matrix(samples.size(), resampler.pixels_of({0, 1}).size() + 1);
    for (Index m = samples.begin; m < samples.end; ++m) {
        const Range pixels = resampler.pixels_of({m, m + 1});
        for (Index pixel = pixels.begin; pixel < pixels.end; ++pixel) {
            const std::int32_t index = index_in(source, extent, pixel);
            if (index < 0) continue;
            const Resampler::Join join = resampler.join(pixel);
            matrix.set(m - samples.begin, pixel - pixels.begin, index,
                       join.weights[m - join.first_sample] / resampler.ratio().value());
        }
    }
    return matrix;
}

Matrix interpolation(const Resampler& resampler, Range pixels, Range samples) {
    Matrix matrix(pixels.size(), resampler.taps());
    for (Index pixel = pixels.begin; pixel < pixels.end; ++pixel) {
        const Resampler::Join join = resampler.join(pixel);
        for (int tap = 0; tap < resampler.taps(); ++tap) {
            matrix.set(pixel - pixels.begin, tap, join.first_sample + tap - samples.begin,
                       join.weights[tap]);
        }
    }
    return matrix;
}

}  // namespace

DeviceBlur::DeviceBlur(const BackEnd& back_end, const BlurPlan& plan)
    : back_end_(&back_end),
      layout_(&plan.layout),
      plan_(&plan.frame.planes[0].blur),
      converter_(&plan.frame.planes[0].converter),
      band_bytes_(std::min(plan.options.max_bytes, most_band_bytes)) {
    check_layout(plan.layout.height, plan.layout.format, output_format_of(plan.layout));
    const Options& options = plan.options;
    const Choices choices = choices_for(options, options.radius, plan.thrift);
    Separable taps = std::get<Separable>(taps_for(
        choose_recipe(request_for(plan.kernel, options, options.radius, choices)), *plan_));
    pivot(taps);
    const int half = taps.half_height();
    terms_ = taps.terms();
    chunks_ = static_cast<int>(ceil_divide(2 * half + 1, device_chunk_taps));
    chunk_taps_ = static_cast<int>(ceil_divide(2 * half + 1, chunks_));
    for (int k = 0; k < terms_; ++k) {
        taps.across[k][0] /= 2;
        for (const double tap : taps.across[k]) across_.push_back(static_cast<float>(tap));
        for (int j = -half; j < chunks_ * chunk_taps_ - half; ++j) {
            down_.push_back(j <= half ? static_cast<float>(taps.down[k][std::abs(j)]) : 0);
        }
    }
}

DeviceBlur::Band DeviceBlur::band_of(Range columns, Range rows) const {
    const StripPlan& plan = *plan_;
    const Range across = plan.rates ? plan.rates->across.samples_of(columns) : columns;
    const Range down = plan.rates ? plan.rates->down.samples_of(rows) : rows;
    const int width = round_up(across.size(), device_tile_width);
    const int height = round_up(down.size(), device_tile_height);
    // A block rounds the rows that it reads up, by less than a tile.
    return {{columns, across, width, width + 2 * plan.passes->half_width,
             plan.width.source_of(plan.columns_behind(columns))},
            {rows, down, height, height + chunks_ * chunk_taps_ + device_tile_height,
             plan.height.source_of(plan.rows_behind(rows))}};
}

/// Every buffer counted as floats, and as if all lived at once.
std::size_t DeviceBlur::bytes_of(const Band& band) const {
    const auto& [x, y] = band;
    const Index source = Index{x.source.size()} * y.source.size();
    const Index outputs = Index{x.outputs.size()} * y.outputs.size();
    Index floats = source + Index{x.padded} * y.padded + Index{x.tiled} * y.tiled + outputs;
    if (plan_->rates)
        floats += source + Index{x.source.size()} * y.padded + Index{x.outputs.size()} * y.tiled +
                  outputs;
    const Index bytes = floats * plan_->channels * Index{sizeof(float)};
    return static_cast<std::size_t>(
        std::min<Index>(bytes, std::numeric_limits<std::ptrdiff_t>::max()));
}

int DeviceBlur::rows_per_band(Range columns, Range rows) const {
    // A band in the middle, whose source no edge cuts short.
    const auto middle = [&](int count) {
        const Index first = rows.begin + (rows.size() - count) / 2;
        return band_of(columns, {first, first + count});
    };
    int count = std::min(rows.size(), 1 << 17);
    while (count > device_tile_height && bytes_of(middle(count)) > band_bytes_)
        count = (count + 1) / 2;
    return count;
}

std::size_t DeviceBlur::bytes() const {
    const Range columns{0, plan_->width.size};
    const Index height = plan_->height.size;
    const int count = rows_per_band(columns, {0, height});
    return bytes_of(band_of(columns, {(height - count) / 2, (height - count) / 2 + count}));
}

template <typename Pipeline, typename... Buffers>
int DeviceBlur::convert(Pipeline pipeline, bool decodes, int width, Buffers&&... buffers) const {
    const Conversion& conversion = converter_->conversion();
    const auto [curve, straight] = decodes ? conversion.in : conversion.out;
    const Sample sample = (decodes ? layout_->format : output_format_of(*layout_)).sample;
    const float* knots = conversion.table(decodes);
    return pipeline(phasorblur::bytes_of(sample) / 2, is_float(sample), conversion.channels,
                    conversion.colours, straight, curve != nullptr, conversion.white,
                    conversion.highlights, width, DeviceBuffer(knots, {curve_knots + 1}),
                    buffers...);
}

void DeviceBlur::blur(const DeviceJob& job, const Band& band, DeviceBuffer& input,
                      DeviceBuffer& output) const {
    const StripPlan& plan = *plan_;
    const DevicePipelines& pipelines = *back_end_->pipelines;
    const int channels = plan.channels;
    const Span& x = band.x;
    const Span& y = band.y;

    // Decodes `columns` of `rows`, which may lie beyond the image.
    const auto decode = [&](Range columns, Range rows, DeviceBuffer& planes) {
        const auto list = [](Range positions, Range source, Extent extent) {
            std::vector<std::int32_t> indices(positions.size());
            for (int i = 0; i < positions.size(); ++i)
                indices[i] = index_in(source, extent, positions.begin + i);
            return indices;
        };
        job.check(convert(
            pipelines.decode, true, x.source.size(),
            DeviceBuffer(list(columns, x.source, plan.width).data(), {columns.size()}),
            DeviceBuffer(list(rows, y.source, plan.height).data(), {rows.size()}), input, planes));
    };

    DeviceBuffer padded(x.padded, y.padded, channels);
    if (plan.rates) {
        DeviceBuffer planes(x.source.size(), y.source.size(), channels);
        decode(x.source, y.source, planes);
        decimate(job, band, planes, padded);
    } else {
        decode(x.reads(plan.passes->half_width), y.reads(plan.passes->half_height), padded);
    }

    DeviceBuffer sums(x.tiled, y.tiled, channels);
    job.check(pipelines.passes(padded,
                               DeviceBuffer(across_.data(), {plan.passes->half_width + 1, terms_}),
                               DeviceBuffer(down_.data(), {chunk_taps_, chunks_, terms_}), sums));

    DeviceBuffer planes(x.outputs.size(), y.outputs.size(), channels);
    if (plan.rates) interpolate(job, band, sums, planes);
    job.check(
        convert(pipelines.encode, false, x.outputs.size(), plan.rates ? planes : sums, output));
    job.check(output.wait());
}

void DeviceBlur::decimate(const DeviceJob& job, const Band& band, DeviceBuffer& planes,
                          DeviceBuffer& padded) const {
    const StripPlan& plan = *plan_;
    const auto& [x, y] = band;
    DeviceBuffer shortened(x.source.size(), y.padded, plan.channels);
    job.check(decimation(plan.rates->down, y.reads(plan.passes->half_height), y.source, plan.height)
                  .apply(back_end_->pipelines->resample_down, planes, shortened));
    job.check(decimation(plan.rates->across, x.reads(plan.passes->half_width), x.source, plan.width)
                  .apply(back_end_->pipelines->resample_across, shortened, padded));
}

void DeviceBlur::interpolate(const DeviceJob& job, const Band& band, DeviceBuffer& sums,
                             DeviceBuffer& planes) const {
    const Rates& rates = *plan_->rates;
    const auto& [x, y] = band;
    DeviceBuffer widened(x.outputs.size(), y.samples.size(), plan_->channels);
    job.check(interpolation(rates.across, x.outputs, x.samples)
                  .apply(back_end_->pipelines->resample_across, sums, widened));
    job.check(interpolation(rates.down, y.outputs, y.samples)
                  .apply(back_end_->pipelines->resample_down, widened, planes));
}

Report DeviceBlur::run(ConstView input, Point input_origin, View output, Point output_origin,
                       bool in_place) const {
    const int channels = plan_->channels;
    const Sample from = layout_->format.sample;
    const Sample to = output_format_of(*layout_).sample;
    const Range columns{output_origin.x, Index{output_origin.x} + output.width};
    const Range rows{output_origin.y, Index{output_origin.y} + output.height};
    const int count = rows_per_band(columns, rows);

    Report report;
    for (Index y = rows.begin; y < rows.end; ++y) {
        report.non_finite_samples +=
            converter_->count_non_finite(part_of(input, input_origin, columns, {y, y + 1}));
    }
    // One band's output would overwrite the next band's margin.
    std::vector<char> original;
    if (in_place && count < rows.size()) {
        original.resize(static_cast<std::size_t>(input.width) * input.height * channels *
                        phasorblur::bytes_of(from));
        const View copy =
            View::interleaved(original.data(), input.width, input.height, channels, from);
        copy_pixels(input, copy, channels, from);
        input = copy;
    }

    const DeviceJob job(*back_end_, nullptr);
    for (Index first = rows.begin; first < rows.end; first += count) {
        const Band band = band_of(columns, Range{first, first + count}.within(rows));
        const auto& [x, y] = band;
        Words sent(words_for(x.source, y.source, channels, from));
        Words received(words_for(x.outputs, y.outputs, channels, to));
        copy_pixels(
            part_of(input, input_origin, x.source, y.source),
            View::interleaved(sent.data(), x.source.size(), y.source.size(), channels, from),
            channels, from);
        DeviceBuffer source(sent.data(), {static_cast<int>(sent.size())});
        DeviceBuffer result(static_cast<const std::uint32_t*>(nullptr),
                            {static_cast<int>(received.size())});
        blur(job, band, source, result);
        job.check(result.download(received.data()));
        copy_pixels(ConstView::interleaved(received.data(), x.outputs.size(), y.outputs.size(),
                                           channels, to),
                    part_of(output, output_origin, x.outputs, y.outputs), channels, to);
    }
    return report;
}

void DeviceBlur::run(const DeviceFrames& frames) const {
    if (back_end_->use_queue == nullptr)
        throw Error(Error::Code::unsupported,
                    std::string(back_end_->name) + " cannot take a caller's memory");
    const Layout& layout = *layout_;
    const Range columns{0, layout.width};
    const Range rows{0, layout.height};
    const auto words_in = [&](std::uint64_t handle, Sample sample) {
        const int words = words_for(columns, rows, layout.channels, sample);
        const std::size_t needed = words * sizeof(std::uint32_t);
        const std::size_t given = handle == 0 ? 0 : back_end_->size_of(handle);
        if (given >= needed) return words;
        throw Error(Error::Code::invalid_argument, "a frame needs " + std::to_string(needed) +
                                                       " bytes, but has " + std::to_string(given));
    };
    const std::uint32_t* nowhere = nullptr;

    const DeviceJob job(*back_end_, frames.queue);
    DeviceBuffer input(nowhere, {words_in(frames.input, layout.format.sample)});
    DeviceBuffer output(nowhere, {words_in(frames.output, output_format_of(*layout_).sample)});
    job.check(input.wrap(frames.input, back_end_->interface()));
    job.check(output.wrap(frames.output, back_end_->interface()));
    blur(job, band_of(columns, rows), input, output);
}

}  // namespace phasorblur::detail
