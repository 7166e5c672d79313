#include "plot.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace phasorblur::bench {
namespace {

/// Maps values to pixels, from one power of two to another.
struct Axis {
    Axis(double least, double most, double from_pixel, double to_pixel)
        : first(static_cast<int>(std::floor(std::log2(least)))),
          last(std::max(first + 1, static_cast<int>(std::ceil(std::log2(most))))),
          from(from_pixel),
          to(to_pixel) {}

    double operator()(double value) const {
        return from + (to - from) * (std::log2(value) - first) / (last - first);
    }

    int first;
    int last;
    double from;
    double to;
};

}  // namespace

std::string plot(const std::vector<double>& radii, const std::vector<Series>& series) {
    std::vector<double> times;
    for (const Series& s : series)
        times.insert(times.end(), s.nanoseconds.begin(), s.nanoseconds.end());
    const Axis x(*std::min_element(radii.begin(), radii.end()),
                 *std::max_element(radii.begin(), radii.end()), 60, 560);
    const Axis y(*std::min_element(times.begin(), times.end()),
                 *std::max_element(times.begin(), times.end()), 370, 40);

    std::ostringstream svg;
    svg.precision(4);
    const auto text = [&](double left, double top, const char* anchor, const auto& words,
                          const char* colour = "#333") {
        svg << "<text x='" << left << "' y='" << top << "' text-anchor='" << anchor << "' fill='"
            << colour << "'>" << words << "</text>\n";
    };
    const auto rule = [&](double x0, double y0, double x1, double y1) {
        svg << "<path d='M" << x0 << ' ' << y0 << 'L' << x1 << ' ' << y1 << "' stroke='#ddd'/>\n";
    };
    svg << "<svg xmlns='http://www.w3.org/2000/svg' width='720' height='420' "
           "font-family='sans-serif' font-size='13'>\n"
        << "<rect width='720' height='420' fill='white'/>\n";
    text(x.from, 24, "start", "Nanoseconds a sample: one float plane, one thread");
    text((x.from + x.to) / 2, 410, "middle", "Radius in pixels");
    for (int power = x.first; power <= x.last; ++power) {
        const double value = std::exp2(power);
        rule(x(value), y.from, x(value), y.to);
        text(x(value), y.from + 18, "middle", value);
    }
    for (int power = y.first; power <= y.last; ++power) {
        const double value = std::exp2(power);
        rule(x.from, y(value), x.to, y(value));
        text(x.from - 8, y(value) + 4, "end", value);
    }
    for (const Series& s : series) {
        svg << "<polyline fill='none' stroke-width='2.5' stroke='" << s.colour << "' points='";
        for (std::size_t i = 0; i < radii.size(); ++i)
            svg << x(radii[i]) << ',' << y(s.nanoseconds[i]) << ' ';
        svg << "'/>\n";
        text(x(radii.back()) + 8, y(s.nanoseconds.back()) + 4, "start", s.name, s.colour);
    }
    svg << "</svg>\n";
    return svg.str();
}

}  // namespace phasorblur::bench
