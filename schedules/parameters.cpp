#include "schedules/parameters.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <sstream>
#include <stdexcept>
#include <vector>

namespace phasorblur::schedules {
namespace {

struct Field {
    std::string name;
    // Whose code it changes: that of one stage, or none, as the "runtime" only reads it. One for
    // "all" changes the code of every stage, but only by whether it is 0.
    // Those that describe the "target" are not for a search to change.
    std::string stage;
    std::vector<std::string> legal;
    std::function<void(Parameters&, int index)> set;
    std::string fallback;  // a value, or an earlier field's name; empty if a file must give it
};

Field number(const char* name, const char* stage, int Parameters::*member,
             const std::vector<int>& legal, const char* fallback = "") {
    const auto set = [=](Parameters& p, int index) { p.*member = legal[index]; };
    Field field{name, stage, {}, set, fallback};
    for (const int value : legal) field.legal.push_back(std::to_string(value));
    return field;
}

Field scheduler(const char* name, const char* stage, Scheduler Parameters::*member) {
    const auto set = [=](Parameters& p, int index) { p.*member = static_cast<Scheduler>(index); };
    return {name, stage, {"manual", "Adams2019", "Mullapudi2016"}, set, "manual"};
}

// Every block is a power of two wide and at most 64 floats, the granule of the runtime's rows.
std::vector<Field> fields() {
    using P = Parameters;
    return {
        number("lanes", "target", &P::lanes, {4, 8, 16}),
        number("term_registers", "phasors", &P::term_registers, {6, 8, 10, 12, 14, 20, 24, 28, 30}),
        number("sweep_terms", "phasors", &P::sweep_terms, {4, 5, 6, 7, 8, 10, 12}),
        number("mixed_rows", "phasors", &P::mixed_rows, {1, 2, 3, 4}),
        number("tap_unroll", "phasors", &P::tap_unroll, {1, 2, 4}),
        number("direct_width", "direct", &P::direct_width, {1, 2, 4}, "1"),
        number("direct_stretch", "direct", &P::direct_stretch, {128, 256, 512}, "256"),
        number("filter_rows", "spectra", &P::filter_rows, {4, 8}, "4"),
        number("filter_parts", "spectra", &P::filter_parts, {1, 2}, "2"),
        number("folded_taps", "spectra", &P::folded_taps, {0, 2, 3, 4, 6}, "0"),
        number("prefetch_in_filter", "spectra", &P::prefetch_in_filter, {0, 1}, "0"),
        number("prefetch_spectra", "spectra", &P::prefetch_spectra, {0, 1}, "0"),
        number("resample_width", "resampling", &P::resample_width, {1, 2, 4}),
        number("resample_rows", "resampling", &P::resample_rows, {1, 2, 4}),
        number("resample_stretch", "resampling", &P::resample_stretch, {64, 128, 256, 512}, "64"),
        number("column_block", "resampling", &P::column_block, {1, 2, 4}),
        number("column_rows", "resampling", &P::column_rows, {4, 8}),
        number("column_unroll", "resampling", &P::column_unroll, {1, 2, 4}, "1"),
        number("prefetch_rows", "all", &P::prefetch_rows, {0, 1, 2, 4}, "1"),
        number("strip_kib", "runtime", &P::strip_kib, {32, 64, 128, 256, 512, 1024, 2048, 4096},
               "512"),
        number("band_rows", "runtime", &P::band_rows, {4, 8, 16, 32}, "8"),
        number("small_band_rows", "runtime", &P::small_band_rows, {2, 4, 8, 16}, "8"),
        number("pixel_width", "samples", &P::pixel_width, {1, 2, 4}),
        number("encode_width", "samples", &P::encode_width, {1, 2, 4}, "pixel_width"),
        number("colour_width", "colours", &P::colour_width, {1, 2, 4}, "pixel_width"),
        number("weight_width", "colours", &P::weight_width, {1, 2, 4}, "1"),
        number("convolve_width", "pyramid", &P::convolve_width, {1, 2, 4}, "2"),
        number("layer_width", "focus", &P::layer_width, {1, 2, 4}, "1"),
        number("matte_width", "focus", &P::matte_width, {1, 2, 4}, "1"),
        number("packing_width", "live", &P::packing_width, {2, 4, 8}, "4"),
        number("bin_width", "live", &P::bin_width, {1, 2, 4}, "1"),
        number("chain_width", "live", &P::chain_width, {1, 2, 4}, "2"),
        number("merge_columns", "live", &P::merge_columns, {16, 32}, "16"),
        scheduler("phasor_scheduler", "phasors", &P::phasor_scheduler),
        scheduler("resample_scheduler", "resampling", &P::resample_scheduler),
    };
}

std::string listed(const std::vector<std::string>& words) {
    std::string text;
    for (const std::string& word : words) text += " " + word;
    return text;
}

/// Later lines override earlier ones.
std::map<std::string, std::string> settings_in(const std::string& text) {
    std::map<std::string, std::string> settings;
    for (const Field& field : fields()) settings[field.name] = field.fallback;
    std::istringstream lines(text);
    for (std::string line; std::getline(lines, line);) {
        std::string setting = line.substr(0, line.find('#'));
        std::replace(setting.begin(), setting.end(), '=', ' ');
        std::istringstream words(setting);
        if (std::string name; words >> name) words >> settings[name];
    }
    for (const Field& field : fields()) {
        if (settings[field.name] == field.fallback && settings.count(field.fallback) != 0)
            settings[field.name] = settings[field.fallback];
    }
    return settings;
}

}  // namespace

bool Parameters::all_manual() const {
    return std::max({phasor_scheduler, resample_scheduler}) == Scheduler::manual;
}

Parameters Parameters::parse(const std::string& text) {
    std::map<std::string, std::string> settings = settings_in(text);
    Parameters parameters;
    for (const Field& field : fields()) {
        const auto value = std::find(field.legal.begin(), field.legal.end(), settings[field.name]);
        settings.erase(field.name);
        if (value == field.legal.end())
            throw std::invalid_argument(field.name + " must be one of" + listed(field.legal));
        field.set(parameters, static_cast<int>(value - field.legal.begin()));
    }
    // A file from an earlier release may set these, which have no effect.
    for (const char* name : {"box_width", "box_rows", "box_unroll", "box_scheduler", "term_bits"})
        settings.erase(name);
    if (!settings.empty())
        throw std::invalid_argument("no parameter is named " + settings.begin()->first);
    return parameters;
}

std::string Parameters::describe(const std::string& text) {
    parse(text);  // Refuses what is illegal.
    std::map<std::string, std::string> settings = settings_in(text);
    std::string lines;
    for (const Field& field : fields()) {
        lines +=
            field.name + listed({field.stage, settings[field.name]}) + listed(field.legal) + "\n";
    }
    return lines;
}

}  // namespace phasorblur::schedules
