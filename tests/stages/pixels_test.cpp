// Decoding and encoding touch the caller's own samples, and floats to the end of a granule.
#include <catch2/catch.hpp>
#include <cstring>

#include "fence.hpp"
#include "machine/instruction_sets.hpp"
#include "pixels/converter.hpp"
#include "reference.hpp"

namespace phasorblur::detail {
namespace {

/// Fenced memory that holds modest positive samples of any type, or else NaN.
struct FencedSamples {
    FencedSamples(int count, Sample sample, test::Random* random)
        : bytes(count * bytes_of(sample)), data(test::fenced_bytes(bytes)) {
        for (int i = 0; random != nullptr && i < bytes; ++i)
            data[i] = static_cast<std::byte>(random->integer(50, 59));
    }
    bool operator==(const FencedSamples& other) const {
        return std::memcmp(data, other.data, bytes) == 0;
    }

    int bytes;
    std::byte* data;
};

FloatRow fenced_floats(Arena& arena, int width, int channels) {
    const int pitch = round_up(width, granule);
    return {arena.take<float>(pitch * channels), pitch};
}

TEST_CASE("every coding survives a round trip through light, at every number of channels") {
    test::Random random(70);
    for (const std::string& isa : instruction_sets()) {
        for (const int trial : test::some_of(160)) {
            const int channels = trial % 4 + 1;
            Format format{static_cast<Sample>(trial / 4 % 4)};
            if (trial / 16 % 2 == 0) format.transfer = Transfer::gamma(1 + trial / 32 % 2);
            if (channels > 1 && !is_float(format.sample))
                format.alpha = static_cast<Alpha>(random.integer(0, 2));
            const int width = random.integer(1, 3) * granule + random.integer(-63, 1);
            const bool planar = random.integer(0, 2) == 0;
            CAPTURE(isa, trial, width, planar);

            const Converter converter({width, 1, channels, format}, {}, true, pipelines_for(isa));
            const auto view_of = [&](const FencedSamples& row) {
                return planar ? View::planar(row.data, width, 1, format.sample)
                              : View::interleaved(row.data, width, 1, channels, format.sample);
            };
            test::run_fenced([&](Arena& arena) {
                const FencedSamples input(width * channels, format.sample, &random);
                const FencedSamples output(width * channels, format.sample, nullptr);
                const FloatRow light = fenced_floats(arena, width, channels);
                converter.decode(view_of(input), light);
                CHECK(converter.count_non_finite(view_of(input)) == 0);
                converter.encode(light, view_of(output), {});
                CHECK(input == output);
            });
        }
    }
}

TEST_CASE("YUV survives a round trip through light") {
    test::Random random(71);
    for (const std::string& isa : instruction_sets()) {
        for (const int trial : test::some_of(24)) {
            Format format{trial % 2 == 0 ? Sample::u8 : Sample::u16};
            if (trial % 4 > 1) format.transfer = Transfer::linear();
            format.yuv = Yuv{};
            const int width = trial % 3 == 0 ? random.integer(1, 2500) : random.integer(1, 130);
            CAPTURE(isa, trial, width);

            const Converter converter({width, 1, 3, format}, {}, true, pipelines_for(isa));
            test::run_fenced([&](Arena& arena) {
                const auto frame = [&](test::Random* source) {
                    return std::pair{FencedSamples(width, format.sample, source),
                                     FencedSamples(round_up(width, 2), format.sample, source)};
                };
                const auto view_of = [&](const std::pair<FencedSamples, FencedSamples>& planes) {
                    return View::nv12(planes.first.data, 0, planes.second.data, 0, width, 1,
                                      format.sample);
                };
                const auto input = frame(&random);
                const auto output = frame(nullptr);
                const FloatRow light = fenced_floats(arena, width, 3);
                converter.decode(view_of(input), light);
                converter.encode(light, view_of(output),
                                 {{}, {ChromaCarry::sums_in(arena, width), true}});
                CHECK(input == output);
            });
        }
    }
}

}  // namespace
}  // namespace phasorblur::detail
