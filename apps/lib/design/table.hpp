// Tables of radius and value, as people and spreadsheets save them.
#pragma once

#include <string_view>
#include <vector>

namespace phasorblur::design {

struct Row {
    double radius = 0;
    double value = 0;
    int line = 0;
};

/// At least one row, in the file's order. Throws Error, naming the line, rather than guess.
std::vector<Row> read_table(std::string_view bytes);

[[noreturn]] void refuse_line(int line, std::string_view cause);

}  // namespace phasorblur::design
