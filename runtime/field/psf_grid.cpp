#include "field/psf_grid.hpp"

#include <utility>
#include <vector>

#include "base/checks.hpp"
#include "field/passes.hpp"
#include "planner/planner.hpp"
#include "planner/shapes.hpp"

namespace phasorblur::detail {
namespace {

/// At the centres of equal cells.
Nodes centres_of(int cells, Index pixels) {
    const double step = static_cast<double>(pixels) / cells;
    return {step / 2 - 0.5, step, cells};
}

class PsfGrid final : public Field {
public:
    PsfGrid(Point grid, std::vector<Kernel> psfs) : grid_(grid), psfs_(std::move(psfs)) {}

    void check(const Layout& layout, const Options& /*options*/) const override {
        if (layout.height == unknown_height)
            refuse("a grid of point spread functions needs the image's height");
    }

    [[nodiscard]] Recipe choose_recipe(const Request& request) const override {
        Recipe recipe = recipe_of(grid_.y / 2 * grid_.x + grid_.x / 2, request);
        recipe.method = &node_method;
        recipe.method_for_tiles = nullptr;
        // Other nodes may blur, even if this one is a single tap.
        if (!recipe.blurs()) recipe.taps = TapGrid({1, 1});
        return recipe;
    }

    [[nodiscard]] StripPlan plan_strips(const Request& request, const Recipe& recipe,
                                        const Plane& plane, const Choices& choices,
                                        int threads) const override {
        const NodeGrid nodes{centres_of(grid_.x, plane.width.size),
                             centres_of(grid_.y, plane.height.size)};
        Vector<Recipe> recipes;
        recipes.reserve(psfs_.size());
        for (int node = 0; node < nodes.count(); ++node)
            recipes.push_back(recipe_of(node, request));
        // The nodes already cut the rows into pieces that fit the cache. More strips would only cut
        // their transforms short.
        Choices wide = choices;
        wide.strip_kib = most_strip_kib;
        // Each band brings every node of its rows back into the cache.
        constexpr int least_band_rows = 8;
        if (!choices.low_memory) wide.band_rows = std::max(choices.band_rows, least_band_rows);
        // Threads do cut the nodes, into pieces of about half a thread's width.
        Plane pieces = plane;
        if (threads > 1) pieces.strip_width = std::max(plane.strip_width / (2 * threads), 1);
        return {recipe, plane, wide, make_node_passes(nodes, recipes, pieces, wide)};
    }

private:
    [[nodiscard]] Recipe recipe_of(int node, const Request& request) const {
        const Shape& shape = *Shape::of(psfs_[node]);
        return shape.choose_recipe(shape, request);
    }

    Point grid_;
    std::vector<Kernel> psfs_;  // row by row
};

Picture cell_of(const Picture& mosaic, Point grid, Point cell) {
    Picture taps(mosaic.width / grid.x, mosaic.height / grid.y, mosaic.channels);
    for (int c = 0; c < taps.channels; ++c) {
        for (int y = 0; y < taps.height; ++y) {
            std::copy_n(&mosaic.at(cell.x * taps.width, cell.y * taps.height + y, c), taps.width,
                        &taps.at(0, y, c));
        }
    }
    return taps;
}

}  // namespace

Kernel cut_into_grid(const Kernel& mosaic, Point grid) {
    constexpr Error::Code code = Error::Code::invalid_kernel;
    check_range("the number of the grid's columns", grid.x, 1, max_psf_grid, code);
    check_range("the number of the grid's rows", grid.y, 1, max_psf_grid, code);
    const Picture& picture = Shape::of(mosaic)->picture;
    if (picture.width % grid.x != 0 || picture.height % grid.y != 0) {
        throw Error(code, "a grid of " + to_text(grid.x) + " columns and " + to_text(grid.y) +
                              " rows does not divide its picture, which is " +
                              to_text(picture.width) + " x " + to_text(picture.height) + " pixels");
    }
    if (grid.x * grid.y == 1) return mosaic;

    std::vector<Kernel> psfs;
    for (int node = 0; node < grid.x * grid.y; ++node) {
        const Point cell{node % grid.x, node / grid.x};
        try {
            psfs.push_back(kernel_of(Shape::with_taps(cell_of(picture, grid, cell))));
        } catch (const Error& error) {
            throw Error(code, "in column " + to_text(cell.x + 1) + " and row " +
                                  to_text(cell.y + 1) + " of the grid, counting from 1, " +
                                  error.what());
        }
    }
    return Field::give(mosaic, std::make_shared<const PsfGrid>(grid, std::move(psfs)));
}

}  // namespace phasorblur::detail

namespace phasorblur {

Kernel Kernel::psf_grid(const Layout& layout, ConstView mosaic, Point grid) {
    return detail::cut_into_grid(psf(layout, mosaic), grid);
}

}  // namespace phasorblur
