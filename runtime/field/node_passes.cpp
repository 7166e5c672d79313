// Gives each node a strip of its own, which sees the node's share of the plane on a black ground:
//
//   rows ▶ times the share ▶ the node's strip ▶ add
//
// A node has memory only while the rows pass through its area, and then hands it to a later one.
#include <algorithm>
#include <utility>

#include "engine/strip.hpp"
#include "field/passes.hpp"
#include "machine/instruction_sets.hpp"

namespace phasorblur::detail {
namespace {

/// Further than any plane is long.
constexpr double far_away = 1e15;

/// The nodes along one direction of a plane, whose taps reach `half`.
struct Axis {
    /// The samples that a node spreads, and those that they reach. Its plane is this area.
    [[nodiscard]] Range area(int node) const {
        return nodes.share(node).widened(half).within(Range{0, size}.widened(half));
    }
    /// A node's share rises from 0 at the first position, and falls to 0 at the second. They count
    /// from `origin`. An outer node keeps all that lies beyond it.
    [[nodiscard]] std::array<double, 2> hat(int node, Index origin) const {
        const double position = nodes.position(node) - static_cast<double>(origin);
        return {node > 0 ? position - nodes.step : -far_away,
                node + 1 < nodes.count ? position + nodes.step : far_away};
    }
    /// The most areas that any one sample lies in.
    [[nodiscard]] int most_overlapping() const {
        return static_cast<int>(std::min<double>(nodes.count, 3 + (2 * half + 1) / nodes.step));
    }

    Nodes nodes;
    Index size;
    int half;
};

struct NodePasses final : Passes {
    /// A node's results come up to `delay` rows after its sources, so that counts as the reach.
    NodePasses(Axis columns, Axis rows, Vector<StripPlan> own_plans, int delay)
        : Passes({columns.half, delay}, tile_columns),
          across(columns),
          down(rows),
          plans(std::move(own_plans)),
          pipelines(&field_pipelines_for(*plans[0].pipelines)) {}

    [[nodiscard]] Range reads(Range columns) const override {
        return {columns.begin - half_width, columns.end + half_width + tile_columns};
    }
    PassStage* lay_out(Arena& arena, const PassArea& area) const override;
    void describe(Json& stage) const override {
        stage.text("stage", "node passes")
            .numbers("nodes", {1.0 * across.nodes.count, 1.0 * down.nodes.count})
            .text("each", plans[0].method->name);
    }

    [[nodiscard]] const StripPlan& plan_of(Point node) const {
        return plans[node.y * across.nodes.count + node.x];
    }

    Axis across;
    Axis down;
    Vector<StripPlan> plans;
    const FieldPipelines* pipelines;
};

class NodeStage final : public PassStage {
public:
    NodeStage(Arena& arena, const NodePasses& passes, PassArea area)
        : PassStage(arena, with_overrun(area), passes.half_height, Style::adds),
          passes_(&passes),
          rooms_(arena.make_each(passes.across.nodes.count,
                                 [&](int column) { return rooms_for(arena, column); })) {}

private:
    /// The memory of a strip, and the row of the node that has it.
    struct Room {
        std::byte* memory;
        Strip* strip = nullptr;
        int row = -1;
    };

    static PassArea with_overrun(PassArea area) {
        area.readable = hull(area.readable, {area.columns.begin, area.columns.end + tile_columns});
        return area;
    }

    /// What a column of nodes adds to, in the columns of their own planes.
    [[nodiscard]] Range columns_of(int column) const {
        const Range area = passes_->across.area(column);
        const Range mine = columns().within(area);
        return {mine.begin - area.begin, mine.end - area.begin};
    }

    Strip* lay_out_strip(Arena& arena, Point node) const {
        return arena.make<Strip>(arena, passes_->plan_of(node), columns_of(node.x));
    }

    Span<Room> rooms_for(Arena& arena, int column) const {
        if (columns_of(column).size() == 0) return {};
        std::size_t bytes = 0;
        for (int row = 0; row < passes_->down.nodes.count; ++row) {
            bytes = std::max(bytes, Arena::bytes_for([&](Arena& own) {
                                 lay_out_strip(own, {column, row});
                             }));
        }
        return arena.make_each(passes_->down.most_overlapping(),
                               [&](int /*i*/) { return Room{arena.take<std::byte>(bytes)}; });
    }

    void convolve(const Ring& input, const Slot* slots, Range rows,
                  const Upcoming& /*upcoming*/) override {
        for (int row = 0; row < passes_->down.nodes.count; ++row) {
            const Range area = passes_->down.area(row);
            if (rows.within(area).size() == 0) continue;
            const Range wanted = unreleased().within(area);
            const bool begins =
                wanted.size() > 0 &&
                rows.contains(std::max(area.begin, wanted.begin - passes_->half_height));
            for (int column = 0; column < rooms_.count; ++column) {
                if (rooms_[column].count == 0) continue;
                Room& room = rooms_[column][row % rooms_[column].count];
                if (begins) {
                    Arena arena(room.memory);
                    room = {room.memory, lay_out_strip(arena, {column, row}), row};
                    room.strip->start({wanted.begin - area.begin, wanted.end - area.begin});
                }
                if (room.row == row) run(*room.strip, {column, row}, input, slots, rows);
            }
        }
    }

    /// Passes a band through a node's strip, and adds all that comes out.
    void run(Strip& strip, Point node, const Ring& input, const Slot* slots, Range rows) const {
        const Index left = passes_->across.area(node.x).begin;
        const Index top = passes_->down.area(node.y).begin;
        const auto take = [&](Range columns, FloatRow to) {
            const Index y = top + strip.next_input();
            const auto [above, below] = passes_->down.hat(node.y, y);
            const double gain = std::min(-above, below) / passes_->down.nodes.step;
            multiply(input.row(left + columns.begin, slots[y - rows.begin]), columns.size(),
                     passes_->across.hat(node.x, left + columns.begin), std::clamp(gain, 0.0, 1.0),
                     to, false);
        };
        Upcoming nothing;
        for (bool moved = true; moved;) {
            const Index taken =
                std::min<Index>(strip.rows_wanted(), rows.end - top - strip.next_input());
            for (Index i = 0; i < taken; ++i) strip.take_row(take);
            strip.advance(nothing);
            const Range ready = strip.ready();
            strip.give_rows(ready.size(), {}, [&](int i, FloatRow light) {
                const Slot slot = ring().slot(top + ready.begin + i);
                multiply(light, strip.columns().size(), {-far_away, far_away}, 1,
                         ring().row(left + strip.columns().begin, slot), true);
            });
            moved = taken > 0 || ready.size() > 0;
        }
    }

    void multiply(FloatRow from, int count, std::array<double, 2> hat, double gain, FloatRow to,
                  bool adds) const {
        const int width = in_tiles(count);
        const int channels = ring().channels();
        passes_->pipelines->take_share(
            from.buffer(width, channels), static_cast<float>(hat[0]), static_cast<float>(hat[1]),
            static_cast<float>(1 / passes_->across.nodes.step), static_cast<float>(gain), count,
            adds, to.buffer(width, channels), to.buffer(width, channels));
    }

    const NodePasses* passes_;
    Span<Span<Room>> rooms_;  // by column of nodes
};

PassStage* NodePasses::lay_out(Arena& arena, const PassArea& area) const {
    return arena.make<NodeStage>(arena, *this, area);
}

/// Four nodes have a share of each sample.
double cost_of_nodes(Footprint taps) {
    double least = HUGE_VAL;
    for (const Method* method : methods_for_grids) least = std::min(least, method->cost(taps));
    return 4 * least;
}

}  // namespace

const Method node_method = {"nodes", Prices::spectra, false, false, 1, nullptr, cost_of_nodes};

Boxed<Passes> make_node_passes(NodeGrid nodes, const Vector<Recipe>& recipes, const Plane& plane,
                               const Choices& choices) {
    Axis across{nodes.across, plane.width.size, 0};
    Axis down{nodes.down, plane.height.size, 0};
    for (const Recipe& recipe : recipes) {
        const Footprint taps = Footprint::of(recipe.taps);
        across.half = std::max(across.half, taps.half_width);
        down.half = std::max(down.half, taps.half_height);
    }
    Vector<StripPlan> plans;
    plans.reserve(recipes.size());
    int delay = down.half;
    for (int node = 0; node < nodes.count(); ++node) {
        Plane area(across.area(node % nodes.across.count).size(),
                   down.area(node / nodes.across.count).size(), plane.channels, Border::zero);
        area.wide_range = plane.wide_range;
        delay = std::max(delay, plans.emplace_back(recipes[node], area, choices).delay_rows());
    }
    return Boxed<Passes>::make<NodePasses>(across, down, std::move(plans), delay);
}

}  // namespace phasorblur::detail
