// Between packed pixels and planes of light, on a device. Pixels travel as 32-bit words, the one
// type that every API can store, and the format is an argument, as a branch that all threads take
// together costs nothing.
#include <cfloat>

#include "generators/half.hpp"
#include "generators/light.hpp"
#include "schedules/gpu.hpp"

namespace phasorblur::generators {

/// The arguments that describe a format, in both directions.
template <typename Derived>
class Converter : public Halide::Generator<Derived> {
public:
    template <typename T>
    using Input = Halide::GeneratorInput<T>;
    Input<int> log_bytes{"log_bytes"};
    Input<int> floating{"floating"};
    Input<int> channels{"channels"};
    Input<int> colours{"colours"};
    Input<int> straight{"straight"};
    Input<int> curved{"curved"};
    Input<float> white{"white"};
    Input<float> highlights{"highlights"};
    Input<int> width{"width"};  ///< Of the packed pixels.
    Input<Halide::Buffer<float, 1>> curve{"curve"};

protected:
    [[nodiscard]] Expr full_scale() const { return select(log_bytes == 0, 255.0F, 65535.0F); }
    [[nodiscard]] Expr curve_for(const Expr& channel, const Expr& value) const {
        return select(curved != 0 && channel < colours, through_curve(value, curve), value);
    }

    /// A channel of a pixel, weighed or unweighed. at(channel) is relative to white.
    template <typename At>
    Expr weighed(At at, const Expr& channel, bool undo) const {
        const auto colour = [&](int i) { return at(min(i, colours - 1)); };
        const Expr alpha = select(colours < channels, at(channels - 1), 1.0F);
        const Expr weight = colour_weight(max(colour(0), colour(1), colour(2), colour(3)), alpha,
                                          straight != 0, highlights, undo);
        return select(channel < colours && (straight != 0 || highlights > 0), weight, 1.0F);
    }
};

/// Also applies the border: planes(x, y) is the pixel at (columns(x), rows(y)), or 0 if either is
/// -1.
class DeviceDecode : public Converter<DeviceDecode> {
public:
    Input<List> columns{"columns"};
    Input<List> rows{"rows"};
    Input<Buffer<uint32_t, 1>> words{"words"};
    Output<Planes> planes{"planes"};

    void generate() {
        const auto value = [&](const Expr& channel) {
            const Expr sample = (max(rows(y), 0) * width + max(columns(x), 0)) * channels + channel;
            const Expr byte = cast<uint32_t>(sample) << cast<uint32_t>(log_bytes);
            const Expr whole = words(clamp(cast<int>(byte >> 2), 0, words.dim(0).max()));
            const Expr bits =
                (whole >> ((byte & 3) * 8)) & select(log_bytes == 0, word(0xFF), word(0xFFFF));
            const Expr single =
                reinterpret<float>(select((whole & 0x7F800000) != 0x7F800000, whole, word(0)));
            return select(floating == 0, curve_for(channel, cast<float>(bits) / full_scale()),
                          log_bytes == 1, float_of_half(bits), single);
        };
        planes(x, y, c) = select(columns(x) < 0 || rows(y) < 0, 0.0F,
                                 value(c) * (white * weighed(value, c, false)));

        start_at_zero(words);
        start_at_zero(planes);
        schedules::gpu::schedule_pointwise(planes);
        schedules::gpu::mend(get_pipeline());
    }
};

class DeviceEncode : public Converter<DeviceEncode> {
public:
    Input<Planes> planes{"planes"};
    Output<Buffer<uint32_t, 1>> words{"words"};

    void generate() {
        const RDom part(0, 4 >> clamp(log_bytes, 0, 2), "part");
        const Expr sample = x * (4 >> clamp(log_bytes, 0, 2)) + part;
        const Expr pixel = sample / channels;
        const Expr channel = sample % channels;
        const auto light = [&](const Expr& i) {
            const Expr held = planes(clamp(pixel % width, 0, planes.dim(0).max()),
                                     clamp(pixel / width, 0, planes.dim(1).max()),
                                     clamp(i, 0, planes.dim(2).max()));
            return clamp(held, -FLT_MAX * white, FLT_MAX * white) / white;
        };
        const Expr value = light(channel) * weighed(light, channel, true);
        const Expr code =
            cast<uint32_t>(clamp(curve_for(channel, value), 0.0F, 1.0F) * full_scale() + 0.5F);
        const Expr bits = select(floating == 0, code, log_bytes == 1, half_of_float(value),
                                 reinterpret<uint32_t>(value));

        Func packed("packed");
        packed(x) = word(0);
        packed(x) = packed(x) | bits << cast<uint32_t>(part * 8 << log_bytes);
        words(x) = packed(x);

        start_at_zero(planes);
        start_at_zero(words);
        schedules::gpu::schedule_pointwise(words);
        schedules::gpu::mend(get_pipeline());
    }
};

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::DeviceDecode, device_decode)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::DeviceEncode, device_encode)
