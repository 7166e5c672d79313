// Makes a profile of a table's rows.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "checks.hpp"
#include "phasorblur/design.hpp"
#include "table.hpp"

namespace phasorblur::design {
namespace {

using Rows = std::vector<Row>;

[[noreturn]] void refuse_table(const std::string& cause) {
    throw Error(Error::Code::invalid_kernel, cause);
}

bool by_radius(const Row& a, const Row& b) {
    return a.radius < b.radius;
}

/// Two values at one radius are a jump, but only rows that are in order say which way it goes.
void put_in_order(Rows& rows) {
    if (std::is_sorted(rows.rbegin(), rows.rend(), by_radius))
        std::reverse(rows.begin(), rows.end());
    if (std::is_sorted(rows.begin(), rows.end(), by_radius)) return;
    std::stable_sort(rows.begin(), rows.end(), by_radius);
    const auto clash = std::adjacent_find(rows.begin(), rows.end(), [](const Row& a, const Row& b) {
        return a.radius == b.radius && a.value != b.value;
    });
    if (clash == rows.end()) return;
    refuse_line(clash[1].line, "line " + std::to_string(clash->line) + " gives the radius " +
                                   exact_text(clash->radius) +
                                   " another value; for a jump, sort the rows");
}

/// Scales the values to a peak of 1, and ends the rows with just one 0.
void normalise(Rows& rows) {
    double peak = 0;
    for (const Row& row : rows) peak = std::abs(row.value) > std::abs(peak) ? row.value : peak;
    if (peak == 0) refuse_table("every value is 0");
    for (Row& row : rows) row.value /= peak;
    rows.push_back({rows.back().radius, 0, rows.back().line});
    while (rows[rows.size() - 2].value == 0) rows.pop_back();
}

/// Where the profile last falls through half height.
double half_height_radius(const Rows& rows) {
    const auto inner =
        std::find_if(rows.rbegin(), rows.rend(), [](const Row& row) { return row.value >= 0.5; });
    const Row& outer = inner[-1];
    return inner->radius +
           (outer.radius - inner->radius) * (inner->value - 0.5) / (inner->value - outer.value);
}

/// A jump is a run of rows that is steeper than a disc's edge. Small jumps may be noise and get no
/// transition, except for the one at the table's end.
std::vector<Interval> transitions_of(const Rows& rows, double width) {
    constexpr double least_jump = 0.1;
    const auto steepness = [&](std::size_t i) {
        const double rise = rows[i + 1].value - rows[i].value;
        return std::abs(rise) * width <= rows[i + 1].radius - rows[i].radius ? 0
               : rise > 0                                                    ? 1
                                                                             : -1;
    };
    std::vector<Interval> transitions;
    const std::size_t last = rows.size() - 1;
    for (std::size_t from = 0, to = 1; from < last; from = to++) {
        if (steepness(from) == 0) continue;
        while (to < last && steepness(to) == steepness(from)) ++to;
        if (std::abs(rows[to].value - rows[from].value) < least_jump && to < last) continue;
        const double middle = (rows[from].radius + rows[to].radius) / 2;
        const Interval transition = {std::max(0.0, rounded(middle - width / 2, 12)),
                                     rounded(middle + width / 2, 12)};
        if (!transitions.empty() && transition.low < transitions.back().high) {
            transitions.back().high = transition.high;
        } else {
            transitions.push_back(transition);
        }
    }
    return transitions;
}

double interpolate(const Rows& rows, double radius) {
    const auto outer = std::upper_bound(rows.begin(), rows.end(), Row{radius}, by_radius);
    if (outer == rows.begin()) return outer->value;
    if (outer == rows.end()) return 0;
    const Row& inner = outer[-1];
    return inner.value +
           (outer->value - inner.value) * (radius - inner.radius) / (outer->radius - inner.radius);
}

}  // namespace

Profile parse_profile(std::string_view table, double transition) {
    check_range("the transition", transition, min_transition, max_transition);
    Rows rows = read_table(table);
    for (const Row& row : rows) {
        if (row.radius < 0)
            refuse_line(
                row.line,
                "the radius is negative; give one side of the profile, from its centre out");
    }
    put_in_order(rows);
    if (rows.front().radius == rows.back().radius)
        refuse_table("a profile needs at least two radii");
    normalise(rows);

    // The same scale as a disc's, so that a table of a disc gives the same kernel.
    Profile profile;
    profile.edge = 1 + transition / 2;
    const double radius = half_height_radius(rows);
    if (!(rows.back().radius <= 15 * radius)) {
        refuse_line(rows.back().line,
                    "the profile reaches over 15 times as far as its half height, at the radius " +
                        rounded_text(radius) + "; end it sooner");
    }
    for (Row& row : rows) row.radius = row.radius / radius * profile.edge;
    profile.transitions = transitions_of(rows, transition);
    profile.support = rounded(rows.back().radius, 12);
    if (!profile.transitions.empty()) {
        profile.support = std::max(profile.support, profile.transitions.back().high);
    }
    profile.value = [rows = std::move(rows)](double x) { return interpolate(rows, x); };
    return profile;
}

}  // namespace phasorblur::design
