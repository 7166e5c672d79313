// Between the caller's interleaved samples and planes of floats.
#include <cfloat>

#include "generators/cpu/srgb.hpp"
#include "generators/half.hpp"

namespace phasorblur::generators {
namespace {

using Halide::Float;
using Halide::Type;
using Halide::UInt;

/// Looks at the bits, because fast math lets the compiler assume that every float is finite.
Expr is_finite_bits(const Expr& sample) {
    const Type bits = UInt(sample.type().bits());
    const Expr exponent = cast(bits, bits.bits() == 16 ? 0x7C00 : 0x7F800000);
    return (reinterpret(bits, sample) & exponent) != exponent;
}

Expr is_alpha(const Expr& last_is_alpha, int channels) {
    return last_is_alpha && c == channels - 1;
}

template <typename Buffer>
void interleaved(Buffer& pixels, int channels) {
    start_at_zero(pixels);
    pixels.dim(0).set_stride(channels).dim(2).set_stride(1).set_extent(channels);
}

/// On AArch64 a loop over several channels of floats is long enough at two vectors, and more would
/// only add code. With SSE, half floats take over twice as long that way.
int suited_to(const Halide::Target& target, Type sample, int channels, int vectors) {
    const bool is_aarch64 = target.arch == Halide::Target::ARM && target.bits == 64;
    return is_aarch64 && sample.is_float() && channels > 1 ? std::min(vectors, 2) : vectors;
}

/// `value`, which also prefetches this channel's chunk of the same pixels in another row.
Expr fetching_row(const Expr& row, const Expr& column, Type sample, int channels, Expr value,
                  int block, const schedules::Parameters& p) {
    constexpr int line = 64;
    const int chunk = block * sample.bytes();
    // Bytes are few enough for the processor's own prefetcher to keep up.
    if (p.prefetch_rows == 0 || sample.bytes() == 1) return value;
    for (int i = 0; i < chunk; i += line)
        value =
            schedules::prefetching(value, row, column * channels * sample.bytes() + c * chunk + i);
    return value;
}

}  // namespace

/// planes = samples · scale - offset, but NaN and infinite floats become `offset`. sRGB colour goes
/// to 1 at 255.
class Decode : public Scheduled<Decode> {
public:
    GeneratorParam<int> channels{"channels", 3};
    GeneratorParam<bool> srgb{"srgb", false};

    Input<Buffer<void, 3>> pixels{"pixels"};
    Input<float> scale{"scale"};
    Input<float> offset{"offset"};
    Input<int> flip{"flip"};  ///< Bits of a 16-bit integer to flip first, such as its sign.
    Input<bool> last_is_alpha{"last_is_alpha"};
    Input<const void*> upcoming{"upcoming"};  ///< A later row, to prefetch.
    Output<Planes> planes{"planes"};
    Output<int32_t> non_finite{"non_finite"};  ///< Not 0 if any sample was NaN or infinite.

    void generate() {
        const schedules::Parameters p = parameters();
        // The last block is shifted inwards, which is harmless as the input is another buffer.
        const int block = suited_to(get_target(), pixels.type(), channels, p.pixel_width) * p.lanes;
        const Expr width = planes.dim(0).extent();
        const RDom r({{0, block}, {0, channels}, {0, (width + block - 1) / block}}, "r");
        const auto column = [&](const Expr& i, const Expr& in) {
            return min(in * block, width - block) + i;
        };
        const Var b("b");
        Expr sample = pixels(column(x, b), 0, c);
        Expr finite = Halide::cast<bool>(true);
        if (sample.type() == Float(16) && get_target().arch == Halide::Target::WebAssembly) {
            // LLVM 21 never finishes compiling the other way.
            const Expr bits = cast<uint32_t>(reinterpret<uint16_t>(sample));
            finite = (bits & 0x7C00) != 0x7C00;
            sample = float_of_half(bits);
        } else if (const Type type = sample.type(); type.is_float()) {
            finite = is_finite_bits(sample);
            sample = reinterpret(type, select(finite, reinterpret(UInt(type.bits()), sample), 0));
        }
        if (sample.type() == UInt(16)) sample = sample ^ cast<uint16_t>(flip);
        Expr value = cast<float>(sample) * scale;
        if (sample.type().is_float()) value += select(finite, 0.0F, offset);
        if (sample.type().is_uint() && !srgb) value -= offset;
        if (srgb)
            value = select(is_alpha(last_is_alpha, channels), value,
                           srgb_to_light(cast<float>(sample), 255));
        Func light("light");
        light(x, c, b) = {
            fetching_row(upcoming, b * block + x, pixels.type(), channels, value, block, p),
            select(finite, 0, -1)};

        planes(x, y, c) = Halide::undef<float>();
        planes(column(r.x, r.z), 0, r.y) = light(r.x, r.y, r.z)[0];
        Func found("found");
        found(x) = 0;
        found(r.x) = found(r.x) | light(r.x, r.y, r.z)[1];
        const RDom lane(0, block, "lane");
        non_finite() = 0;
        non_finite() += found(lane);

        interleaved(pixels, channels);
        start_at_zero(planes);
        planes.dim(2).set_extent(channels);
        schedules::schedule_decoding({light, planes, found, non_finite, r.x, r.y, r.z, lane});
    }
};

/// samples = (planes + offset) · scale. Integers are clamped and rounded.
class Encode : public Scheduled<Encode> {
public:
    GeneratorParam<int> channels{"channels", 3};
    GeneratorParam<bool> srgb{"srgb", false};

    Input<Planes> planes{"planes"};
    Input<float> white{"white"};  ///< What integers are clamped to. With sRGB it is 1.
    Input<float> scale{"scale"};
    Input<float> offset{"offset"};  ///< Applies only to integers that are not sRGB.
    Input<int> shift{"shift"};      ///< 16-bit integers are shifted left by this, after rounding.
    Input<int> flip{"flip"};        ///< Their bits to flip after that.
    Input<bool> last_is_alpha{"last_is_alpha"};
    Input<const void*> upcoming{"upcoming"};  ///< A later row, to prefetch.
    Output<Buffer<void, 3>> pixels{"pixels"};

    void generate() {
        const Type type = pixels.type();
        const schedules::Parameters p = parameters();
        const int block = suited_to(get_target(), type, channels, p.encode_width) * p.lanes;
        // Halide interleaves only stores that have no other effect.
        Func light("light");
        light(x, y, c) = fetching_row(upcoming, x, type, channels, planes(x, y, c), block, p);
        if (type.is_float()) {
            // Ripple must not carry the largest finite samples over into infinity.
            const Expr largest = (type.bits() == 16 ? 65504.0F : FLT_MAX) / scale;
            const Expr value = cast(type, clamp(light(x, y, c), -largest, largest) * scale);
            const Type bits = UInt(type.bits());
            const Expr nan =
                select(light(x, y, c) == detail::not_a_number, bits.max() / 2, bits.min());
            pixels(x, y, c) = reinterpret(type, reinterpret(bits, value) | nan);
        } else {
            const Expr value = clamp(light(x, y, c) + (srgb ? Expr(0.0F) : offset), 0.0F, white);
            Expr code = value * scale + 0.5F;
            if (srgb)
                code = select(is_alpha(last_is_alpha, channels), code, light_to_srgb(value, 0.5F));
            // It is in range already. A plain cast is the fastest narrowing on AVX-512, and a
            // saturating one elsewhere.
            const Expr whole = cast<int32_t>(code);
            const Expr rounded = p.lanes == 16 ? cast(type, whole) : saturating_cast(type, whole);
            pixels(x, y, c) =
                type.bits() == 16 ? (rounded << cast(type, shift)) ^ cast(type, flip) : rounded;
        }

        interleaved(pixels, channels);
        start_at_zero(planes);
        schedules::schedule_encoding(pixels, light, block);
    }
};

/// How many of a run of floats are NaN or infinite.
class CountNonFinite : public Scheduled<CountNonFinite> {
public:
    Input<Buffer<void, 1>> samples{"samples"};
    Output<int32_t> count{"count"};

    void generate() {
        const int lanes = parameters().lanes;
        const Expr length = samples.dim(0).extent();
        const auto bad = [&](const Expr& i) { return cast<int32_t>(!is_finite_bits(samples(i))); };

        const RDom vector(0, length / lanes, "vector");
        Func partial("partial");
        partial(x) += bad(vector * lanes + x);

        const RDom lane(0, lanes, "lane");
        const RDom rest(length / lanes * lanes, length % lanes, "rest");
        count() += partial(lane);
        count() += bad(rest);

        start_at_zero(samples);
        schedules::schedule_count(partial, count);
    }
};

const Listing samples_listing("samples", [](Library& table, const schedules::Parameters& p) {
    table.set("prefetch_rows", p.prefetch_rows);
    const std::map<std::string, std::string> types = {{"u8", "uint8"},
                                                      {"u16", "uint16"},
                                                      {"f16", "float16"},
                                                      {"f32", "float32"},
                                                      {"srgb8", "uint8"}};
    for (const auto& [coding, type] : types) {
        for (int channels = 1; channels <= 4; ++channels) {
            const std::string index =
                "[coding::" + coding + "][" + std::to_string(channels - 1) + "]";
            const Library::Settings settings = {{"pixels.type", type},
                                                {"srgb", coding == "srgb8" ? "true" : "false"},
                                                {"channels", std::to_string(channels)}};
            table.add("decode" + index, "decode", settings);
            table.add("encode" + index, "encode", settings);
        }
    }
    table.add("count_non_finite_f16", "count_non_finite", {{"samples.type", "float16"}});
    table.add("count_non_finite_f32", "count_non_finite", {{"samples.type", "float32"}});
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::Decode, decode)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Encode, encode)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::CountNonFinite, count_non_finite)
