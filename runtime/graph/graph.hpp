// The stages of a live blur or of depth of field, and when each makes which rows.
//
// A stage says only on which level it works and how far it reads into its inputs. The rings, their
// margins and the delay all follow from that.
//
// All stages move in step with one clock, which counts rows of the image and advances a band at a
// time. Each lags behind the clock by as little as its inputs allow.
#pragma once

#include <array>
#include <vector>

#include "graph/pyramid.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur::detail {

struct Job;

/// A stage's index in its graph.
using StageId = int;
inline constexpr StageId no_stage = -1;

/// The stages whose rows come from outside have these places in every graph that has them.
namespace source_stage {
enum : StageId { light, map, matte };
}

/// Of the focus. The finest level holds both sides, and each coarser level is there once for each.
enum class Side { front = -1, both = 0, back = 1 };

/// One input of a stage.
struct Link {
    StageId from = no_stage;
    Point reach = {};  ///< In the input's samples, beyond what a change of level reads.
};

struct Stage {
    /// Null if the rows come from outside, or from the stage before.
    void (*make)(const Job& job) = nullptr;
    int level = 0;
    int planes = 0;
    std::array<Link, 4> inputs = {};
    Side side = Side::both;

    /// The planes of scratch that make() takes: of the size of its output, and of its first input.
    int band_scratch = 0;
    int window_scratch = 0;

    /// Whether tiles can be empty. Those have no marks, and hold zeros.
    bool sparse = false;
    /// Whether it marks its tiles, though none is empty. If it does neither, each has every mark.
    bool marked = false;
    /// Whether Options::border applies to it. If so, this many planes are 0 in a black border. The
    /// share is not among them, since black covers what is behind it.
    bool surface = false;
    int black_planes = 0;
    /// Whether its samples are 16-bit codes, two to a float. Nothing reads beyond its sides.
    bool holds_codes = false;
    /// Whether it should lag by as much as its readers allow, which keeps its ring short.
    bool lazy = false;
    int lag_step = 1;  ///< Its lag is a multiple of this.

    // The graph works these out.
    Index lag = 0;  ///< In its own rows.
    Index ring_rows = 0;
    int margin = 0;  ///< The columns that are read beyond each side.
};

class Graph {
public:
    /// `band_rows` is a power of 2, and `span_columns` a whole number of tiles.
    Graph(Point image, Border border, int band_rows, int span_columns);

    /// Inputs come before their readers. The last stage is the result.
    StageId add(Stage stage);
    /// Once all stages are in.
    void finish();

    [[nodiscard]] const Stage& operator[](StageId id) const { return stages_[id]; }
    [[nodiscard]] int size() const { return static_cast<int>(stages_.size()); }
    [[nodiscard]] StageId result() const { return size() - 1; }

    [[nodiscard]] Point image() const { return image_; }
    [[nodiscard]] Border border() const { return border_; }
    [[nodiscard]] int band_rows() const { return band_rows_; }
    [[nodiscard]] int span_columns() const { return span_columns_; }
    /// The most rows that a stage on this level makes at once.
    [[nodiscard]] int band_rows_at(int level) const { return std::max(1, band_rows_ >> level); }

    /// The rows that a stage makes as the clock comes to `time`.
    [[nodiscard]] Range rows_due(StageId id, Index time) const;
    /// While a band of the result waits to be taken, the clock is this far ahead of its first row.
    [[nodiscard]] Index result_lag() const { return stages_.back().lag + band_rows_; }
    /// A time at which no stage has begun.
    [[nodiscard]] Index first_time() const;
    /// How far from a pixel of the result its sources can be read, in pixels.
    [[nodiscard]] Point halo() const;
    /// The most scratch that any stage takes, in floats.
    [[nodiscard]] std::size_t scratch_floats() const;

private:
    /// These take no account of the image's top and bottom.
    [[nodiscard]] Range band_of(const Stage& stage, Index time) const;
    [[nodiscard]] Range rows_read(const Stage& reader, Link link, Index time) const;
    /// Over all times, how far ahead the input is of the last row read, and of the first.
    [[nodiscard]] Range lead_of(const Stage& reader, Link link) const;
    template <typename Visit>
    void each_reader(StageId id, const Visit& visit) const;

    Point image_;
    Border border_;
    int band_rows_;
    int span_columns_;
    std::vector<Stage> stages_;
};

/// How much farther than its reach a reader of a mirrored surface may look. A level's end samples
/// lie outside the image, so their mirror images lie that much deeper in. At the image's far end
/// the last cell may also be nearly empty.
constexpr int mirror_slack_at_start(int level) {
    return level == 0 ? 5 : 8;
}
constexpr int mirror_slack_at_end(int level) {
    return level == 0 ? 9 : 12;
}

}  // namespace phasorblur::detail
