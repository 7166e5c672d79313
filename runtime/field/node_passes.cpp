// Gives each node a strip of its own, which sees the node's share of the plane on a black ground:
//
//   rows ▶ times the share ─┬▶ the node's strip ─┬▶ add
//                           └▶ its two tails ────┘
//
// The tails are the outermost columns of a node's results. They fade to black, which a transform
// would have to mend at great cost. But only a few taps reach them, so those are applied directly.
//
// A node has memory only while the rows pass through its area, and then hands it to a later one.
#include <algorithm>
#include <array>
#include <utility>

#include "engine/strip.hpp"
#include "field/passes.hpp"
#include "machine/instruction_sets.hpp"

namespace phasorblur::detail {
namespace {

/// Further than any plane is long.
constexpr double far_away = 1e15;

/// Where a node's share rises from 0, and where it has fallen to 0 again.
struct Feet {
    double rise = -far_away;
    double fall = far_away;
};

/// The nodes along one direction of a plane, whose taps reach `half`.
struct Axis {
    /// The samples that a node's share reaches.
    [[nodiscard]] Range reach(int node) const { return nodes.share(node).widened(half); }
    /// Those of them that matter to the plane. They are the plane of the node's strip.
    [[nodiscard]] Range area(int node) const {
        return reach(node).within(Range{0, size}.widened(half));
    }
    [[nodiscard]] int tail() const { return std::min(half, tail_columns); }
    /// The results between its tails.
    [[nodiscard]] Range body(int node) const {
        return reach(node).widened(-tail()).within({0, size});
    }
    /// They count from `origin`. An outer node keeps all that lies beyond it.
    [[nodiscard]] Feet feet(int node, Index origin) const {
        const double position = nodes.position(node) - static_cast<double>(origin);
        return {node > 0 ? position - nodes.step : -far_away,
                node + 1 < nodes.count ? position + nodes.step : far_away};
    }
    [[nodiscard]] double share_at(int node, Index sample) const {
        const Feet ends = feet(node, sample);
        return std::clamp(std::min(-ends.rise, ends.fall) / nodes.step, 0.0, 1.0);
    }
    /// The most areas that any one sample lies in.
    [[nodiscard]] int most_overlapping() const {
        return static_cast<int>(std::min<double>(nodes.count, 3 + (2 * half + 1) / nodes.step));
    }

    Nodes nodes;
    Index size;
    int half;
};

/// The taps that reach the tails of every node: their last columns for the left tail, which is side
/// 0, and their first for the right.
class Tails {
public:
    Tails(const Vector<Recipe>& recipes, const Axis& across, const Axis& down)
        : first_taps_{across.half + 1 - across.tail(), -across.half},
          grid_{across.nodes.count, down.nodes.count},
          rows_(2 * down.half + 1) {
        for (const Recipe& recipe : recipes)
            channels_ = std::max(channels_, std::get<TapGrid>(recipe.taps).channels());
        taps_.reserve(recipes.size() * 2 * tail_floats());
        for (const Recipe& recipe : recipes) {
            const auto& taps = std::get<TapGrid>(recipe.taps);
            for (int k = 0; k < 2 * tail_floats(); ++k) {
                const int column = k % tail_columns;
                const Point tap{first_taps_[k / tail_floats()] + column,
                                down.half - k / tail_columns % rows_};
                const bool exists = column < across.tail() && std::abs(tap.x) <= taps.half().x &&
                                    std::abs(tap.y) <= taps.half().y;
                const int channel = k / (tail_columns * rows_) % channels_ % taps.channels();
                taps_.push_back(exists ? taps.at(tap.x, tap.y, channel) : 0);
            }
        }
    }

    [[nodiscard]] int first_tap(int side) const { return first_taps_[side]; }
    /// Those of a node and of the one below it, as spread_tail takes them.
    [[nodiscard]] Buffer taps(Point node, int side) const {
        const Index first = (Index{node.y} * grid_.x + node.x) * 2 + side;
        return {&taps_[first * tail_floats()],
                {0, tail_columns, 1},
                {0, rows_, tail_columns},
                {0, channels_, channels_ > 1 ? tail_columns * rows_ : 0},
                {0, 2, node.y + 1 < grid_.y ? 2 * grid_.x * tail_floats() : 0}};
    }

private:
    [[nodiscard]] int tail_floats() const { return tail_columns * rows_ * channels_; }

    std::array<int, 2> first_taps_;
    Point grid_;
    int rows_;
    int channels_ = 1;
    Vector<float> taps_;  // by (column, row of results, channel, side, node)
};

struct NodePasses final : Passes {
    /// A node's results come up to `delay` rows after its sources, so that counts as the reach.
    NodePasses(Axis columns, Axis rows, const Vector<Recipe>& recipes, Vector<StripPlan> plans,
               int delay)
        : Passes({columns.half, delay}, tile_columns),
          across(columns),
          down(rows),
          strips(std::move(plans)),
          tails(recipes, across, down),
          pipelines(&field_pipelines_for(*strips[0].pipelines)) {}

    [[nodiscard]] Range reads(Range columns) const override {
        return {columns.begin - half_width, columns.end + half_width + tile_columns};
    }
    PassStage* lay_out(Arena& arena, const PassArea& area) const override;
    void describe(Json& stage) const override {
        stage.text("stage", "node passes")
            .number("columns", across.nodes.count)
            .number("rows", down.nodes.count)
            .text("each", strips[0].method->name);
    }

    [[nodiscard]] const StripPlan& plan_of(Point node) const {
        return strips[node.y * across.nodes.count + node.x];
    }

    Axis across;
    Axis down;
    Vector<StripPlan> strips;
    Tails tails;
    const FieldPipelines* pipelines;
};

class NodeStage final : public PassStage {
public:
    NodeStage(Arena& arena, const NodePasses& passes, PassArea area)
        : PassStage(arena, with_overrun(area), passes.half_height, Style::adds),
          passes_(&passes),
          tail_sources_{arena.take<float>(std::size_t{tile_columns} * area.channels), tile_columns},
          tail_slots_(arena.take<Slot>(2 * passes.down.half + area.band_rows)),
          rooms_(arena.make_each(passes.across.nodes.count,
                                 [&](int column) { return rooms_for(arena, column); })) {}

private:
    /// The memory of a strip, and the row of the node that has it.
    struct Room {
        std::byte* memory;
        Strip* strip = nullptr;
        int row = -1;
    };

    /// Some rows of the input.
    struct Band {
        [[nodiscard]] FloatRow row(Index x, Index y) const {
            return ring.row(x, slots[y - rows.begin]);
        }

        const Ring& ring;
        const Slot* slots;
        Range rows;
    };

    static PassArea with_overrun(PassArea area) {
        area.readable = hull(area.readable, {area.columns.begin, area.columns.end + tile_columns});
        return area;
    }

    Strip* lay_out_strip(Arena& arena, Point node) const {
        const Index left = passes_->across.area(node.x).begin;
        const Range body = columns().within(passes_->across.body(node.x));
        return arena.make<Strip>(arena, passes_->plan_of(node),
                                 Range{body.begin - left, body.end - left});
    }

    Span<Room> rooms_for(Arena& arena, int column) const {
        if (columns().within(passes_->across.body(column)).size() == 0) return {};
        std::size_t bytes = 0;
        for (int row = 0; row < passes_->down.nodes.count; ++row) {
            bytes = std::max(bytes, Arena::bytes_for([&](Arena& own) {
                                 lay_out_strip(own, {column, row});
                             }));
        }
        return arena.make_each(passes_->down.most_overlapping(),
                               [&](int /*i*/) { return Room{arena.take<std::byte>(bytes)}; });
    }

    void forget_rows() override {
        for (const Span<Room>& column : rooms_) {
            for (Room& room : column) room.row = -1;
        }
    }

    void convolve(const Ring& input, const Slot* slots, Range rows,
                  const Upcoming& upcoming) override {
        const Band band{input, slots, rows};
        ring().list_slots(rows.widened(passes_->down.half), unreleased(), tail_slots_);
        // Column by column, so that the band stays in the cache for each node that shares it.
        for (int column = 0; column < rooms_.count; ++column) {
            for (int row = 0; row < passes_->down.nodes.count; ++row) {
                if (rows.within(passes_->down.area(row)).size() == 0) continue;
                if (Strip* strip = strip_of({column, row}))
                    add_body(*strip, {column, row}, band, upcoming);
            }
            for (const int side : {0, 1}) add_tail(column, side, band);
        }
    }

    /// It starts when it is first asked for. Null if it would make none of the stage's results.
    Strip* strip_of(Point node) {
        const Span<Room>& rooms = rooms_[node.x];
        if (rooms.count == 0) return nullptr;
        Room& room = rooms[node.y % rooms.count];
        if (room.row == node.y) return room.strip;
        const Range area = passes_->down.area(node.y);
        const Range wanted = unreleased().within(area);
        if (wanted.size() == 0) return nullptr;
        Arena arena(room.memory);
        room = {room.memory, lay_out_strip(arena, node), node.y};
        room.strip->start({wanted.begin - area.begin, wanted.end - area.begin});
        return room.strip;
    }

    /// Passes a band through a node's strip, and adds all that comes out.
    void add_body(Strip& strip, Point node, const Band& band, const Upcoming& upcoming) const {
        const Index left = passes_->across.area(node.x).begin;
        const Index top = passes_->down.area(node.y).begin;
        const Range body{left + strip.columns().begin, left + strip.columns().end};
        const auto part_of = [&](ConstView rows) {
            const auto x = static_cast<int>(body.begin - columns().begin);
            return rows.height > 0 ? rows.crop({x, 0, body.size(), rows.height}) : rows;
        };
        Upcoming own{part_of(upcoming.input), part_of(upcoming.output)};
        for (bool moved = true; moved;) {
            const Index taken =
                std::min<Index>(strip.rows_wanted(), band.rows.end - top - strip.next_input());
            for (Index i = 0; i < taken; ++i) {
                const Index y = top + strip.next_input();
                strip.take_row([&](Range sources, FloatRow to) {
                    const Index x = left + sources.begin;
                    multiply(band.row(x, y), sources.size(), passes_->across.feet(node.x, x),
                             passes_->down.share_at(node.y, y), to, false);
                });
            }
            strip.advance(own);
            const Range ready = strip.ready();
            strip.give_rows(ready.size(), {}, [&](int i, FloatRow light) {
                const FloatRow sums = ring().row(body.begin, ring().slot(top + ready.begin + i));
                multiply(light, body.size(), {}, 1, sums, true);
            });
            moved = taken > 0 || ready.size() > 0;
        }
    }

    /// For a whole column of nodes, whose taps it mixes for each row.
    void add_tail(int column, int side, const Band& band) const {
        const Axis& across = passes_->across;
        const Nodes& down = passes_->down.nodes;
        const Range reach = across.reach(column);
        const Index start = side == 0 ? reach.begin : reach.end - across.tail();
        const Range tail = columns().within({start, start + across.tail()});
        if (tail.size() == 0) return;
        const Index first = tail.begin + passes_->tails.first_tap(side);
        Buffer sums = ring().output({tail.begin, tail.begin + tail_columns});
        Buffer shares = tail_sources_.buffer(tile_columns, ring().channels());
        for (Index y = band.rows.begin; y < band.rows.end; ++y) {
            multiply(band.row(first, y), tail.size() + across.tail() - 1,
                     across.feet(column, first), 1, tail_sources_, false);
            const double row = std::clamp((static_cast<double>(y) - down.first) / down.step, 0.0,
                                          down.count - 1.0);
            passes_->pipelines->spread_tail(
                shares, passes_->tails.taps({column, static_cast<int>(row)}, side),
                static_cast<float>(row - std::floor(row)),
                Buffer(tail_slots_ + (y - band.rows.begin), {2 * passes_->down.half + 1}),
                tail.size(), sums);
        }
    }

    void multiply(FloatRow from, int count, Feet feet, double gain, FloatRow to, bool adds) const {
        const int width = in_tiles(count);
        Buffer output = to.buffer(width, ring().channels());
        passes_->pipelines->take_share(from.buffer(width, ring().channels()),
                                       static_cast<float>(feet.rise), static_cast<float>(feet.fall),
                                       static_cast<float>(1 / passes_->across.nodes.step),
                                       static_cast<float>(gain), count, adds, output, output);
    }

    const NodePasses* passes_;
    FloatRow tail_sources_;
    Slot* tail_slots_;        // of the results that the band reaches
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

Boxed<Passes> make_node_passes(NodeGrid grid, const Vector<Recipe>& recipes, const Plane& plane,
                               const Choices& choices) {
    Axis across{grid.across, plane.width.size, 0};
    Axis down{grid.down, plane.height.size, 0};
    for (const Recipe& recipe : recipes) {
        const Footprint taps = Footprint::of(recipe.taps);
        across.half = std::max(across.half, taps.half_width);
        down.half = std::max(down.half, taps.half_height);
    }
    Vector<StripPlan> strips;
    strips.reserve(recipes.size());
    int delay = down.half;
    for (int i = 0; i < grid.count(); ++i) {
        const Point node{i % grid.across.count, i / grid.across.count};
        // A node between two samples may have no share at all, but a plane cannot be empty.
        Plane area(std::max(across.area(node.x).size(), 1), std::max(down.area(node.y).size(), 1),
                   plane.channels, Border::zero);
        area.wide_range = plane.wide_range;
        area.strip_width = std::clamp(across.body(node.x).size(), 1, plane.strip_width);
        delay = std::max(delay, strips.emplace_back(recipes[i], area, choices).delay_rows());
    }
    return Boxed<Passes>::make<NodePasses>(across, down, recipes, std::move(strips), delay);
}

}  // namespace phasorblur::detail
