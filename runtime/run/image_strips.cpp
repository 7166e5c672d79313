#include "run/image_strips.hpp"

#include <algorithm>

namespace phasorblur::detail {

ImageStrips::ImageStrips(Arena& arena, const ImagePlan& plan)
    : plan_(&plan), planes_(arena.make_each(static_cast<int>(plan.planes.size()), [&](int plane) {
          const PlanePlan& plane_plan = plan.planes[plane];
          return arena.make_each(static_cast<int>(plane_plan.strips.size()), [&](int i) {
              return PixelStrip(arena, plane_plan, plane_plan.strips[i]);
          });
      })) {}

std::size_t ImageStrips::bytes(const ImagePlan& plan) {
    return Arena::bytes_for([&](Arena& arena) { return ImageStrips(arena, plan); });
}

/// Calls work(strip, plane). A strip stays with one worker, and so in one core's cache.
template <typename Work>
void ImageStrips::each(Workers& workers, bool threaded, const Work& work) {
    const int team = threaded ? workers.count() : 1;
    workers.run(threaded, [&](int worker) {
        for (int plane = 0, index = 0; plane < planes_.count; ++plane) {
            for (PixelStrip& strip : planes_[plane]) {
                if (index++ % team == worker) work(strip, plane);
            }
        }
    });
}

void ImageStrips::start(Effects effects) {
    for (int plane = 0; plane < planes_.count; ++plane) {
        for (PixelStrip& strip : planes_[plane])
            strip.start({0, plan_->planes[plane].blur.height.size}, effects);
    }
}

void ImageStrips::cut_short(Workers& workers) {
    each(workers, true, [](PixelStrip& strip, int /*plane*/) { strip.cut_short(); });
}

int ImageStrips::rows_wanted() const {
    Index end = rows_taken() + planes_[0][0].rows_wanted();
    for (int plane = 1; plane < planes_.count; ++plane) {
        const PixelStrip& strip = planes_[plane][0];
        end = std::min(end, step_of(plane) * (strip.next_input() + strip.rows_wanted()));
    }
    return static_cast<int>(end - rows_taken());
}

void ImageStrips::push(ConstView rows, int count, Workers& workers) {
    const Index first = rows_taken();
    rows = starting_at(first, rows);
    // Rows that do not fill the ring are only decoded, which is not worth waking threads for.
    each(workers, count == rows_wanted(), [&](PixelStrip& strip, int plane) {
        // A plane's row is read with the first of the image's rows that share it.
        const Index step = step_of(plane);
        const Range plane_rows{ceil_divide(first, step), ceil_divide(first + count, step)};
        const int had = first % step != 0 ? 1 : 0;
        strip.push(plane_of(rows, plane).rows_from(had), plane_rows.size(), 0);
    });
}

int ImageStrips::rows_ready() const {
    Range ready = planes_[0][0].ready();
    for (int plane = 1; plane < planes_.count; ++plane)
        ready = ready.within({0, step_of(plane) * planes_[plane][0].ready().end});
    return ready.size();
}

void ImageStrips::pull(View rows, int count, Workers& workers) {
    const Index first = planes_[0][0].ready().begin;
    const Index end = first + count;
    const bool last = end == plan_->planes[0].blur.height.size;
    rows = starting_at(first, rows);
    const bool much = count == rows_ready() || count >= low_band_rows;
    each(workers, much, [&](PixelStrip& strip, int plane) {
        // A plane's row is written with the last of the image's rows that share it.
        const Index step = step_of(plane);
        const Range plane_rows{first / step, last ? ceil_divide(end, step) : end / step};
        strip.pull(plane_of(rows, plane), plane_rows.size(), 0);
    });
}

std::int64_t ImageStrips::non_finite_samples() const {
    std::int64_t total = 0;
    for (const Span<PixelStrip>& plane : planes_) {
        for (const PixelStrip& strip : plane) total += strip.non_finite_samples();
    }
    return total;
}

}  // namespace phasorblur::detail
