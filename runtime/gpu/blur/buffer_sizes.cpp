#include "gpu/blur/buffer_sizes.hpp"

#include <algorithm>
#include <cmath>

#include "gpu/blur/pixels.hpp"

namespace phasorblur::detail {
namespace {

/// Calls visit(own, other's) for each buffer that depends on the radius.
template <typename Own, typename Visit>
void for_each_size(Own& mine, const BufferSizes& other, const Visit& visit) {
    for (std::size_t i = 0; i < 2; ++i) {
        visit(mine.scratch[i], other.scratch[i]);
        visit(mine.planes[i].ring, other.planes[i].ring);
        for (std::size_t k = 0; k < PlaneTables::count; ++k)
            visit(mine.planes[i].tables[k], other.planes[i].tables[k]);
    }
}

/// Saturates at a quarter of the address space, so that sums of sizes cannot overflow.
std::size_t saturated(double bytes) {
    return static_cast<std::size_t>(std::min(bytes, 0.25 * static_cast<double>(SIZE_MAX)));
}

}  // namespace

int ring_rows(const ImageTables& image_plan, const PlaneTables& plane, Partition partition) {
    const int rows = (partition.band_rows + 2 * image_plan.lead_rows) / plane.plan->subsampling.y;
    return static_cast<int>(std::min<Index>(rows, plane.plan->blur.height.size));
}

BufferSizes::BufferSizes(const ImageTables& image_plan, const Layout& layout, Partition partition,
                         int width, int source_width)
    : strips(static_cast<int>(ceil_divide(width, partition.strip_width))) {
    const int band = partition.rows_in(layout);
    input = Staging(layout.format, layout.channels, source_width, band).bytes();
    output = Staging(output_format_of(layout), layout.channels, width, band).bytes();

    for (std::size_t i = 0; i < image_plan.planes.size(); ++i) {
        const PlaneTables& plane = image_plan.planes[i];
        const StripPlan& blur = plane.plan->blur;
        const auto bytes = [&](Point size) {
            return saturated(4.0 * blur.channels * size.x * size.y);
        };
        const auto grow = [&](int which, Point size) {
            scratch[which] = std::max(scratch[which], bytes(size));
        };
        // At a low rate, an area that starts elsewhere can touch one more sample or pixel.
        const int slack = blur.rates ? 1 : 0;
        const Point cell = plane.plan->subsampling;
        const Point pixels{
            static_cast<int>(ceil_divide(std::min(width, partition.strip_width), cell.x)),
            static_cast<int>(ceil_divide(band, cell.y))};
        const Point samples{plane.samples_across({0, pixels.x}).size() + slack,
                            plane.samples_down({0, pixels.y}).size() + slack};
        const int ring_width = samples.x + 2 * plane.half.x;
        const Point decoded{
            blur.rates ? blur.rates->across.pixels_of({0, ring_width}).size() + slack : ring_width,
            pixels.y};

        for (const Point size : {decoded, plane.padded(samples), pixels}) grow(0, size);
        grow(1, PlaneTables::tiled(samples));
        if (blur.rates) {
            grow(0, {pixels.x, samples.y});
            for (const Point size : {decoded, pixels}) grow(1, size);
        }
        planes[i].ring = bytes({ring_width, ring_rows(image_plan, plane, partition)});
        for (std::size_t k = 0; k < PlaneTables::count; ++k)
            planes[i].tables[k] = plane.tables[k].values.size() * sizeof(float);
    }
}

void BufferSizes::include(const BufferSizes& other, bool generously) {
    for_each_size(*this, other, [&](std::size_t& mine, std::size_t bytes) {
        mine = std::max(mine, bytes + (generously ? bytes / 32 * 4 : 0));
    });
}

void BufferSizes::allow_more_phases() {
    for (auto& plane : planes) {
        for (std::size_t k = 0; k < PlaneTables::across; ++k) plane.tables[k] *= 2;
    }
}

bool BufferSizes::covers(const BufferSizes& other) const {
    bool all = true;
    for_each_size(*this, other, [&](std::size_t mine, std::size_t bytes) { all &= mine >= bytes; });
    return all;
}

std::size_t BufferSizes::largest() const {
    std::size_t most = std::max(input, output);
    for_each_size(*this, *this,
                  [&](std::size_t mine, std::size_t) { most = std::max(most, mine); });
    return most;
}

std::size_t BufferSizes::total() const {
    const auto real = [](std::size_t bytes) { return static_cast<double>(bytes); };
    double sum = real(Queue::own_bytes) + real(input) + real(output) +
                 (strips - 1) * (real(planes[0].ring) + real(planes[1].ring));
    for_each_size(*this, *this, [&](std::size_t mine, std::size_t) { sum += real(mine); });
    return saturated(sum);
}

}  // namespace phasorblur::detail
