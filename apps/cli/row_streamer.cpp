#include "cli/row_streamer.hpp"

#include <algorithm>
#include <deque>
#include <future>
#include <type_traits>
#include <utility>

#include "phasorblur/stream.hpp"

namespace phasorblur::cli {
namespace {

/// Two batches of rows. The filter has one while a codec works on the other, and then they swap.
class Batches {
public:
    Batches(const image::Info& info, int rows, bool overlap)
        : info_(info),
          rows_(std::min(rows, info.height)),
          policy_(overlap ? std::launch::async : std::launch::deferred),
          filter_batch_(image::untouched(rows_ * info.row_bytes())),
          codec_batch_(image::untouched(rows_ * info.row_bytes())) {}

    /// How many rows the batch that starts at row `y` has.
    [[nodiscard]] int rows_at(int y) const { return std::min(rows_, info_.height - y); }

    /// Has the codec call `code` with each of the first rows of its batch.
    template <typename Code>
    void start_codec(int rows, Code code) {
        codec_ = std::async(policy_, [this, rows, code] {
            for (int i = 0; i < rows; ++i) code(&codec_batch_[i * info_.row_bytes()]);
        });
    }

    /// Waits for the codec, throwing what it threw, and swaps the batches.
    void swap() {
        if (codec_.valid()) codec_.get();
        std::swap(filter_batch_, codec_batch_);
    }

    [[nodiscard]] View filter_view(int rows) { return info_.view(filter_batch_.get(), rows); }

private:
    const image::Info& info_;
    int rows_;
    std::launch policy_;
    image::Memory filter_batch_;
    image::Memory codec_batch_;
    std::future<void> codec_;  ///< Last, so that it is waited for before the batches are freed.
};

/// Decodes one batch ahead of the filter.
class ReadAhead {
public:
    ReadAhead(image::Reader& reader, int batch_rows, bool overlap)
        : reader_(reader), batches_(reader.info(), batch_rows, overlap) {
        decode_next();
        take_next();
    }

    /// push(rows) says how many it took.
    template <typename Push>
    void feed(const Push& push) {
        if (unpushed_.height == 0) take_next();
        unpushed_ = unpushed_.rows_from(push(unpushed_));
    }

    [[nodiscard]] int rows_decoded() const { return rows_decoded_; }

private:
    void take_next() {
        batches_.swap();
        unpushed_ = batches_.filter_view(batches_.rows_at(rows_decoded_));
        rows_decoded_ += unpushed_.height;
        decode_next();
    }

    void decode_next() {
        batches_.start_codec(batches_.rows_at(rows_decoded_),
                             [this](std::byte* row) { reader_.read_row(row); });
    }

    image::Reader& reader_;
    Batches batches_;
    View unpushed_;
    int rows_decoded_ = 0;
};

/// Encodes one batch behind the filter.
class WriteBehind {
public:
    WriteBehind(image::Writer& writer, int batch_rows, bool overlap)
        : writer_(writer),
          batches_(writer.info(), batch_rows, overlap),
          unfilled_(batches_.filter_view(batches_.rows_at(0))) {}

    /// pull(rows) says how many it filled.
    template <typename Pull>
    void fill(const Pull& pull) {
        unfilled_ = unfilled_.rows_from(pull(unfilled_));
        if (unfilled_.height > 0) return;
        const int rows = batches_.rows_at(rows_filtered_);
        batches_.swap();
        batches_.start_codec(rows, [this](const std::byte* row) { writer_.write_row(row); });
        rows_filtered_ += rows;
        unfilled_ = batches_.filter_view(batches_.rows_at(rows_filtered_));
    }

    void finish() { batches_.swap(); }

    [[nodiscard]] int rows_filtered() const { return rows_filtered_; }

private:
    image::Writer& writer_;
    Batches batches_;
    View unfilled_;
    int rows_filtered_ = 0;
};

}  // namespace

RowStreamer::RowStreamer(image::Reader& image, std::vector<image::Reader*> maps,
                         const image::Info& output, const Options& options)
    : image_(image), maps_(std::move(maps)), output_(output), overlap_(options.threads != 1) {}

double RowStreamer::bytes_with(int batch_rows) const {
    const auto rows_of = [&](const image::Info& info) {
        return 2.0 * std::min(batch_rows, info.height) * static_cast<double>(info.row_bytes());
    };
    double bytes = image_.buffer_bytes() + rows_of(image_.info()) + rows_of(output_);
    for (const image::Reader* map : maps_) bytes += map->buffer_bytes() + rows_of(map->info());
    return bytes;
}

void RowStreamer::grow_into(double bytes) {
    // Enough that starting a thread for a batch costs nothing beside coding it.
    constexpr std::size_t enough_bytes = 1 << 20;
    constexpr int enough_rows = 32;
    const std::size_t row_bytes = std::max(image_.info().row_bytes(), output_.row_bytes());
    while ((batch_rows_ < enough_rows || 2 * batch_rows_ * row_bytes <= enough_bytes) &&
           bytes_with(2 * batch_rows_) <= bytes)
        batch_rows_ *= 2;
}

template <typename AnyStream, typename AnyPlan>
Report RowStreamer::drive(const AnyPlan& plan, const ShowProgress& progress,
                          const MakeWriter& make_writer) const {
    ReadAhead image(image_, batch_rows_, overlap_);
    std::deque<ReadAhead> maps;
    for (image::Reader* map : maps_) maps.emplace_back(*map, batch_rows_, overlap_);
    image::Writer& writer = make_writer();
    AnyStream stream(plan);
    WriteBehind encoder(writer, batch_rows_, overlap_);
    while (!stream.done()) {
        if (stream.rows_wanted() > 0) image.feed([&](ConstView rows) { return stream.push(rows); });
        if constexpr (std::is_same_v<AnyStream, FocusStream>) {
            if (stream.map_rows_wanted() > 0)
                maps[0].feed([&](ConstView rows) { return stream.push_map(rows); });
            if (stream.matte_rows_wanted() > 0)
                maps[1].feed([&](ConstView rows) { return stream.push_matte(rows); });
        }
        if (stream.rows_ready() > 0) encoder.fill([&](View rows) { return stream.pull(rows); });
        progress((0.5 * image.rows_decoded() + 0.5 * encoder.rows_filtered()) / output_.height);
    }
    encoder.finish();
    return stream.report();
}

Report RowStreamer::run(const BandPlans& plans, const ShowProgress& progress,
                        const MakeWriter& make_writer) const {
    if (plans.has_bands()) return drive<BandStream>(plans, progress, make_writer);
    return drive<Stream>(plans.channels(), progress, make_writer);
}

Report RowStreamer::run(const FocusPlan& plan, const ShowProgress& progress,
                        const MakeWriter& make_writer) const {
    return drive<FocusStream>(plan, progress, make_writer);
}

}  // namespace phasorblur::cli
