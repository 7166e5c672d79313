// A drawing that can be saved as SVG or as pixels.
#pragma once

#include <array>
#include <string>
#include <vector>

namespace phasorblur::plot {

/// In pixels from the top left corner.
struct Position {
    double x = 0;
    double y = 0;
};

/// sRGB.
using Colour = std::array<unsigned char, 3>;

struct Stroke {
    std::vector<Position> path;
    Colour colour = {};
    double width = 1;
};

enum class Anchor { start, middle, end };

struct Label {
    Position baseline;
    std::string text;
    Anchor anchor = Anchor::start;
    double size = 13;
};

/// A square whose colour depends only on the distance from its centre.
struct RoundPatch {
    Position centre;
    double half_width = 0;
    std::vector<Colour> colours;  ///< At least two, evenly spaced from the centre to the corners.
};

/// A square of square cells.
struct Mosaic {
    Position corner;
    double size = 0;
    int side = 0;                 ///< In cells.
    std::vector<Colour> colours;  ///< Row by row.
};

inline constexpr Colour ink = {40, 40, 40};

/// On white: the patch or the mosaic, then the strokes in order, then the labels in ink.
struct Figure {
    int width = 0;
    int height = 0;
    RoundPatch patch;
    Mosaic mosaic;
    std::vector<Stroke> strokes;
    std::vector<Label> labels;
};

std::string to_svg(const Figure& figure);

/// Packed RGB rows.
std::vector<unsigned char> to_pixels(const Figure& figure);

/// A label as strokes, in a font of small letters, digits and a little punctuation.
std::vector<Stroke> lettering(const Label& label);

}  // namespace phasorblur::plot
