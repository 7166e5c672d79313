#include "run/lookahead.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "pixels/strided_copy.hpp"

namespace phasorblur::detail {
namespace {

/// Beyond what must wait, so that rows can still come and go a band at a time.
constexpr int spare_rows = 2 * most_band_rows;

/// A pixel of three channels may have a fourth as padding.
int queued_samples(const Layout& layout) {
    return layout.format.yuv ? 1 : layout.channels == 3 ? 4 : layout.channels;
}

bool has_chroma(const Layout& layout) {
    return layout.format.yuv && layout.channels == 3;
}

void copy_row(ConstView from, View to, int bytes, int channels) {
    const bool interleaved = channels == 1 || from.channel_stride == bytes;
    if (interleaved && from.pixel_stride == to.pixel_stride) {
        std::memcpy(to.data, from.data, (to.width - 1) * to.pixel_stride + Index{channels} * bytes);
        return;
    }
    for (int c = 0; c < channels; ++c) {
        copy_strided(static_cast<const char*>(from.data) + c * from.channel_stride,
                     from.pixel_stride, static_cast<char*>(to.data) + c * to.channel_stride,
                     to.pixel_stride, to.width, bytes);
    }
}

}  // namespace

RowQueue::RowQueue(Arena& arena, const Layout& layout, int capacity)
    : layout_(&layout), capacity_(round_up(capacity, 2)) {
    const Index bytes = bytes_of(layout.format.sample);
    const auto take_rows = [&](Index row_bytes, int count, std::ptrdiff_t& stride) {
        stride = static_cast<std::ptrdiff_t>(Arena::whole_lines(row_bytes));
        return arena.take<std::byte>(static_cast<std::size_t>(stride) * count);
    };
    all_.width = layout.width;
    all_.data =
        take_rows(bytes * layout.width * queued_samples(layout), capacity_, all_.row_stride);
    all_.channel_stride = bytes;
    if (!has_chroma(layout)) return;
    all_.chroma.subsampling = layout.format.yuv->subsampling;
    const Point cell = chroma_cell(all_.chroma.subsampling);
    all_.chroma.data = take_rows(2 * bytes * ceil_divide(layout.width, cell.x), capacity_ / cell.y,
                                 all_.chroma.row_stride);
}

void RowQueue::arrange_like(ConstView rows) {
    const std::ptrdiff_t bytes = all_.channel_stride;
    const std::ptrdiff_t padded = bytes * queued_samples(*layout_);
    all_.pixel_stride =
        rows.pixel_stride == padded || layout_->format.yuv ? padded : bytes * layout_->channels;
    const bool in_pairs = rows.chroma.pixel_stride != bytes;
    all_.chroma.pixel_stride = in_pairs ? 2 * bytes : bytes;
    all_.chroma.channel_stride = in_pairs ? bytes : all_.chroma.row_stride / 2;
}

int RowQueue::room(Index begin, Index end) const {
    // A row of chroma stays until both of its rows have gone.
    return static_cast<int>(begin / 2 * 2 + capacity_ - end);
}

void RowQueue::put(ConstView rows, Index y) {
    if (y == 0) arrange_like(rows);
    const int bytes = bytes_of(layout_->format.sample);
    const View to = all_.crop({0, static_cast<int>(y % capacity_), all_.width, 1});
    copy_row(rows, to, bytes, layout_->format.yuv ? 1 : layout_->channels);
    if (!has_chroma(*layout_) || to.chroma.phase.y != 0) return;
    ConstView from = chroma_of(rows);
    View chroma = chroma_of(to);
    if (chroma.pixel_stride != bytes) return copy_row(from, chroma, bytes, 2);
    copy_row(from, chroma, bytes, 1);
    from.data = static_cast<const char*>(from.data) + from.channel_stride;
    chroma.data = static_cast<char*>(chroma.data) + chroma.channel_stride;
    copy_row(from, chroma, bytes, 1);
}

ConstView RowQueue::rows(Range some) const {
    const auto first = static_cast<int>(some.begin % capacity_);
    return all_.crop({0, first, all_.width, std::min(some.size(), capacity_ - first)});
}

Lookahead::Lookahead(Arena& arena, const Executable& plan, Executor* executor)
    : plan_(&plan), executor_(executor) {
    const Layout& layout = plan.layout;
    const int pitch = round_up(layout.width, granule) + granule;
    scratch_ = {arena.take<float>(static_cast<std::size_t>(pitch) * layout.channels), pitch};
    if (plan.options.lamps > 0) {
        lamps_.emplace(arena, layout, plan.options, plan.largest_radius(),
                       plan.delay_rows() + spare_rows, plan.options.max_radius > 0);
        queue_.emplace(arena, layout, lookahead_rows(plan) + most_band_rows);
    }
    if (plan.options.grain != 0)
        grain_.emplace(arena, layout, plan.options,
                       lookahead_rows(plan) + plan.delay_rows() + spare_rows);
}

void Lookahead::start() {
    const bool follows_a_frame = ended_ && given_ == taken_;
    executor_->effects = {lamps_ ? &*lamps_ : nullptr, grain_ ? &*grain_ : nullptr};
    executor_->start();
    const double most = plan_->largest_radius();
    const double radius =
        plan_->options.max_radius > 0 ? std::min(executor_->radius(), most) : most;
    const int held_rows = executor_->delay_rows() + spare_rows;
    most_held_ = held_rows;
    if (lamps_) {
        lamps_->start(radius, held_rows);
        most_held_ += lamps_->lookahead();
    }
    if (grain_) grain_->start(follows_a_frame, radius);
    taken_ = given_ = 0;
    ended_ = cuts_short_ = false;
}

void Lookahead::cut_short(Workers& workers) {
    if (std::exchange(ended_, true)) return;
    cuts_short_ = true;
    if (lamps_) lamps_->finish();
    drain(workers);
}

Index Lookahead::rows_taken(Input input) const {
    return input == Input::image ? taken_ : executor_->rows_taken(input);
}

int Lookahead::rows_wanted(Input input) const {
    if (input != Input::image) return executor_->rows_wanted(input);
    if (ended_) return 0;
    Index wanted =
        queue_ ? queue_->room(executor_->rows_taken(input), taken_) : executor_->rows_wanted(input);
    wanted = std::min(wanted, given_ + most_held_ - taken_);
    const int height = plan_->layout.height;
    return static_cast<int>(height == unknown_height ? wanted : std::min(wanted, height - taken_));
}

void Lookahead::push(Input input, ConstView rows, int count, Workers& workers) {
    if (input == Input::image) {
        const FlushDenormals flush;
        const ConstView in_phase = starting_at(taken_, rows);
        for (int y = 0; y < count; ++y, ++taken_) {
            const ConstView row = in_phase.crop({0, y, rows.width, 1});
            if (queue_) queue_->put(row, taken_);
            if (lamps_) lamps_->look(row, taken_, scratch_);
            if (grain_) grain_->look(row, taken_, scratch_);
        }
        ended_ = taken_ == plan_->layout.height;
        if (ended_ && lamps_) lamps_->finish();
    }
    if (input != Input::image || !queue_) executor_->push(input, rows, count, workers);
    drain(workers);
}

void Lookahead::pull(View rows, int count, Workers& workers) {
    executor_->pull(rows, count, workers);
    given_ += count;
    drain(workers);
}

void Lookahead::drain(Workers& workers) {
    while (queue_) {
        const Index first = executor_->rows_taken(Input::image);
        const Index end =
            std::min({taken_, lamps_->rows_known(), first + executor_->rows_wanted(Input::image)});
        if (end <= first) break;
        const ConstView rows = queue_->rows({first, end});
        executor_->push(Input::image, rows, rows.height, workers);
    }
    if (executor_->rows_taken(Input::image) == taken_ && std::exchange(cuts_short_, false))
        executor_->cut_short(workers);
}

}  // namespace phasorblur::detail
