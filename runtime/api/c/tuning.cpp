// The C functions of tunings.
#include "api/c/bridge.hpp"

namespace {

template <typename Make>
phb_status make_tuning(phb_tuning** tuning, Make make) {
    return phasorblur::c::guarded([&] {
        phb_tuning*& made = phasorblur::c::result("the output pointer for the tuning", tuning);
        const phasorblur::Tuning value = make();
        made = new phb_tuning{value, value.text(), value.warning()};
    });
}

}  // namespace

using phasorblur::Tuning;
using phasorblur::c::required;

phb_status phb_tuning_measure(double seconds, phb_tuning** tuning) {
    return make_tuning(tuning, [&] { return Tuning::measure(seconds); });
}

phb_status phb_tuning_parse(const char* text, size_t bytes, phb_tuning** tuning) {
    return make_tuning(tuning, [&] { return Tuning::parse({&required("the text", text), bytes}); });
}

phb_status phb_tuning_load(const char* path, phb_tuning** tuning) {
    return make_tuning(tuning, [&] { return Tuning::load(&required("the path", path)); });
}

const char* phb_tuning_text(const phb_tuning* tuning) {
    return tuning != nullptr ? tuning->text.c_str() : nullptr;
}

const char* phb_tuning_warning(const phb_tuning* tuning) {
    return tuning != nullptr ? tuning->warning.c_str() : nullptr;
}

void phb_tuning_destroy(phb_tuning* tuning) {
    delete tuning;
}
