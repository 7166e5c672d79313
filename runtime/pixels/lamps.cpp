#include "pixels/lamps.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "machine/instruction_sets.hpp"

namespace phasorblur::detail {
namespace {

/// The window's half width is this many radii, and at least this many pixels.
constexpr double window_in_radii = 1.5;
constexpr double least_window = 12;
constexpr int least_cell = 4;

/// A light that is half a radius wide has the first density, and all the gain. The second is a
/// little under that of a wall's corner, which fills a quarter of the window.
constexpr float lamp_density = 0.08F;
constexpr float wall_density = 0.19F;

/// The gains that are read before a row's first column, and after its last.
constexpr int gains_before = 4;
constexpr int gains_after = 2 * granule;

double window_at(double radius) {
    return std::max(window_in_radii * radius, least_window);
}

/// The least power of 2 that the window spans few enough of.
int cell_for(double radius) {
    int cell = least_cell;
    while (window_at(radius) > cell * (most_lamp_reach + 1)) cell *= 2;
    return cell;
}

/// The nodes that span the rows from the oldest that is read to the newest that is known. The
/// last few of an image all become known at once.
int nodes_for(int held_rows, int cell) {
    return held_rows / cell + most_lamp_reach + 4;
}

Options undecorated(const Options& options) {
    Options plain;
    plain.isa = options.isa;
    return plain;
}

}  // namespace

LampGains::LampGains(Arena& arena, const Layout& layout, const Options& options, double radius,
                     int held_rows, bool radius_varies)
    : converter_(layout, undecorated(options), true, pipelines_for(options.isa)),
      pipelines_(&pipelines_for(options.isa)),
      width_(layout.width),
      highlights_(static_cast<float>(options.highlights)),
      lamps_(static_cast<float>(options.lamps)),
      density_stride_(width_ / least_cell + 1 + 2 * most_lamp_reach),
      densities_(arena.take<float>(std::size_t{2 * most_lamp_reach + 3} * density_stride_)),
      // A smaller radius has smaller cells, but also a shorter delay.
      capacity_(nodes_for(held_rows, cell_for(radius)) * (radius_varies ? 2 : 1)) {
    for (int level = 0; level < levels; ++level) {
        level_starts_[level + 1] =
            level_starts_[level] + gains_before + (width_ >> level) + gains_after;
    }
    gains_ = arena.take<float>(static_cast<std::size_t>(capacity_) * level_starts_[levels]);
}

int LampGains::lookahead_at(double radius) {
    // The window, in whole cells. start() may double the cell to fit the ring, but never past that
    // of the largest radius.
    return static_cast<int>(window_at(radius)) + cell_for(radius) + 1;
}

void LampGains::start(double radius, int held_rows) {
    cell_ = cell_for(radius);
    while (nodes_for(held_rows, cell_) > capacity_) cell_ *= 2;
    cells_ = static_cast<int>(ceil_divide(width_, cell_));
    const double window = window_at(radius) / cell_;
    reach_ = static_cast<int>(std::ceil(window)) - 1;
    for (int i = 0; i <= reach_; ++i) tent_[i] = static_cast<float>(1 - i / window);
    nodes_measured_ = nodes_made_ = 0;
    finished_ = false;
}

float* LampGains::densities(Index node) const {
    return densities_ + node % (2 * most_lamp_reach + 1) * density_stride_;
}

float* LampGains::gains(Index node, int level) const {
    return gains_ + node % capacity_ * level_starts_[levels] + level_starts_[level] + gains_before;
}

void LampGains::look(ConstView row, Index y, FloatRow scratch) {
    if (y % cell_ != 0) return;
    converter_.decode(row, scratch);
    add_densities(scratch);
    if (nodes_measured_ > reach_) add_gains();
}

void LampGains::finish() {
    while (nodes_made_ < nodes_measured_) add_gains();
    finished_ = true;
}

Index LampGains::rows_known() const {
    return finished_ ? std::numeric_limits<Index>::max() : (nodes_made_ - 1) * cell_;
}

void LampGains::add_densities(FloatRow light) {
    const int colours = converter_.conversion().colours;
    int width = round_up(width_, granule);
    pipelines_->find_bright(light.buffer(width, colours), converter_.white(),
                            light.buffer(width, 1));

    // A cell beyond the image's side mirrors one within it, so a lamp there is as small as it
    // looks.
    float* cells = densities_ + Index{2 * most_lamp_reach + 1} * density_stride_ + most_lamp_reach;
    const int whole_cells = width_ / cell_;
    if (whole_cells < cells_) {
        float sum = 0;
        for (int x = whole_cells * cell_; x < width_; ++x) sum += light.first[x];
        cells[whole_cells] = sum / static_cast<float>(width_ - whole_cells * cell_);
    }
    for (int size = 1; size < cell_; size *= 2) {
        width = round_up(width / 2, granule / 2);
        pipelines_->sum_pairs(light.buffer(2 * width, 1), 0.5F, light.buffer(width, 1), false,
                              light.buffer(width, 1));
    }
    std::copy_n(light.first, whole_cells, cells);
    for (int i = 1; i <= reach_; ++i) {
        cells[-i] = cells[std::min(i, cells_) - 1];
        cells[cells_ - 1 + i] = cells[std::max(cells_ - i, 0)];
    }

    float total = 1;
    for (int i = 1; i <= reach_; ++i) total += 2 * tent_[i];
    float* sums = densities(nodes_measured_++);
    std::fill_n(sums, cells_, 0.0F);
    for (int i = -reach_; i <= reach_; ++i) {
        const float weight = tent_[std::abs(i)] / total;
        for (int x = 0; x < cells_; ++x) sums[x] += weight * cells[x + i];
    }
}

void LampGains::add_gains() {
    const Index node = nodes_made_++;
    float* cells = densities_ + Index{2 * most_lamp_reach + 2} * density_stride_;
    std::fill_n(cells, cells_, 0.0F);
    float total = 0;
    for (Index other = std::max<Index>(node - reach_, 0);
         other < std::min(node + reach_ + 1, nodes_measured_); ++other) {
        const float weight = tent_[std::abs(other - node)];
        const float* sums = densities(other);
        for (int x = 0; x < cells_; ++x) cells[x] += weight * sums[x];
        total += weight;
    }
    const float slope = 1 / (wall_density - lamp_density);
    for (int x = 0; x < cells_; ++x) {
        const float small = std::clamp((wall_density - cells[x] * (1 / total)) * slope, 0.0F, 1.0F);
        cells[x] = highlights_ + lamps_ * small * small;
    }

    // Each level is interpolated between the cells' centres. Most runs of cells have one gain.
    for (int level = 0; level < levels; ++level) {
        const int step = cell_ >> level;
        float* row = gains(node, level);
        const int end = (width_ >> level) + gains_after;
        int x = -gains_before;
        for (int i = 0; i < cells_ && x < end; ++i) {
            const bool is_last = i + 1 == cells_;
            if (!is_last && cells[i + 1] == cells[i]) continue;
            const int centre = is_last ? end : std::min(i * step + step / 2, end);
            std::fill(row + x, row + centre, cells[i]);
            if (is_last) break;
            const float rise = (cells[i + 1] - cells[i]) / static_cast<float>(step);
            for (x = centre; x < std::min(centre + step, end); ++x)
                row[x] = cells[i] + rise * static_cast<float>(x - centre);
        }
    }
}

Highlights LampGains::at(Index column, Index row, int level) const {
    const Index y = std::max<Index>(row, 0) << level;
    const Index node = std::min(y / cell_, nodes_made_ - 1);
    const float* above = gains(node, level);
    const float* below = gains(std::min(node + 1, nodes_made_ - 1), level);
    return {above + column, static_cast<int>(below - above),
            static_cast<float>(y % cell_) / static_cast<float>(cell_)};
}

}  // namespace phasorblur::detail
