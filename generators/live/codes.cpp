// Between a row of the caller's integer samples and a row of codes.
//
// Each sample is taken as the low bits of a word that reaches to the next sample. So one plane of
// NV12, P010 or YUYV is a dense load and a mask, with no shuffles.
#include "generators/live/codes.hpp"

namespace phasorblur::generators {
namespace {

using CodeRow = Halide::Buffer<int16_t, 1>;

/// The parameters of coding_field, as 16-bit values.
struct SampleCoding {
    explicit SampleCoding(const Func& fields)
        : shift(bit_count(fields(detail::coding_field::shift))),
          largest(as_code(fields(detail::coding_field::largest))),
          scaling(bit_count(fields(detail::coding_field::scaling))),
          zero(as_code(fields(detail::coding_field::zero))) {}

    static Expr bit_count(const Expr& field) { return Halide::cast<uint16_t>(field) & 15; }

    Expr shift, largest, scaling, zero;
};

constexpr int byte_scaling = detail::code_bits - 8;

Expr rounded_to_byte(const Expr& code) {
    return (code + (1 << byte_scaling) / 2) >> byte_scaling;
}

Expr byte_of(const Expr& code) {
    return Halide::saturating_cast<uint8_t>(rounded_to_byte(code));
}

template <typename Buffer>
void triples(Buffer& bytes) {
    start_at_zero(bytes);
    bytes.dim(0).set_stride(3).dim(1).set_stride(1).set_extent(3);
}

}  // namespace

class Unpack : public Scheduled<Unpack> {
public:
    Input<Buffer<void, 1>> words{"words"};
    Input<List> coding{"coding"};
    Output<CodeRow> codes{"codes"};

    void generate() {
        const SampleCoding field(coding);
        const Expr low = cast<uint16_t>(words(x));
        // A word of one byte is a whole sample.
        const Expr scaled = words.type().bits() == 8
                                ? as_code(low) << byte_scaling
                                : (as_code(low >> field.shift) & field.largest) << field.scaling;
        codes(x) = scaled - field.zero;

        start_at_zero(words);
        start_at_zero(coding);
        start_at_zero(codes);
        schedules::schedule_packing(codes, parameters());
    }
};

/// Rounds and clamps. The `kept_bits` of each word belong to other planes, and stay as they were.
class Pack : public Scheduled<Pack> {
public:
    Input<CodeRow> codes{"codes"};
    Input<List> coding{"coding"};
    Input<int> kept_bits{"kept_bits"};
    Input<Buffer<void, 1>> before{"before"};
    Output<Buffer<void, 1>> words{"words"};

    void generate() {
        const Halide::Type word = before.type();
        const SampleCoding field(coding);
        const Expr half = (as_code(1) << field.scaling) / 2;
        const Expr sample = cast<uint16_t>(
            clamp((codes(x) + (field.zero + half)) >> field.scaling, as_code(0), field.largest));
        const Expr kept = select(kept_bits == 0, cast(word, 0), before(x) & cast(word, kept_bits));
        words(x) = word.bits() == 8 ? byte_of(codes(x) + field.zero)
                                    : cast(word, sample << field.shift) | kept;

        start_at_zero(codes);
        start_at_zero(coding);
        start_at_zero(before);
        start_at_zero(words);
        schedules::schedule_packing(words, parameters());
        if (word.bits() == 16) words.specialize(kept_bits == 0);
    }
};

/// There is no three-byte word, so 24-bit RGB has its own pipelines.
class UnpackTriples : public Scheduled<UnpackTriples> {
public:
    Input<Buffer<uint8_t, 2>> bytes{"bytes"};
    Output<Codes> codes{"codes"};

    void generate() {
        codes(x, c) = as_code(bytes(x, c)) << byte_scaling;

        triples(bytes);
        start_at_zero(codes);
        codes.dim(1).set_extent(3);
        schedules::schedule_packing(codes, parameters());
    }
};

class PackTriples : public Scheduled<PackTriples> {
public:
    Input<Codes> codes{"codes"};
    Output<Buffer<uint8_t, 2>> bytes{"bytes"};

    void generate() {
        bytes(x, c) = byte_of(codes(x, c));

        start_at_zero(codes);
        triples(bytes);
        schedules::schedule_packing(bytes, parameters());
    }
};

/// Pixels of four bytes are split in one pass. With three channels, the last byte is padding.
class UnpackQuads : public Scheduled<UnpackQuads> {
public:
    GeneratorParam<int> channels{"channels", 4};

    Input<Buffer<uint32_t, 1>> words{"words"};
    Output<Codes> codes{"codes"};

    void generate() {
        const Expr low = Halide::saturating_cast<uint16_t>(cast<int32_t>(words(x) & 0xFFFF));
        const Expr high = Halide::saturating_cast<uint16_t>(cast<int32_t>(words(x) >> 16));
        codes(x, c) = as_code(mux(c, {low & 255, low >> 8, high & 255, high >> 8})) << byte_scaling;

        start_at_zero(words);
        start_at_zero(codes);
        codes.dim(1).set_extent(channels.value());
        schedules::schedule_packing(codes, parameters());
    }
};

class PackQuads : public Scheduled<PackQuads> {
public:
    GeneratorParam<int> channels{"channels", 4};

    Input<Codes> codes{"codes"};
    Input<Buffer<uint32_t, 1>> before{"before"};
    Output<Buffer<uint32_t, 1>> words{"words"};

    void generate() {
        const auto byte = [&](int channel) {
            return cast<uint16_t>(clamp(rounded_to_byte(codes(x, channel)), 0, 255));
        };
        const Expr low = cast<uint32_t>(byte(0) | byte(1) << 8);
        const Expr high = cast<uint32_t>(channels == 4 ? byte(2) | byte(3) << 8 : byte(2));
        words(x) = low | high << 16 | (channels == 4 ? cast<uint32_t>(0) : before(x) >> 24 << 24);

        start_at_zero(codes);
        start_at_zero(before);
        start_at_zero(words);
        schedules::schedule_packing(words, parameters());
    }
};

const Listing codes_listing("live", [](Library& table, const schedules::Parameters& /*p*/) {
    for (int i = 0; i < 3; ++i) {
        const std::string index = "[" + std::to_string(i) + "]";
        const std::string word = "uint" + std::to_string(8 << i);
        table.add("live.unpack" + index, "unpack", {{"words.type", word}});
        table.add("live.pack" + index, "pack", {{"before.type", word}, {"words.type", word}});
    }
    for (const std::string name : {"unpack_triples", "pack_triples"})
        table.add("live." + name, name);
    for (const std::string name : {"unpack_quads", "pack_quads"}) {
        table.add("live." + name + "[0]", name, {{"channels", "3"}});
        table.add("live." + name + "[1]", name, {{"channels", "4"}});
    }
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::Unpack, unpack)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Pack, pack)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::UnpackTriples, unpack_triples)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::PackTriples, pack_triples)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::UnpackQuads, unpack_quads)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::PackQuads, pack_quads)
