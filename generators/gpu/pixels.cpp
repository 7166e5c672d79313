// Between pitched samples and planes of floats, on a device. Samples travel in 32-bit words, the
// one type that every API can store.
//
// Sample k of the cell (i, j) is at first + j · pitch + i · step + k, counted in samples. A cell is
// 2^cell_x by 2^cell_y pixels. Its `channels` samples belong to the planes from `first_channel` on.
#include "generators/gpu/stage.hpp"
#include "generators/half.hpp"

namespace phasorblur::generators {
namespace {

using Words = Halide::Buffer<uint32_t, 1>;

template <typename Base>
class Pitched : public Base {
public:
    template <typename T>
    using Input = Halide::GeneratorInput<T>;
    Input<int> first{"first"};
    Input<int> pitch{"pitch"};
    Input<int> step{"step"};
    Input<int> cell_x{"cell_x"};
    Input<int> cell_y{"cell_y"};
    Input<int> log_bytes{"log_bytes"};
    Input<int> floating{"floating"};
    Input<float> scale{"scale"};  ///< An integer's result is its input · scale + bias.
    Input<float> bias{"bias"};
    Input<int> first_channel{"first_channel"};
    Input<int> channels{"channels"};

protected:
    [[nodiscard]] Expr log_per_word() const { return as_word(2 - log_bytes); }
    [[nodiscard]] Expr word_of(const Expr& sample) const { return sample >> log_per_word(); }
    [[nodiscard]] Expr bit_of(const Expr& sample) const {
        return (as_word(sample) << as_word(log_bytes + 3)) & 31;
    }
    [[nodiscard]] Expr mask() const {
        return select(log_bytes == 0, word(0xFF), log_bytes == 1, word(0xFFFF), word(~0U));
    }
    static Expr as_word(const Expr& value) { return cast<uint32_t>(value); }
};

}  // namespace

/// Also applies the border across. Column `least` is the first in memory.
class DeviceUnpack : public Pitched<Bordered<DeviceUnpack>> {
public:
    Input<Words> words{"words"};
    Output<Planes> planes{"planes"};

    void generate() {
        const auto [column, exists] = source_of(x);
        const Expr sample =
            first + (y >> as_word(cell_y)) * pitch + (column >> as_word(cell_x)) * step + c;
        const Expr bits =
            (words(clamp(word_of(sample), 0, words.dim(0).max())) >> bit_of(sample)) & mask();
        const Expr single =
            reinterpret<float>(select((bits & 0x7F800000) != 0x7F800000, bits, word(0)));
        Func value("value");
        value(x, y, c) = select(!exists, 0.0F, floating == 0, cast<float>(bits) * scale + bias,
                                log_bytes == 1, float_of_half(bits), single);

        start_at_zero(words);
        write(
            planes, {planes.dim(0).extent(), planes.dim(1).extent(), channels},
            [](const Expr& row) { return row; }, first_channel, value);
    }
};

/// A cell gets the mean of its pixels. Each thread writes a whole word, and preserves any bytes in
/// it that are not its samples. A word that two rows share is written by the upper row's thread.
class DevicePack : public Pitched<DeviceStage<DevicePack>> {
public:
    Input<float> largest{"largest"};
    Input<int> shift{"shift"};
    Input<Planes> planes{"planes"};
    Input<Words> before{"before"};  ///< The same memory as `words`.
    Output<Words> words{"words"};

    void generate() {
        const Expr width = (planes.dim(0).max() >> as_word(cell_x)) + 1;
        const Expr height = (planes.dim(1).max() >> as_word(cell_y)) + 1;
        const Expr row_samples = (width - 1) * step + channels;
        const auto word_at = [&](const Expr& i, const Expr& j) {
            return clamp(word_of(first + j * pitch) + i, 0, before.dim(0).max());
        };

        const RDom in_word(0, 4 >> clamp(log_bytes, 0, 2), "in_word");
        const Expr sample = (word_at(x, y) << log_per_word()) + in_word;
        const Expr row = (sample - first) / pitch;
        const Expr column = (sample - first) % pitch / step;
        const Expr k = (sample - first) % pitch % step;
        const Expr ours = row >= 0 && row < height && column < width && k < channels;
        Func packed("packed");
        packed(x, y) = before(word_at(x, y));
        packed(x, y) =
            select(ours,
                   (packed(x, y) & ~(mask() << bit_of(sample))) |
                       bits_of(mean_of(column, row, first_channel + k)) << bit_of(sample),
                   packed(x, y));

        RDom r(0, word_of(row_samples) + 2, 0, height, "r");
        const auto last_word = [&](const Expr& j) {
            return word_of(first + j * pitch + row_samples - 1);
        };
        const Expr word_index = word_of(first + r.y * pitch) + r.x;
        r.where(word_index <= last_word(r.y) && (r.y == 0 || word_index > last_word(r.y - 1)));
        words(x) = Halide::undef<uint32_t>();
        words(word_at(r.x, r.y)) = packed(r.x, r.y);

        start_at_zero(planes);
        start_at_zero(before);
        start_at_zero(words);
        schedules::gpu::schedule_pointwise(words, r);
        schedules::gpu::work_around_halide_bugs(get_pipeline());
    }

private:
    [[nodiscard]] Expr mean_of(const Expr& column, const Expr& row, const Expr& channel) const {
        const auto at = [&](const Expr& i, const Expr& j) {
            return planes(clamp((column << as_word(cell_x)) + i, 0, planes.dim(0).max()),
                          clamp((row << as_word(cell_y)) + j, 0, planes.dim(1).max()),
                          clamp(channel, 0, planes.dim(2).max()));
        };
        const Expr sum = at(0, 0) + at(cell_x, 0) + at(0, cell_y) + at(cell_x, cell_y);
        return select(cell_x == 0, at(0, 0), sum / 4);
    }

    [[nodiscard]] Expr bits_of(const Expr& value) const {
        const Expr code = as_word(clamp(value * scale + bias, 0.0F, largest) + 0.5F);
        return select(floating == 0, code << as_word(shift), log_bytes == 1, half_of_float(value),
                      reinterpret<uint32_t>(value));
    }
};

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::DeviceUnpack, device_unpack)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::DevicePack, device_pack)
