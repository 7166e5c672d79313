#include "table.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>

#include "phasorblur/error.hpp"
#include "text.hpp"

namespace phasorblur::design {
namespace {

constexpr auto none = std::string::npos;

struct Line {
    int number = 0;
    std::vector<std::string> cells;

    [[nodiscard]] std::string cell(std::size_t column) const {
        return column < cells.size() ? cells[column] : "";
    }
};

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
    std::string result;
    for (auto at = text.find(from); at != none; at = text.find(from)) {
        result.append(text.substr(0, at)).append(to);
        text.remove_prefix(at + from.size());
    }
    return result.append(text);
}

/// Replaces other line ends, and Unicode's spaces, minus signs and apostrophes, with plain ASCII.
std::string plain(std::string text) {
    constexpr std::pair<const char*, const char*> spellings[] = {
        {"\r\n", "\n"},  {"\r", "\n"},    {"\u00A0", " "}, {"\u202F", " "},
        {"\u2212", "-"}, {"\u2019", "'"}, {"\uFEFF", ""},  {"\x1A", ""}};
    for (const auto& [from, to] : spellings) text = replaced(text, from, to);
    return text;
}

std::string trimmed(const std::string& text) {
    const auto first = text.find_first_not_of(" \t");
    return first == none ? "" : text.substr(first, text.find_last_not_of(" \t") + 1 - first);
}

/// A spreadsheet's errors, such as #N/A and #DIV/0!, start with the same sign as a comment.
bool is_comment(std::string_view text) {
    if (text.front() != '#') return false;
    const std::string_view word = text.substr(1, text.find_first_of(" \t,;|") - 1);
    constexpr std::string_view capitals = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
    const auto rest = word.substr(std::min(word.find_first_not_of(capitals), word.size()));
    return rest.size() == word.size() || rest.find_first_not_of("/0!?AD") != none;
}

/// The separator ' ' stands for any run of blanks.
std::vector<std::string> split_cells(std::string_view line, char separator) {
    std::vector<std::string> cells(1);
    bool quoted = false;
    for (; !line.empty(); line.remove_prefix(1)) {
        const char c = line.front();
        const bool may_comment = !quoted && (cells.size() == 1 || separator == ' ');
        if (may_comment && cells.back().empty() && is_comment(line)) break;
        if (cells.back().empty() && separator != c && (c == ' ' || c == '\t')) continue;
        if (c == '"') {
            quoted = !quoted;
        } else if (quoted || (c != separator && (separator != ' ' || c != '\t'))) {
            cells.back() += c;
        } else if (separator != ' ' || !cells.back().empty()) {
            cells.emplace_back();
        }
    }
    for (std::string& cell : cells) cell = trimmed(cell);
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    return cells;
}

/// The lines that hold anything but a comment.
std::vector<Line> split_lines(std::string_view text, char separator) {
    std::vector<Line> lines;
    for (int number = 1; !text.empty(); ++number) {
        const std::size_t end = std::min(text.find('\n'), text.size() - 1);
        Line line = {number,
                     split_cells(text.substr(0, text[end] == '\n' ? end : end + 1), separator)};
        if (!line.cells.empty()) lines.push_back(std::move(line));
        text.remove_prefix(end + 1);
    }
    return lines;
}

/// Reads a cell whose decimal mark is `mark`. The other mark, a space or an apostrophe may set off
/// groups of three digits.
std::optional<double> read_number(std::string_view cell, char mark) {
    const bool percent = !cell.empty() && cell.back() == '%';
    if (percent) cell = cell.substr(0, cell.find_last_not_of(" %") + 1);
    const std::string group_marks = {mark == '.' ? ',' : '.', ' ', '\''};
    const std::size_t first = std::min(cell.find_first_not_of("+-"), cell.size());
    const auto digits_from = [&](std::size_t at) {
        return std::min(cell.find_first_not_of("0123456789", at), cell.size()) - at;
    };
    std::size_t at = first + digits_from(first);
    std::string digits(cell.substr(0, at));
    if (at > first && at - first <= 3 && cell[first] != '0') {
        for (; at < cell.size() && group_marks.find(cell[at]) != none && digits_from(at + 1) == 3;
             at += 4) {
            digits += cell.substr(at + 1, 3);
        }
    }
    const std::string_view rest = cell.substr(at);
    if (rest.find_first_of(group_marks) != none || rest == ",") return std::nullopt;
    const auto value = to_number(digits + replaced(rest, ",", "."));
    return value && percent ? *value / 100 : value;
}

bool is_number(const std::string& cell) {
    return read_number(cell, '.') || read_number(cell, ',');
}

bool has_two_numbers(const Line& line) {
    return std::count_if(line.cells.begin(), line.cells.end(), is_number) >= 2;
}

/// The separator that makes pairs of numbers of the most lines. Commas can be decimal marks, so
/// they come last.
char find_separator(std::string_view text) {
    char best = ',';
    std::ptrdiff_t most = 0;
    for (const char separator : {'\t', ';', '|', ' ', ','}) {
        const std::vector<Line> lines = split_lines(text, separator);
        const auto count = std::count_if(lines.begin(), lines.end(), has_two_numbers);
        if (count > most) best = separator;
        most = std::max(most, count);
    }
    return best;
}

/// A heading's first word, in small letters.
std::string keyword(std::string heading) {
    for (char& c : heading) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    return heading.substr(0, heading.find_first_of(" _(["));
}

bool heads_radii(const std::string& cell) {
    const std::string word = keyword(cell);
    return word == "radius" || word == "r" || word == "distance";
}

bool heads_values(const std::string& cell) {
    const std::string word = keyword(cell);
    return word == "value" || word == "intensity";
}

struct Columns {
    std::size_t radius = 0;
    std::size_t value = 0;
};

/// The first two columns of numbers, unless the header says otherwise.
Columns find_columns(const Line& header, const Line& first_row) {
    std::vector<std::size_t> columns;
    for (std::size_t i = 0; i < first_row.cells.size(); ++i) {
        if (is_number(first_row.cells[i])) columns.push_back(i);
    }
    const auto headed = [&](bool (*is_heading)(const std::string&)) {
        return std::find_if(columns.begin(), columns.end(),
                            [&](std::size_t column) { return is_heading(header.cell(column)); });
    };
    // Data frames are saved with their row numbers, under no heading.
    if (columns.size() == 3 && header.cell(columns[0]).empty() &&
        !header.cell(columns[1]).empty()) {
        columns.erase(columns.begin());
    }
    // A title that was split at its spaces must not be taken for column headings.
    if (header.cells.size() > columns.back()) {
        const auto radius = headed(heads_radii);
        const auto value = headed(heads_values);
        if (radius != columns.end() && value != columns.end()) return {*radius, *value};
        if (columns.size() == 2 && radius == columns.begin() + 1) return {columns[1], columns[0]};
    }
    if (columns.size() > 2) {
        refuse_line(
            first_row.number,
            "there are " + std::to_string(columns.size()) +
                " numbers; keep two, or head two columns 'radius' and 'value'. With decimal "
                "commas, separate the columns by semicolons");
    }
    return {columns[0], columns[1]};
}

/// The decimal mark that the table's unmistakable numbers use. It settles what 1,234 or 1.234 is.
std::optional<char> find_decimal_mark(const std::vector<Line>& rows, Columns columns,
                                      char separator) {
    bool point = false;
    bool comma = false;
    for (const Line& row : rows) {
        for (const std::size_t column : {columns.radius, columns.value}) {
            const bool with_point = read_number(row.cell(column), '.').has_value();
            const bool with_comma = read_number(row.cell(column), ',').has_value();
            point |= with_point && !with_comma;
            comma |= with_comma && !with_point;
        }
    }
    if (point != comma) return point ? '.' : ',';
    if (!point && separator == ',') return '.';
    return std::nullopt;
}

double read_cell(const Line& row, std::size_t column, const std::string& what,
                 std::optional<char> mark) {
    const std::string cell = row.cell(column);
    if (cell.empty()) refuse_line(row.number, "the " + what + " is missing");
    const std::string quoted = "the " + what + " " + json_string(cell.substr(0, 40));
    const auto with_point = read_number(cell, '.');
    const auto with_comma = read_number(cell, ',');
    if (!with_point && !with_comma) refuse_line(row.number, quoted + " is not a number");
    const double value = with_point && (!with_comma || mark == '.') ? *with_point : *with_comma;
    if (!std::isfinite(value)) refuse_line(row.number, quoted + " is not a finite number");
    if (!mark && with_point && value != *with_point) {
        refuse_line(row.number, quoted + " may be " + exact_text(std::min(value, *with_point)) +
                                    " or " + exact_text(std::max(value, *with_point)) +
                                    "; write it with no thousands mark, or with four decimals");
    }
    return value;
}

}  // namespace

void refuse_line(int line, std::string_view cause) {
    throw Error(Error::Code::invalid_kernel,
                "line " + std::to_string(line) + ": " + std::string(cause));
}

std::vector<Row> read_table(std::string_view bytes) {
    const std::string text = plain(decode_text(bytes));
    const char separator = find_separator(text);
    std::vector<Line> lines = split_lines(text, separator);
    auto first = std::find_if(lines.begin(), lines.end(), [&](const Line& line) {
        // Between spaces, a title such as "Lens 50 mm at 2.8" has two numbers too.
        return has_two_numbers(line) && (separator != ' ' || is_number(line.cells[0]));
    });
    if (first == lines.end()) {
        throw Error(Error::Code::invalid_kernel,
                    "no line has a radius and a value, separated by a comma, a semicolon or a tab");
    }
    const Line header = first == lines.begin() ? Line() : first[-1];
    const std::size_t width = first->cells.size();
    const Columns columns = find_columns(header, *first);
    // A broken first row must not pass for a title.
    const auto is_broken_row = [&](const Line& line) {
        const std::string radius = line.cell(columns.radius);
        return line.cells.size() <= width && !heads_radii(radius) &&
               (is_number(radius) || is_number(line.cell(columns.value)));
    };
    while (first != lines.begin() && is_broken_row(first[-1])) --first;
    lines.erase(lines.begin(), first);

    const auto mark = find_decimal_mark(lines, columns, separator);
    std::vector<Row> rows;
    for (const Line& line : lines) {
        if (!rows.empty() && line.cells == header.cells) continue;  // Two files, joined.
        if (is_number(line.cell(width))) {
            refuse_line(line.number,
                        "there are more numbers than in the first row. With decimal "
                        "commas, separate the columns by semicolons");
        }
        rows.push_back({read_cell(line, columns.radius, "radius", mark),
                        read_cell(line, columns.value, "value", mark), line.number});
    }
    return rows;
}

}  // namespace phasorblur::design
