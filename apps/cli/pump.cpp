#include "cli/pump.hpp"

#include <algorithm>
#include <future>
#include <utility>
#include <vector>

#include "phasorblur/stream.hpp"

namespace phasorblur::cli {
namespace {

/// Enough that starting a thread for a strip costs nothing beside coding it.
int rows_per_strip(const image::Info& info) {
    constexpr std::size_t strip_bytes = 1 << 20;
    constexpr int least_rows = 32;
    return std::min(info.height, std::max<int>(least_rows, strip_bytes / info.row_bytes()));
}

/// Two strips of rows. The filter has one while a codec works on the other, and then they swap.
class Strips {
public:
    Strips(const image::Info& info, bool overlap)
        : info_(info),
          policy_(overlap ? std::launch::async : std::launch::deferred),
          filter_strip_(rows_per_strip(info) * info.row_bytes()),
          codec_strip_(filter_strip_.size()) {}

    /// How many rows the strip that starts at row `y` has.
    [[nodiscard]] int rows_at(int y) const {
        return std::min(rows_per_strip(info_), info_.height - y);
    }

    /// Has the codec call `code` with each of the first rows of its strip.
    template <typename Code>
    void start_codec(int rows, Code code) {
        codec_ = std::async(policy_, [this, rows, code] {
            for (int i = 0; i < rows; ++i) code(&codec_strip_[i * info_.row_bytes()]);
        });
    }

    /// Waits for the codec, throwing what it threw, and swaps the strips.
    void swap() {
        if (codec_.valid()) codec_.get();
        std::swap(filter_strip_, codec_strip_);
    }

    [[nodiscard]] View filter_view(int rows) {
        return View::interleaved(filter_strip_.data(), info_.width, rows, info_.channels,
                                 info_.sample);
    }

private:
    const image::Info& info_;
    std::launch policy_;
    std::vector<std::byte> filter_strip_;
    std::vector<std::byte> codec_strip_;
    std::future<void> codec_;  ///< Last, so that it is waited for before the strips are freed.
};

/// Decodes one strip ahead of the filter.
class Inlet {
public:
    Inlet(image::Reader& reader, bool overlap) : reader_(reader), strips_(reader.info(), overlap) {
        decode_next();
    }

    void push_to(Stream& stream) {
        if (unpushed_.height == 0) {
            strips_.swap();
            unpushed_ = strips_.filter_view(strips_.rows_at(rows_decoded_));
            rows_decoded_ += unpushed_.height;
            decode_next();
        }
        unpushed_ = unpushed_.rows_from(stream.push(unpushed_));
    }

    [[nodiscard]] int rows_decoded() const { return rows_decoded_; }

private:
    void decode_next() {
        strips_.start_codec(strips_.rows_at(rows_decoded_),
                            [this](std::byte* row) { reader_.read_row(row); });
    }

    image::Reader& reader_;
    Strips strips_;
    View unpushed_;
    int rows_decoded_ = 0;
};

/// Encodes one strip behind the filter.
class Outlet {
public:
    Outlet(image::Writer& writer, bool overlap)
        : writer_(writer),
          strips_(writer.info(), overlap),
          unfilled_(strips_.filter_view(strips_.rows_at(0))) {}

    void pull_from(Stream& stream) {
        unfilled_ = unfilled_.rows_from(stream.pull(unfilled_));
        if (unfilled_.height > 0) return;
        const int rows = strips_.rows_at(rows_filtered_);
        strips_.swap();
        strips_.start_codec(rows, [this](const std::byte* row) { writer_.write_row(row); });
        rows_filtered_ += rows;
        unfilled_ = strips_.filter_view(strips_.rows_at(rows_filtered_));
    }

    void finish() { strips_.swap(); }

    [[nodiscard]] int rows_filtered() const { return rows_filtered_; }

private:
    image::Writer& writer_;
    Strips strips_;
    View unfilled_;
    int rows_filtered_ = 0;
};

/// A GPU takes the whole image at once.
Report pump_whole(image::Reader& reader, const Plan& plan, image::Writer& writer,
                  const std::function<void(double)>& progress) {
    const image::Info& from = reader.info();
    const image::Info& to = writer.info();
    std::vector<std::byte> input(from.row_bytes() * from.height);
    std::vector<std::byte> output(to.row_bytes() * to.height);
    for (int y = 0; y < from.height; ++y) {
        reader.read_row(&input[y * from.row_bytes()]);
        progress(0.5 * y / from.height);
    }
    const Report report = plan.run(
        View::interleaved(input.data(), from.width, from.height, from.channels, from.sample),
        View::interleaved(output.data(), to.width, to.height, to.channels, to.sample));
    for (int y = 0; y < to.height; ++y) {
        writer.write_row(&output[y * to.row_bytes()]);
        progress(0.5 + 0.5 * (y + 1) / to.height);
    }
    return report;
}

}  // namespace

Report pump(image::Reader& reader, const Plan& plan, image::Writer& writer, bool overlap,
            const std::function<void(double)>& progress) {
    if (plan.device() != "cpu") return pump_whole(reader, plan, writer, progress);
    Inlet inlet(reader, overlap);
    Outlet outlet(writer, overlap);
    Stream stream(plan);
    while (!stream.done()) {
        if (stream.rows_wanted() > 0) inlet.push_to(stream);
        if (stream.rows_ready() > 0) outlet.pull_from(stream);
        progress((0.5 * inlet.rows_decoded() + 0.5 * outlet.rows_filtered()) /
                 reader.info().height);
    }
    outlet.finish();
    return stream.report();
}

double pump_bytes(const Plan& plan, const image::Info& input, const image::Info& output) {
    if (plan.device() != "cpu")
        return 1.0 * input.height * (input.row_bytes() + output.row_bytes());
    return 2.0 * rows_per_strip(input) * input.row_bytes() +
           2.0 * rows_per_strip(output) * output.row_bytes();
}

}  // namespace phasorblur::cli
