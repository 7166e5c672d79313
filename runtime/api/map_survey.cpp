// Surveys a whole map for its range, its focus, and signs that it is being misread.
#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "api/validation.hpp"
#include "base/checks.hpp"
#include "focus/map_reader.hpp"
#include "focus/optics.hpp"
#include "phasorblur/focus.hpp"
#include "pixels/curve.hpp"

namespace phasorblur {
namespace detail {
namespace {

/// A change to an end of the range is small if it is under the range's width divided by this.
constexpr double range_slack_divisor = 10;
/// The time constant with which a video's range follows larger changes.
constexpr double follow_frames = 30;

void widen(MapRange& range, double value) {
    range = {std::min(range.least, value), std::max(range.greatest, value)};
}

/// The map's range without outliers, as after a morphological opening: a value counts only if a
/// whole straight run of pixels reaches it. A speck has no such run, while a small object or a wire
/// does.
class DespeckledRange {
public:
    explicit DespeckledRange(const FocusMap& map)
        : width_(map.width),
          run_(std::clamp(std::min(map.width, map.height) / 200, 5, 9)),
          rows_(static_cast<std::size_t>(run_) * width_) {}

    void add(const float* values, int y) {
        std::copy_n(values, width_, &at(0, y));
        for (int x = 0; x < width_; ++x) {
            if (values[x] < range.least || values[x] > range.greatest) try_runs_to({x, y});
        }
    }

    MapRange range;

private:
    float& at(int x, int y) { return rows_[static_cast<std::size_t>(y % run_) * width_ + x]; }

    void try_runs_to(Point end) {
        for (const Point step : {Point{-1, 0}, Point{-1, -1}, Point{0, -1}, Point{1, -1}}) {
            const Point start{end.x + step.x * (run_ - 1), end.y + step.y * (run_ - 1)};
            if (start.x < 0 || start.x >= width_ || start.y < 0) continue;
            MapRange along;
            bool whole = true;
            for (int i = 0; i < run_ && whole; ++i) {
                const float value = at(end.x + i * step.x, end.y + i * step.y);
                whole = !std::isnan(value);
                widen(along, value);
            }
            if (!whole) continue;
            range = {std::min(range.least, along.greatest), std::max(range.greatest, along.least)};
        }
    }

    int width_;
    int run_;
    std::vector<float> rows_;
};

/// Whether a mask has a solid square of zeros and another of ones, as a subject's label does. The
/// soft mask of an empty room has ones too, but they are scattered, or all that there is.
class SolidLabels {
public:
    explicit SolidLabels(const FocusMap& map)
        : side_(std::clamp(std::min(map.width, map.height) / 4, 1, 9)), columns_(map.width) {}

    /// `threshold` lies between the two values.
    void add(const float* values, float threshold) {
        Run tall_columns;
        for (std::size_t x = 0; x < columns_.size(); ++x) {
            const bool label = values[x] > threshold;
            if (columns_[x].extend(label) < side_) {
                tall_columns = {};
            } else if (tall_columns.extend(label) >= side_) {
                solid_[label ? 1 : 0] = true;
            }
        }
    }
    [[nodiscard]] bool found() const { return solid_[0] && solid_[1]; }

private:
    struct Run {
        int extend(bool next) {
            return length = std::exchange(label, next) == next ? length + 1 : 1;
        }

        bool label = false;
        int length = 0;
    };

    int side_;
    std::vector<Run> columns_;
    std::array<bool, 2> solid_{};
};

/// Finds the value at one of the map's pixels. In a hole, it finds the range of the nearest valid
/// pixels.
struct Probe {
    static constexpr int farthest = 32;

    void add(const float* values, int width, int y) {
        if (std::abs(y - centre.y) > reach) return;
        for (int x = std::max(centre.x - reach, 0); x < std::min(centre.x + reach + 1, width);
             ++x) {
            const int away = std::max(std::abs(x - centre.x), std::abs(y - centre.y));
            if (std::isnan(values[x]) || away > reach) continue;
            if (away < reach) found = {};
            reach = away;
            widen(found, values[x]);
        }
    }

    Point centre;
    int reach = farthest;
    MapRange found = {};
};

Probe probe_at(Point pixel, Point image, const FocusMap& map) {
    if (pixel.x < 0 || pixel.x >= image.x || pixel.y < 0 || pixel.y >= image.y) {
        refuse("the pixel to focus at, " + to_text(pixel.x) + "," + to_text(pixel.y) +
               ", is outside the " + to_text(image.x) + " x " + to_text(image.y) + " image");
    }
    return {{static_cast<int>((pixel.x + 0.5) * map.width / image.x),
             static_cast<int>((pixel.y + 0.5) * map.height / image.y)}};
}

/// A map's values at the centres of an even grid of cells. This lets two maps of one image be
/// compared, whatever their sizes.
class GridSamples {
public:
    void add(const float* row, int y, const FocusMap& map) {
        const auto centre = [](std::size_t cell, Index size) {
            return static_cast<Index>(2 * cell + 1) * size / (2 * cells);
        };
        while (centre(values.size() / cells, map.height) == y) {
            for (std::size_t x = 0; x < cells; ++x) values.push_back(row[centre(x, map.width)]);
        }
    }

    std::vector<float> values;  ///< NaN in holes.

private:
    static constexpr Index cells = 128;
};

/// One pass over a map. Its values are as a MapReader decodes them.
struct MapPass {
    explicit MapPass(const FocusMap& given)
        : map(given), decoder(given, given.width), labels(given) {}

    /// Calls visit(values, y) for each row.
    template <typename Visit>
    void add(const std::string& name, ConstView part, const Visit& visit) {
        check_view((name + "'s rows").c_str(), part, map.width);
        check_range(("the number of " + name + "'s rows").c_str(), part.height, 0,
                    map.height - rows);
        for (int i = 0; i < part.height; ++i, ++rows) {
            const float* values = decoder.decode(part.rows_from(i), all);
            samples.add(values, rows, map);
            if (may_be_labels()) labels.add(values, label_threshold());
            visit(values, rows);
        }
    }

    [[nodiscard]] MapRange stored(MapRange range) const {
        MapRange result;
        for (const double end : {range.least, range.greatest})
            widen(result, stored_value(map, end));
        return result;
    }

    /// Whether it may be a segmenter's labels, in which 1 stands for white.
    [[nodiscard]] bool may_be_labels() const {
        return map.kind == MapKind::mask && map.scale.empty() && !is_float(map.sample) &&
               stored(all).greatest <= 1;
    }
    [[nodiscard]] float label_threshold() const {
        return static_cast<float>(apply_inversion(map, 0.5) * decoded_unit(map.sample));
    }
    /// A mask's black and white.
    [[nodiscard]] MapRange scale() const {
        return may_be_labels() && labels.found() ? MapRange{0, 1} : map.scale;
    }

    FocusMap map;
    MapDecoder decoder;
    int rows = 0;
    MapRange all;
    GridSamples samples;
    SolidLabels labels;
};

/// The median of the map's values where the matte is in the upper half of its range. If there are
/// none, it is the median of the whole map.
float median_of_subject(const MapPass& map, const MapPass& matte) {
    const double threshold = (matte.all.least + matte.all.greatest) / 2;
    std::vector<float> all;
    std::vector<float> subject;
    for (std::size_t i = 0; i < map.samples.values.size(); ++i) {
        const float value = map.samples.values[i];
        if (std::isnan(value)) continue;
        all.push_back(value);
        if (matte.samples.values[i] > threshold) subject.push_back(value);
    }
    std::vector<float>& values = subject.empty() ? all : subject;
    if (values.empty()) return static_cast<float>(map.all.least);
    const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
    std::nth_element(values.begin(), middle, values.end());
    return *middle;
}

}  // namespace

struct MapSurveyState : MapPass {
    MapSurveyState(const FocusMap& given, Point image_size)
        : MapPass(given), image(image_size), despeckled(given) {
        if (given.matte) matte.emplace(mask_of(*given.matte));
    }

    /// Extremes that are only a little beyond the despeckled range are kept: they are the corners
    /// of a slope, and not outliers.
    [[nodiscard]] MapRange range_to_plan_for() const {
        if (map.kind == MapKind::radius || despeckled.range.empty()) return all;
        const auto distance = [&](double a, double b) {
            return std::abs(map.kind == MapKind::depth ? 1 / a - 1 / b : a - b);
        };
        const auto [least, greatest] = despeckled.range;
        const double slack = distance(least, greatest) / range_slack_divisor;
        return {distance(all.least, least) <= slack ? all.least : least,
                distance(all.greatest, greatest) <= slack ? all.greatest : greatest};
    }

    Point image;
    DespeckledRange despeckled;
    std::optional<Probe> probe;
    std::optional<MapPass> matte;
};

}  // namespace detail

void FocusMap::include(ConstView part) {
    detail::check_meaning(*this);
    if (part.width == 0 || part.height == 0) return;
    detail::check_range("the width of the map's part", part.width, 1, max_width);
    detail::check_view("the map's part", part, part.width);
    detail::MapDecoder decoder(*this, part.width);
    MapRange found;
    for (int y = 0; y < part.height; ++y) decoder.decode(part.rows_from(y), found);
    if (found.empty()) return;
    detail::widen(range, detail::stored_value(*this, found.least));
    detail::widen(range, detail::stored_value(*this, found.greatest));
}

void FocusMap::follow(const FocusMap& surveyed) {
    const MapRange seen = surveyed.range;
    if (seen.empty()) return;
    if (kind == MapKind::mask) {
        // A mask counts as labels only until a greater value is seen.
        const bool labels = seen.greatest == range.greatest && !surveyed.scale.empty();
        if (seen.greatest > range.greatest || labels) scale = surveyed.scale;
        range = {std::min(range.least, seen.least), std::max(range.greatest, seen.greatest)};
        return;
    }
    if (range.empty()) range = seen;
    // The radius is linear in nearness, so the range is smoothed in that.
    const bool reciprocal = kind == MapKind::depth && !inverted;
    const auto nearness = [&](double value) { return reciprocal ? 1 / value : value; };
    const double slack =
        std::abs(nearness(range.greatest) - nearness(range.least)) / detail::range_slack_divisor;
    const auto moved = [&](double from, double to) {
        const double change = nearness(to) - nearness(from);
        const double step = (change - std::clamp(change, -slack, slack)) / detail::follow_frames;
        return step == 0 ? from : nearness(nearness(from) + step);
    };
    range = {moved(range.least, seen.least), moved(range.greatest, seen.greatest)};
}

MapSurvey::MapSurvey(const FocusMap& map, Point image_size, std::optional<Point> focus_at) {
    detail::check_map(map);
    detail::check_range("the image's width", image_size.x, 1, max_width);
    detail::check_range("the image's height", image_size.y, 1, std::numeric_limits<int>::max());
    state_ = std::make_unique<detail::MapSurveyState>(map, image_size);
    if (focus_at) state_->probe = detail::probe_at(*focus_at, image_size, map);
}

MapSurvey::MapSurvey(MapSurvey&& other) noexcept = default;
MapSurvey& MapSurvey::operator=(MapSurvey&& other) noexcept = default;
MapSurvey::~MapSurvey() = default;

void MapSurvey::add(ConstView rows) {
    detail::MapSurveyState& s = *state_;
    s.add("the map", rows, [&](const float* values, int y) {
        if (s.map.kind != MapKind::mask) s.despeckled.add(values, y);
        if (s.probe) s.probe->add(values, s.map.width, y);
    });
}

void MapSurvey::add_matte(ConstView rows) {
    if (!state_->matte) detail::refuse("the survey's map has no matte");
    state_->matte->add("the matte", rows, [](const float* /*values*/, int /*y*/) {});
}

FocusMap MapSurvey::map() const {
    const detail::MapSurveyState& s = *state_;
    if (s.rows < s.map.height) detail::refuse("the survey has not seen all of the map's rows");
    FocusMap map = s.map;
    if (map.kind == MapKind::mask) {
        if (!s.all.empty()) map.range = s.stored(s.all);
        map.scale = s.scale();
        return map;
    }
    if (s.all.empty()) detail::refuse("the map has nothing but holes");

    MapRange range = s.range_to_plan_for();
    std::optional<double> focus;
    if (s.matte && s.matte->rows > 0) {
        if (s.matte->rows < s.matte->map.height)
            detail::refuse("the survey has not seen all of the matte's rows");
        map.matte->scale = s.matte->scale();
        focus = detail::median_of_subject(s, *s.matte);
    }
    if (s.probe) {
        const MapRange found = s.probe->found;
        if (found.empty()) {
            detail::refuse("there are only holes within " + detail::to_text(s.probe->reach) +
                           " pixels of the one to focus at");
        }
        focus = map.kind == MapKind::disparity ? found.least : found.greatest;
    }
    if (focus) {
        detail::widen(range, *focus);
        map.focus = detail::stored_value(s.map, *focus);
    }
    if (map.range.empty()) map.range = s.stored(range);
    return map;
}

MapDoubts MapSurvey::doubts(double radius) const {
    const FocusMap whole = map();
    MapDoubts doubts;
    constexpr double nearly_square = 0.1;  // as the logarithm of an aspect ratio
    const double map_shape = std::log(1.0 * whole.width / whole.height);
    const double image_shape = std::log(1.0 * state_->image.x / state_->image.y);
    doubts.lies_across = map_shape * image_shape < 0 &&
                         std::min(std::abs(map_shape), std::abs(image_shape)) > nearly_square;
    if (whole.kind == MapKind::mask && !whole.range.empty()) {
        const MapRange scale = detail::scale_of(whole);
        const double reached =
            (whole.range.greatest - scale.least) / (scale.greatest - scale.least);
        constexpr double too_dim = 0.75;  // of white
        constexpr double too_bright = 2;
        doubts.mask_off_scale = (reached > 0 && reached < too_dim) ||
                                (reached >= too_bright && state_->map.scale.empty());
    }

    const detail::Optics optics(whole, state_->image.x, radius);
    std::vector<float> radii = state_->samples.values;
    radii.erase(std::remove_if(radii.begin(), radii.end(), [](float v) { return std::isnan(v); }),
                radii.end());
    const bool by_radius = !whole.lens && whole.kind != MapKind::radius;
    if (radii.empty() || (by_radius && radius < 1)) return doubts;
    for (float& value : radii) value = std::abs(optics.radius_at(value));
    // Little is blurred if the 95th percentile is under half a pixel, or a tenth of the radius.
    const auto most = radii.begin() + static_cast<std::ptrdiff_t>(radii.size() * 19 / 20);
    std::nth_element(radii.begin(), most, radii.end());
    doubts.little_blur = *most < std::max(0.5, radius / 10);
    return doubts;
}

}  // namespace phasorblur
