// Between planes of stored values, from 0 to 1, and planes of light, on a device. The format is an
// argument, as a branch that all threads take together costs nothing.
#include "generators/light.hpp"

#include <cfloat>

#include "generators/gpu/stage.hpp"

namespace phasorblur::generators {

class DeviceLight : public DeviceStage<DeviceLight> {
public:
    GeneratorParam<bool> undo{"undo", false};

    Input<int> colours{"colours"};
    Input<int> straight{"straight"};
    Input<int> curved{"curved"};
    Input<int> mixes{"mixes"};  ///< Whether the matrix applies.
    Input<float> white{"white"};
    Input<float> highlights{"highlights"};
    Input<int> first_row{"first_row"};  ///< In the output, which may be a ring.
    Input<Buffer<float, 1>> curve{"curve"};
    Input<Buffer<float, 2>> matrix{"matrix"};  ///< (input, output), for three channels.
    Input<Planes> input{"input"};
    Output<Planes> output{"output"};

    void generate() {
        const Expr channels = input.dim(2).extent();
        Pixel pixel;
        for (int i = 0; i < 4; ++i) pixel[i] = input(x, y, min(i, channels - 1));
        if (undo) {
            for (Expr& light : pixel)
                light = clamp(light, -FLT_MAX * white, FLT_MAX * white) / white;
        }
        pixel = undo ? mixed(through(weighed(pixel))) : weighed(through(mixed(pixel)));
        Func value("value");
        value(x, y, c) =
            mux(c, {pixel[0], pixel[1], pixel[2], pixel[3]}) * (undo ? Expr(1.0F) : white);

        start_at_zero(curve);
        start_at_zero(matrix);
        start_at_zero(input);
        write(
            output, {input.dim(0).extent(), input.dim(1).extent(), channels},
            [&](const Expr& row) { return (first_row + row) % output.dim(1).extent(); }, 0, value);
    }

private:
    /// Entries past the last channel repeat it.
    using Pixel = std::array<Expr, 4>;

    [[nodiscard]] Pixel mixed(const Pixel& pixel) const {
        Pixel result = pixel;
        for (int i = 0; i < 3; ++i) {
            const Expr sum =
                matrix(0, i) * pixel[0] + matrix(1, i) * pixel[1] + matrix(2, i) * pixel[2];
            result[i] = select(mixes != 0, sum, pixel[i]);
        }
        return result;
    }

    [[nodiscard]] Pixel through(Pixel pixel) const {
        Func table("table");  // It has one entry if it is not used.
        table(x) = curve(min(x, curve.dim(0).max()));
        const auto look_up = [&](const Expr& value) { return through_curve(value, table); };
        for (int i = 0; i < 4; ++i)
            pixel[i] = select(curved != 0 && i < colours, extended(pixel[i], look_up), pixel[i]);
        return pixel;
    }

    [[nodiscard]] Pixel weighed(Pixel pixel) const {
        Expr brightest = pixel[0];
        for (int i = 1; i < 4; ++i)
            brightest = max(brightest, select(i < colours, pixel[i], pixel[0]));
        const Expr alpha = select(colours < input.dim(2).extent(), pixel[3], 1.0F);
        const Expr weight = colour_weight(brightest, alpha, straight != 0, highlights, undo);
        for (int i = 0; i < 4; ++i)
            pixel[i] *= select(i < colours && (straight != 0 || highlights > 0), weight, 1.0F);
        return pixel;
    }
};

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::DeviceLight, device_light)
