#include "gpu/blur/executor.hpp"

#include <algorithm>

#include "gpu/blur/strip.hpp"

namespace phasorblur::detail {

DeviceExecutor::DeviceExecutor(Arena& arena, const DevicePlan& plan, const BufferSizes& sizes,
                               Rect area, Rect source)
    : plan_(&plan),
      sizes_(&sizes),
      area_(area),
      source_(source),
      input_(plan.layout.format, plan.layout.channels, source.width,
             plan.partition().rows_in(plan.layout)),
      output_(output_format_of(plan.layout), plan.layout.channels, area.width,
              plan.partition().rows_in(plan.layout)),
      input_band_(arena.take<std::byte>(input_.bytes())),
      output_band_(arena.take<std::byte>(output_.bytes())),
      radius_(plan.blur->options.radius),
      tables_(plan.image_plan) {}

void DeviceExecutor::start() {
    height_ = tables_->image_plan.planes[0].blur.height.size;
    const bool is_known = area_.height != unknown_height;
    taken_ = sent_ = source_.y;
    given_ = area_.y;
    fetched_ = {given_, given_};
    source_end_ = is_known ? taken_ + source_.height : height_;
    end_ = is_known ? given_ + area_.height : height_;
    report_ = {};
}

void DeviceExecutor::cut_short(Workers& /*workers*/) {
    height_ = source_end_ = end_ = taken_;
    if (sent_ < taken_) send();
}

void DeviceExecutor::prepare(std::optional<void*> queue) {
    if (space_ && (queue != queue_ || !space_->queue->is_current())) space_.reset();
    if (!space_) {
        if (sent_ > source_.y)
            throw Error(Error::Code::invalid_state, "the GPU was reset or changed during an image");
        const BackEnd& api = *plan_->back_end;
        space_.emplace(queue ? api.join(*queue) : api.open(), *sizes_, !queue);
        queue_ = queue;
    }
    space_->hold(tables_);
}

template <typename Visit>
void DeviceExecutor::for_each_strip(const Visit& visit) const {
    const Range columns{area_.x, Index{area_.x} + area_.width};
    for (int strip = 0; strip < sizes_->strips; ++strip) {
        const Index left = columns.begin + Index{strip} * plan_->strip_width;
        for (int plane = 0; plane < static_cast<int>(tables_->planes.size()); ++plane) {
            visit(DeviceStrip(*plan_->back_end->pipelines, *space_, plan_->layout,
                              plan_->partition(), plane, strip,
                              Range{left, left + plan_->strip_width}.within(columns),
                              {height_, plan_->options.border}));
        }
    }
}

Range DeviceExecutor::next_band() const {
    return {fetched_.end, std::min(fetched_.end + plan_->band_rows, end_)};
}

Index DeviceExecutor::needed() const {
    return std::min(fetched_.end + plan_->band_rows + tables_->lead_rows, source_end_);
}

int DeviceExecutor::rows_wanted(Input /*image*/) const {
    return static_cast<int>(needed() - taken_);
}

int DeviceExecutor::rows_ready() const {
    if (given_ < fetched_.end) return static_cast<int>(fetched_.end - given_);
    return sent_ == needed() ? next_band().size() : 0;
}

int DeviceExecutor::delay_rows() const {
    return plan_->band_rows - 1 + tables_->lead_rows;
}

void DeviceExecutor::push(Input /*image*/, ConstView rows, int count, Workers& /*workers*/) {
    const Converter& converter = tables_->image_plan.planes[0].converter;
    for (int y = 0; y < count; ++y) {
        if (Range{area_.y, end_}.contains(taken_ + y))
            report_.non_finite_samples +=
                converter.count_non_finite(rows.crop({area_.x - source_.x, y, area_.width, 1}));
    }
    rows = starting_at(taken_, rows);
    for (int done = 0; done < count;) {
        const auto held = static_cast<int>(taken_ - sent_);
        const int more = std::min(count - done, plan_->band_rows - held);
        input_.put(rows.crop({0, done, rows.width, more}), input_band_, held);
        done += more;
        taken_ += more;
        if (held + more == plan_->band_rows || taken_ == needed()) send();
    }
}

void DeviceExecutor::send() {
    prepare(std::nullopt);
    const Range rows{sent_, taken_};
    input_.for_each_plane(rows.size(), [&](std::size_t offset, std::size_t bytes) {
        space_->queue->upload(space_->input.handle, offset, input_band_ + offset, bytes);
    });
    const DevicePixels pixels =
        input_.on_device(space_->input.handle, {source_.x, static_cast<int>(sent_)});
    for_each_strip([&](const DeviceStrip& strip) { strip.take(pixels, rows); });
    sent_ = taken_;
}

void DeviceExecutor::pull(View rows, int count, Workers& /*workers*/) {
    if (given_ == fetched_.end) fetch();
    output_.get(output_band_, static_cast<int>(given_ - fetched_.begin),
                rows.crop({0, 0, rows.width, count}), given_ + count == end_);
    given_ += count;
}

void DeviceExecutor::fetch() {
    prepare(std::nullopt);
    const Range rows = next_band();
    const DevicePixels pixels =
        output_.on_device(space_->output.handle, {area_.x, static_cast<int>(rows.begin)});
    for_each_strip([&](const DeviceStrip& strip) { strip.make(rows, pixels); });
    output_.for_each_plane(rows.size(), [&](std::size_t offset, std::size_t bytes) {
        space_->queue->download(output_band_ + offset, space_->output.handle, offset, bytes);
    });
    fetched_ = rows;
}

void DeviceExecutor::run_on_device(const DeviceView& input, const DeviceView& output, void* queue) {
    const Layout& layout = plan_->layout;
    start();
    prepare(queue);
    const DevicePixels from =
        locate_frame("the input", input, layout.format, layout, *space_->queue);
    const DevicePixels to =
        locate_frame("the output", output, output_format_of(layout), layout, *space_->queue);
    // Every row is taken before it is written, so the two may be the same.
    while (fetched_.end < end_) {
        while (sent_ < needed()) {
            const Range rows{sent_, std::min(sent_ + plan_->band_rows, needed())};
            for_each_strip([&](const DeviceStrip& strip) { strip.take(from, rows); });
            sent_ = rows.end;
        }
        fetched_ = next_band();
        for_each_strip([&](const DeviceStrip& strip) { strip.make(fetched_, to); });
    }
    space_->queue->flush();
}

void DeviceExecutor::set_radius(double radius) {
    if (radius == radius_) return;
    std::shared_ptr<const ImageTables> image_plan = plan_->tables_at(radius);
    const Bounds& bounds = plan_->blur->bounds;
    const Reach reach{image_plan->image_plan.reach().halo, 0};
    if (!sizes_->covers(plan_->sizes_of(*image_plan, plan_->partition())) ||
        !bounds.reach.covers(reach)) {
        radius = bounds.nearest(radius);
        image_plan = plan_->tables_at(radius);
    }
    tables_ = std::move(image_plan);
    radius_ = radius;
}

}  // namespace phasorblur::detail
