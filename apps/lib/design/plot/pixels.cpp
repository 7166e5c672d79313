#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "design/plot/figure.hpp"

namespace phasorblur::plot {
namespace {

double distance_to_segment(Position position, Position from, Position to) {
    const Position along = {to.x - from.x, to.y - from.y};
    const Position offset = {position.x - from.x, position.y - from.y};
    const double square = std::max(along.x * along.x + along.y * along.y, 1e-12);
    const double fraction =
        std::clamp((offset.x * along.x + offset.y * along.y) / square, 0.0, 1.0);
    return std::hypot(offset.x - fraction * along.x, offset.y - fraction * along.y);
}

class Canvas {
public:
    Canvas(int width, int height)
        : width_(width),
          height_(height),
          pixels_(3 * index_of(0, height), 255),
          cover_(index_of(0, height)) {}

    void draw(const RoundPatch& patch) {
        const auto last = static_cast<double>(patch.colours.size() - 1);
        visit(patch.centre, patch.centre, patch.half_width,
              [&](std::size_t pixel, Position position) {
                  const double distance =
                      std::hypot(position.x - patch.centre.x, position.y - patch.centre.y);
                  const double stop = last * distance / (std::sqrt(2.0) * patch.half_width);
                  const double inner = std::min(std::floor(stop), last - 1);
                  blend(pixel, patch.colours[static_cast<std::size_t>(inner)], 1);
                  blend(pixel, patch.colours[static_cast<std::size_t>(inner) + 1], stop - inner);
              });
    }

    void draw(const Mosaic& mosaic) {
        const Position corner = mosaic.corner;
        visit(corner, {corner.x + mosaic.size, corner.y + mosaic.size}, 0,
              [&](std::size_t pixel, Position position) {
                  const auto cell = [&](double distance) {
                      return static_cast<std::size_t>(distance / mosaic.size * mosaic.side);
                  };
                  blend(pixel,
                        mosaic.colours[cell(position.y - corner.y) * mosaic.side +
                                       cell(position.x - corner.x)],
                        1);
              });
    }

    /// A pixel is covered as its nearest segment covers it, so that joints are no darker.
    void draw(const Stroke& stroke) {
        const double reach = stroke.width / 2 + 0.5;
        std::vector<std::size_t> touched;
        for (std::size_t i = 1; i < stroke.path.size(); ++i) {
            const Position from = stroke.path[i - 1];
            const Position to = stroke.path[i];
            visit(from, to, reach, [&](std::size_t pixel, Position position) {
                const double cover = std::min(1.0, reach - distance_to_segment(position, from, to));
                if (cover <= cover_[pixel]) return;
                cover_[pixel] = cover;
                touched.push_back(pixel);
            });
        }
        for (const std::size_t pixel : touched)
            blend(pixel, stroke.colour, std::exchange(cover_[pixel], 0));
    }

    std::vector<unsigned char> take_pixels() { return std::move(pixels_); }

private:
    [[nodiscard]] std::size_t index_of(int x, int y) const {
        return static_cast<std::size_t>(y) * width_ + x;
    }

    /// Calls `action` for each pixel whose centre is in the box of two corners, grown by `margin`.
    template <typename Action>
    void visit(Position a, Position b, double margin, Action action) {
        const auto first_from = [](double edge, int limit) {
            return static_cast<int>(std::clamp<double>(std::round(edge), 0, limit));
        };
        const int left = first_from(std::min(a.x, b.x) - margin, width_);
        const int right = first_from(std::max(a.x, b.x) + margin, width_);
        const int bottom = first_from(std::max(a.y, b.y) + margin, height_);
        for (int y = first_from(std::min(a.y, b.y) - margin, height_); y < bottom; ++y) {
            for (int x = left; x < right; ++x) action(index_of(x, y), Position{x + 0.5, y + 0.5});
        }
    }

    void blend(std::size_t pixel, Colour colour, double fraction) {
        for (std::size_t channel = 0; channel < colour.size(); ++channel) {
            unsigned char& code = pixels_[3 * pixel + channel];
            code =
                static_cast<unsigned char>(std::lround(code + fraction * (colour[channel] - code)));
        }
    }

    int width_;
    int height_;
    std::vector<unsigned char> pixels_;
    std::vector<double> cover_;  ///< 0 between strokes.
};

}  // namespace

std::vector<unsigned char> to_pixels(const Figure& figure) {
    Canvas canvas(figure.width, figure.height);
    figure.mosaic.side > 0 ? canvas.draw(figure.mosaic) : canvas.draw(figure.patch);
    for (const Stroke& stroke : figure.strokes) canvas.draw(stroke);
    for (const Label& label : figure.labels) {
        for (const Stroke& stroke : lettering(label)) canvas.draw(stroke);
    }
    return canvas.take_pixels();
}

}  // namespace phasorblur::plot
