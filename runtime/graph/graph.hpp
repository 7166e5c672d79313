// The stages of a live blur or of depth of field, and when each makes which rows.
//
// A stage declares only its level and how far it reads into its inputs. The graph derives the sizes
// of the rings, their margins and the delay.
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

/// The stages whose rows come from outside have these indices in every graph that has them.
namespace source_stage {
enum : StageId { light, map, matte };
}

/// A side of the focus. The finest level holds both sides, and each coarser level has separate
/// stages for each.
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

    /// Whether tiles can be empty. An empty tile has no flags, and holds zeros.
    bool sparse = false;
    /// Whether it sets tile flags, though no tile is empty. If it is neither sparse nor flagged,
    /// every tile counts as having every flag.
    bool flagged = false;
    /// Whether Options::border applies to it. If so, Border::zero clears the first `black_planes`.
    /// Alpha is not among them, because a black border is opaque.
    bool bordered = false;
    int black_planes = 0;
    /// Whether its samples beyond the image repeat the edge, as a map's do until its ring wraps
    /// them. Such a stage has one plane.
    bool ends_clamped = false;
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
    /// Sizes the rings and their margins. Call it after the last add().
    void size_rings();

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
    /// How far the clock has run ahead of the first row of a finished band.
    [[nodiscard]] Index result_lag() const { return stages_.back().lag + band_rows_; }
    /// A time at which no stage has begun.
    [[nodiscard]] Index first_time() const;
    /// How far from a pixel of the result its sources can be read, in pixels.
    [[nodiscard]] Point halo() const;
    /// The most scratch that any stage takes, in floats.
    [[nodiscard]] std::size_t scratch_floats() const;

private:
    /// These two are not clipped to the image's top and bottom.
    [[nodiscard]] Range band_of(const Stage& stage, Index time) const;
    [[nodiscard]] Range rows_read(const Stage& reader, Link link, Index time) const;
    /// The input's lead over its reader, in the input's rows: the least lead over the last row
    /// read, and the greatest over the first row read.
    [[nodiscard]] Range lead_of(const Stage& reader, Link link) const;
    template <typename Visit>
    void each_reader(StageId id, const Visit& visit) const;

    Point image_;
    Border border_;
    int band_rows_;
    int span_columns_;
    std::vector<Stage> stages_;
};

/// The extra samples that a reader may need with a mirrored border. A level's end samples lie
/// outside the image, so their reflections lie that much further inside. At the right and the
/// bottom, the last cell may also overhang the image by nearly its whole size.
constexpr int mirror_slack_at_start(int level) {
    return level == 0 ? 5 : 8;
}
constexpr int mirror_slack_at_end(int level) {
    return level == 0 ? 9 : 12;
}

}  // namespace phasorblur::detail
