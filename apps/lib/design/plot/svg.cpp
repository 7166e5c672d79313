#include <array>
#include <cmath>
#include <cstdio>
#include <string>

#include "design/plot/figure.hpp"
#include "design/text.hpp"

namespace phasorblur::plot {
namespace {

std::string number(double value) {
    return design::rounded_text(std::round(value * 10) / 10, 6);
}

std::string attribute(const std::string& name, const std::string& value) {
    return ' ' + name + "=\"" + value + '"';
}

std::string hexadecimal(Colour colour) {
    std::array<char, 8> text{};
    std::snprintf(text.data(), text.size(), "#%02x%02x%02x", colour[0], colour[1], colour[2]);
    return text.data();
}

/// Any bytes as the text of an element.
std::string escaped(const std::string& text) {
    std::string result;
    for (const char c : design::decode_text("\xEF\xBB\xBF" + text)) {
        if (c == '<') {
            result += "&lt;";
        } else if (c == '>') {
            result += "&gt;";
        } else if (c == '&') {
            result += "&amp;";
        } else {
            result += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
        }
    }
    // XML has no way to write U+FFFE and U+FFFF, so they become U+FFFD.
    for (auto at = result.find("\xEF\xBF"); at != std::string::npos;
         at = result.find("\xEF\xBF", at + 1)) {
        if (static_cast<unsigned char>(result[at + 2]) > 0xBD) result[at + 2] = '\xBD';
    }
    return result;
}

std::string element(const RoundPatch& patch) {
    std::string svg = "<radialGradient id=\"patch\" r=\"0.70711\">\n";
    const std::size_t last = patch.colours.size() - 1;
    for (std::size_t i = 0; i <= last; ++i) {
        const Colour& colour = patch.colours[i];
        if (i > 0 && i < last && colour == patch.colours[i - 1] && colour == patch.colours[i + 1])
            continue;
        const double offset = static_cast<double>(i) / static_cast<double>(last);
        svg += "<stop" + attribute("offset", design::rounded_text(offset)) +
               attribute("stop-color", hexadecimal(colour)) + "/>\n";
    }
    const std::string side = number(2 * patch.half_width);
    return svg + "</radialGradient>\n<rect" +
           attribute("x", number(patch.centre.x - patch.half_width)) +
           attribute("y", number(patch.centre.y - patch.half_width)) + attribute("width", side) +
           attribute("height", side) + " fill=\"url(#patch)\"/>\n";
}

/// Each run of one colour is a rectangle.
std::string element(const Mosaic& mosaic) {
    const std::string cells = std::to_string(mosaic.side);
    std::string svg =
        "<svg" + attribute("x", number(mosaic.corner.x)) + attribute("y", number(mosaic.corner.y)) +
        attribute("width", number(mosaic.size)) + attribute("height", number(mosaic.size)) +
        attribute("viewBox", "0 0 " + cells + ' ' + cells) + " shape-rendering=\"crispEdges\">\n";
    for (int y = 0; y < mosaic.side; ++y) {
        const Colour* row = &mosaic.colours[static_cast<std::size_t>(y) * mosaic.side];
        for (int x = 0, end = 0; x < mosaic.side; x = end) {
            while (end < mosaic.side && row[end] == row[x]) ++end;
            svg += "<rect" + attribute("x", number(x)) + attribute("y", number(y)) +
                   attribute("width", number(end - x)) + " height=\"1\"" +
                   attribute("fill", hexadecimal(row[x])) + "/>\n";
        }
    }
    return svg + "</svg>\n";
}

std::string element(const Stroke& stroke) {
    std::string points;
    for (const Position& position : stroke.path) {
        points += (points.empty() ? "" : " ") + number(position.x) + ',' + number(position.y);
    }
    return "<polyline fill=\"none\"" + attribute("stroke", hexadecimal(stroke.colour)) +
           attribute("stroke-width", number(stroke.width)) + attribute("points", points) + "/>\n";
}

std::string element(const Label& label) {
    constexpr std::array<const char*, 3> anchors = {"start", "middle", "end"};
    return "<text" + attribute("x", number(label.baseline.x)) +
           attribute("y", number(label.baseline.y)) + attribute("font-size", number(label.size)) +
           attribute("text-anchor", anchors[static_cast<std::size_t>(label.anchor)]) + '>' +
           escaped(label.text) + "</text>\n";
}

}  // namespace

std::string to_svg(const Figure& figure) {
    const std::string width = std::to_string(figure.width);
    const std::string height = std::to_string(figure.height);
    const std::string size = attribute("width", width) + attribute("height", height);
    std::string svg = "<svg xmlns=\"http://www.w3.org/2000/svg\"" + size +
                      attribute("viewBox", "0 0 " + width + ' ' + height) +
                      attribute("fill", hexadecimal(ink)) +
                      " font-family=\"sans-serif\" stroke-linejoin=\"round\">\n<rect" + size +
                      " fill=\"#fff\"/>\n" +
                      (figure.mosaic.side > 0 ? element(figure.mosaic) : element(figure.patch));
    for (const Stroke& stroke : figure.strokes) svg += element(stroke);
    for (const Label& label : figure.labels) svg += element(label);
    return svg + "</svg>\n";
}

}  // namespace phasorblur::plot
