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

struct Node {
    Node(const Recipe& recipe, const Plane& area, const Choices& choices, const Axis& across,
         const Axis& down)
        : strip(recipe, area, choices),
          channels(std::get<TapGrid>(recipe.taps).channels()),
          tail_floats(tail_columns * (2 * down.half + 1)),
          tails(static_cast<std::size_t>(2 * channels) * tail_floats) {
        const auto& taps = std::get<TapGrid>(recipe.taps);
        for (int k = 0; k < 2 * channels; ++k) {
            const int first = first_tap(across, k / channels);
            for (int j = -taps.half().y; j <= taps.half().y; ++j) {
                float* row = &tails[k * tail_floats + (down.half - j) * tail_columns];
                for (int i = 0; i < across.tail(); ++i) {
                    if (std::abs(first + i) <= taps.half().x)
                        row[i] = taps.at(first + i, j, k % channels);
                }
            }
        }
    }

    /// The left tail, which is side 0, sees its sources through the taps' last columns.
    static int first_tap(const Axis& across, int side) {
        return side == 0 ? across.half + 1 - across.tail() : -across.half;
    }
    [[nodiscard]] Buffer tail(int side) const {
        return {&tails[static_cast<std::size_t>(side) * channels * tail_floats],
                {0, tail_columns, 1},
                {0, tail_floats / tail_columns, tail_columns},
                {0, channels, channels > 1 ? tail_floats : 0}};
    }

    StripPlan strip;
    int channels;
    int tail_floats;
    Vector<float> tails;  ///< By (column of taps, row of results, channel, side).
};

struct NodePasses final : Passes {
    /// A node's results come up to `delay` rows after its sources, so that counts as the reach.
    NodePasses(Axis columns, Axis rows, Vector<Node> own_nodes, int delay)
        : Passes({columns.half, delay}, tile_columns),
          across(columns),
          down(rows),
          nodes(std::move(own_nodes)),
          pipelines(&field_pipelines_for(*nodes[0].strip.pipelines)) {}

    [[nodiscard]] Range reads(Range columns) const override {
        return {columns.begin - half_width, columns.end + half_width + tile_columns};
    }
    PassStage* lay_out(Arena& arena, const PassArea& area) const override;
    void describe(Json& stage) const override {
        stage.text("stage", "node passes")
            .number("columns", across.nodes.count)
            .number("rows", down.nodes.count)
            .text("each", nodes[0].strip.method->name);
    }

    [[nodiscard]] const Node& at(Point node) const {
        return nodes[node.y * across.nodes.count + node.x];
    }

    Axis across;
    Axis down;
    Vector<Node> nodes;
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
        return arena.make<Strip>(arena, passes_->at(node).strip,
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
                for (const int side : {0, 1}) add_tail(side, {column, row}, band);
            }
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
                    take_share(node, band, {left + sources.begin, left + sources.end}, y, to);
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

    void add_tail(int side, Point node, const Band& band) const {
        const Axis& across = passes_->across;
        const Range reach = across.reach(node.x);
        const Index start = side == 0 ? reach.begin : reach.end - across.tail();
        const Range tail = columns().within({start, start + across.tail()});
        if (tail.size() == 0) return;
        const Index first = tail.begin + Node::first_tap(across, side);
        const Range sources{first, first + tail.size() + across.tail() - 1};
        Buffer taps = passes_->at(node).tail(side);
        Buffer sums = ring().output({tail.begin, tail.begin + tail_columns});
        Buffer shares = tail_sources_.buffer(tile_columns, ring().channels());
        const Range rows = band.rows.within(passes_->down.nodes.share(node.y));
        for (Index y = rows.begin; y < rows.end; ++y) {
            take_share(node, band, sources, y, tail_sources_);
            passes_->pipelines->spread_tail(
                shares, taps,
                Buffer(tail_slots_ + (y - band.rows.begin), {2 * passes_->down.half + 1}),
                tail.size(), sums);
        }
    }

    void take_share(Point node, const Band& band, Range sources, Index y, FloatRow to) const {
        multiply(band.row(sources.begin, y), sources.size(),
                 passes_->across.feet(node.x, sources.begin), passes_->down.share_at(node.y, y), to,
                 false);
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
    Vector<Node> nodes;
    nodes.reserve(recipes.size());
    int delay = down.half;
    for (int i = 0; i < grid.count(); ++i) {
        const Point node{i % grid.across.count, i / grid.across.count};
        // A node between two samples may have no share at all, but a plane cannot be empty.
        Plane area(std::max(across.area(node.x).size(), 1), std::max(down.area(node.y).size(), 1),
                   plane.channels, Border::zero);
        area.wide_range = plane.wide_range;
        area.strip_width = std::max(across.body(node.x).size(), 1);
        nodes.emplace_back(recipes[i], area, choices, across, down);
        delay = std::max(delay, nodes.back().strip.delay_rows());
    }
    return Boxed<Passes>::make<NodePasses>(across, down, std::move(nodes), delay);
}

}  // namespace phasorblur::detail
