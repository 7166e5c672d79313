#include "parameters.hpp"

#include <algorithm>
#include <sstream>
#include <stdexcept>
#include <vector>

namespace phasorblur::schedules {
namespace {

struct Field {
    std::string name;
    int Parameters::*member;
    std::vector<int> legal;
};

// Every block is a power of two wide and at most 64 floats, the granule of the runtime's rows.
const std::vector<Field>& fields() {
    static const std::vector<Field> all = {
        {"lanes", &Parameters::lanes, {4, 8, 16}},
        {"term_bits", &Parameters::term_bits, {16, 32}},
        {"sweep_terms", &Parameters::sweep_terms, {4, 5, 6, 7, 8, 10, 12}},
        {"term_registers", &Parameters::term_registers, {6, 8, 10, 12, 14, 20, 24, 28, 30}},
        {"tap_unroll", &Parameters::tap_unroll, {1, 2, 4}},
        {"mixed_rows", &Parameters::mixed_rows, {1, 2, 3, 4}},
        {"box_width", &Parameters::box_width, {1, 2, 4, 8}},
        {"box_rows", &Parameters::box_rows, {1, 2, 3}},
        {"resample_width", &Parameters::resample_width, {1, 2, 4}},
        {"resample_rows", &Parameters::resample_rows, {1, 2, 4}},
        {"column_block", &Parameters::column_block, {1, 2, 4}},
        {"column_rows", &Parameters::column_rows, {4, 8}},
        {"pixel_width", &Parameters::pixel_width, {1, 2, 4}},
    };
    return all;
}

}  // namespace

Parameters Parameters::parse(const std::string& text) {
    Parameters parameters;
    std::istringstream lines(text);
    for (std::string line; std::getline(lines, line);) {
        std::string setting = line.substr(0, line.find('#'));
        std::replace(setting.begin(), setting.end(), '=', ' ');
        std::istringstream words(setting);
        std::string name;
        if (!(words >> name)) continue;
        const auto field = std::find_if(fields().begin(), fields().end(),
                                        [&](const Field& f) { return f.name == name; });
        if (field == fields().end()) throw std::invalid_argument("unknown parameter: " + line);
        words >> parameters.*field->member;
    }
    for (const Field& field : fields()) {
        if (std::count(field.legal.begin(), field.legal.end(), parameters.*field.member) == 0) {
            std::string message = field.name + " must be one of";
            for (const int value : field.legal) message += " " + std::to_string(value);
            throw std::invalid_argument(message);
        }
    }
    return parameters;
}

}  // namespace phasorblur::schedules
