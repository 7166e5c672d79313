// A small stroke font, so that plots in pixels need no font files.
#include <algorithm>
#include <cstddef>
#include <map>
#include <string_view>
#include <utility>
#include <vector>

#include "design/plot/figure.hpp"

namespace phasorblur::plot {
namespace {

constexpr int baseline = 3;
constexpr double units_per_size = 13;
constexpr double gap = 2.4;

/// Strokes between spaces. Each is a list of points, whose corners are rounded off, and each point
/// is two hexadecimal digits: x, and y upwards. Small letters span y from 3 to 9, and digits 3 to
/// c.
std::string_view glyph_of(char character) {
    static const std::map<char, std::string_view> glyphs = {
        {'a', "19595653 5606035355"},
        {'b', "0c03 071959531305"},
        {'c', "584909034354"},
        {'d', "5c53 574909034355"},
        {'e', "0656 5659090353"},
        {'f', "4c1c1913 0949"},
        {'g', "59525010 574909034355"},
        {'h', "0c03 0719595653"},
        {'i', "0309 0b0c"},
        {'j', "29222000 2b2c"},
        {'k', "0c03 4905 2753"},
        {'l', "0c03"},
        {'m', "0903 0719494643 4759898683"},
        {'n', "0903 0719595653"},
        {'o', "060959530306"},
        {'p', "0900 071959531305"},
        {'q', "5950 574909034355"},
        {'r', "0903 071939"},
        {'s', "590906565303"},
        {'t', "1b161343 0949"},
        {'u', "0906034355 5953"},
        {'v', "0933 3369"},
        {'w', "0923 2349 4963 6389"},
        {'x', "0953 0359"},
        {'y', "0933 69332010"},
        {'z', "0959 5903 0353"},
        {'0', "070c5c530307"},
        {'1', "1a3c 3c33 1353"},
        {'2', "0a1c5c580503 0353"},
        {'3', "0b1c5c5828 2858531304"},
        {'4', "434c 4c05 0555"},
        {'5', "5c0c 0c08 081959531304"},
        {'6', "4c0c0353580806"},
        {'7', "0c5c 5c23"},
        {'8', "28080c5c5828 280803535828"},
        {'9', "13535c0c075759"},
        {'.', "0304"},
        {',', "141301"},
        {'-', "0747"},
        {'+', "0767 343a"},
        {':', "0304 0809"},
        {'_', "0262"},
        {'/', "024c"},
        {'(', "3d090531"},
        {')', "0d393501"},
        {' ', ""},
    };
    const char small =
        character >= 'A' && character <= 'Z' ? static_cast<char>(character - 'A' + 'a') : character;
    const auto found = glyphs.find(small);
    return found == glyphs.end() ? "0353 535c 5c0c 0c03" : found->second;
}

/// Chaikin's corner cutting, which tends to a quadratic spline and keeps the ends.
std::vector<Position> rounded(std::vector<Position> path) {
    for (int round = 0; round < 2; ++round) {
        std::vector<Position> finer = {path.front()};
        for (std::size_t i = 1; i < path.size(); ++i) {
            for (const double fraction : {0.25, 0.75}) {
                finer.push_back({path[i - 1].x + fraction * (path[i].x - path[i - 1].x),
                                 path[i - 1].y + fraction * (path[i].y - path[i - 1].y)});
            }
        }
        finer.push_back(path.back());
        path = std::move(finer);
    }
    return path;
}

/// Adds a glyph whose left edge is at `left`, in the font's units, and returns its width.
double add_glyph(std::vector<Stroke>& strokes, std::string_view glyph, double left) {
    const auto digit = [](char c) {
        return static_cast<double>(c <= '9' ? c - '0' : c - 'a' + 10);
    };
    double width = glyph.empty() ? 2 : 0;
    while (!glyph.empty()) {
        const std::size_t end = std::min(glyph.find(' '), glyph.size());
        std::vector<Position> path;
        for (std::size_t i = 0; i < end; i += 2) {
            path.push_back({left + digit(glyph[i]), baseline - digit(glyph[i + 1])});
            width = std::max(width, digit(glyph[i]));
        }
        strokes.push_back({rounded(path), ink});
        glyph.remove_prefix(std::min(end + 1, glyph.size()));
    }
    return width;
}

}  // namespace

std::vector<Stroke> lettering(const Label& label) {
    std::vector<Stroke> strokes;
    double width = -gap;
    for (const char character : label.text) {
        if ((character & 0xC0) == 0x80) continue;  // One box will do for a character of UTF-8.
        width += gap + add_glyph(strokes, glyph_of(character), width + gap);
    }
    const double shift = width * static_cast<int>(label.anchor) / 2;
    const double scale = label.size / units_per_size;
    for (Stroke& stroke : strokes) {
        stroke.width = 1.15 * scale;
        for (Position& position : stroke.path) {
            position = {label.baseline.x + (position.x - shift) * scale,
                        label.baseline.y + (position.y - 0.5) * scale};
        }
    }
    return strokes;
}

}  // namespace phasorblur::plot
