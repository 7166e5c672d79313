#include <algorithm>
#include <cmath>
#include <vector>

#include "design/plot/axes.hpp"
#include "design/plot/kernel_plot.hpp"
#include "design/text.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur::plot {
namespace {

/// The picture of a white point, over its peak, on a square with a margin.
class Response {
public:
    Response(const Kernel& kernel, double radius) {
        Options options{radius, 1, Border::zero};
        const Point halo = Plan(kernel, {4 * max_psf_size, 4 * max_psf_size, 3}, options).halo();
        half = std::max(halo.x, halo.y) * 9 / 8 + 1;
        const int side = 2 * half + 1;
        if (side > 3 * max_psf_size)
            throw Error(Error::Code::invalid_argument, "the radius is too large to plot");
        light_.resize(std::size_t{3} * side * side);
        std::fill_n(&light_[light_.size() / 2 - 1], 3, 1.0F);
        const View view = View::interleaved(light_.data(), side, side, 3, Sample::f32);
        Plan(kernel, {side, side, 3}, options).run(view, view);
        const float peak = *std::max_element(light_.begin(), light_.end());
        for (float& value : light_) value /= peak;
    }

    [[nodiscard]] double at(int x, int y, int channel) const {
        return light_[3 * ((y + half) * (std::size_t{2} * half + 1) + x + half) + channel];
    }

    int half = 0;

private:
    std::vector<float> light_;
};

Mosaic mosaic_of(const Response& response, Position corner, double size) {
    constexpr int most_cells = 185;
    const int side = 2 * response.half + 1;
    Mosaic mosaic{corner, size, std::min(side, most_cells), {}};
    const auto first = [&](int cell) { return cell * side / mosaic.side - response.half; };
    for (int i = 0; i < mosaic.side * mosaic.side; ++i) {
        const Point cell{i % mosaic.side, i / mosaic.side};
        Colour& colour = mosaic.colours.emplace_back();
        for (int channel = 0; channel < 3; ++channel) {
            double sum = 0;
            int count = 0;
            for (int y = first(cell.y); y < first(cell.y + 1); ++y) {
                for (int x = first(cell.x); x < first(cell.x + 1); ++x, ++count)
                    sum += response.at(x, y, channel);
            }
            colour[channel] = shade(sum / count)[channel];
        }
    }
    return mosaic;
}

}  // namespace

Figure plot_taps(const Kernel& kernel, double radius) {
    const Response response(kernel, radius);
    Figure figure;
    figure.width = 920;
    figure.height = 480;
    const bool psf = kernel.kind() == Kernel::Kind::psf;
    figure.labels.push_back(
        {{20, 28},
         psf ? "point spread function" : "aperture at radius " + design::rounded_text(radius),
         Anchor::start,
         17});
    for (const bool down : {false, true}) {
        Curve curve;
        for (int i = -response.half; i <= response.half; ++i)
            curve.push_back({1.0 * i, response.at(down ? 0 : i, down ? i : 0, 1)});
        const Axes axes = {{70, down ? 274.0 : 64},
                           {440, 160},
                           curve.back().x,
                           span_of({curve, {{0, 1}}}),
                           curve.front().x};
        draw_axes(figure, axes, down ? "middle column, downwards" : "middle row");
        draw_curve(figure, axes, curve, kernel_blue, 1.5);
    }
    figure.labels.push_back({{290, 468}, "pixels from the centre", Anchor::middle});
    figure.mosaic = mosaic_of(response, {530, 64}, 370);
    figure.labels.push_back({{530, 56}, psf ? "kernel, with negative values in red" : "kernel"});
    return figure;
}

}  // namespace phasorblur::plot
