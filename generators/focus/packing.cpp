// For a plan that can meet its memory limit in no other way. A layer's coverage is stored in the
// low eight mantissa bits of its light, which saves a plane.
#include "generators/focus/tiles.hpp"

namespace phasorblur::generators {

class PackCoverage : public Scheduled<PackCoverage> {
public:
    RingInput layer{"layer"};
    Output<Planes> packed{"packed"};

    void generate() {
        const Expr code = cast<int32_t>(saturate(layer(x, y, layer.channels() - 1)) * 255 + 0.5F);
        packed(x, y, c) = reinterpret<float>((reinterpret<int32_t>(layer(x, y, c)) & ~255) | code);

        layer.declare();
        whole_tiles(packed);
        schedules::schedule_planewise({packed}, parameters());
    }
};

class UnpackCoverage : public Scheduled<UnpackCoverage> {
public:
    RingInput packed{"packed"};
    Output<Planes> light{"light"};
    Output<Plane> coverage{"coverage"};

    void generate() {
        light(x, y, c) = reinterpret<float>(reinterpret<int32_t>(packed(x, y, c)) & ~255);
        coverage(x, y) = cast<float>(reinterpret<int32_t>(packed(x, y, 0)) & 255) / 255;

        packed.declare();
        whole_tiles(light, coverage);
        schedules::schedule_planewise({light, coverage}, parameters());
    }
};

const Listing packing_listing("untuned", [](Library& table, const schedules::Parameters& /*p*/) {
    for (const std::string name : {"pack_coverage", "unpack_coverage"})
        table.add("focus." + name, name);
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::PackCoverage, pack_coverage)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::UnpackCoverage, unpack_coverage)
