#include "cli/terminal.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdio>
#include <set>

#include "io/errors.hpp"
#include "io/output_file.hpp"
#include "io/system.hpp"
#include "phasorblur/settings.hpp"

namespace phasorblur::cli {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

std::atomic<bool> progress_is_shown = false;

void erase_progress() {
    if (progress_is_shown.exchange(false)) std::fputs("\r\x1b[K", stderr);
}

void say(const char* prefix, std::string_view message) {
    erase_progress();
    const std::string text = io::printable(respell(message, "--", '-'));
    std::fprintf(stderr, "phasorblur: %s%s\n", prefix, text.c_str());
}

Series* current_series = nullptr;

Clock::time_point first_drawing() {
    return io::system::is_terminal(stderr) ? Clock::now() + 500ms : Clock::time_point::max();
}

/// That a line may fill without wrapping.
int terminal_columns() {
    return io::system::terminal_columns().value_or(80) - 1;
}

/// The end of a text, cut between characters. None is wider in columns than it is long in bytes.
std::string shorten(const std::string& text, int columns) {
    if (static_cast<int>(text.size()) <= columns) return text;
    if (columns < 6) return "";
    const auto starts_character = [](char byte) { return (byte & 0xc0) != 0x80; };
    const auto start = std::find_if(text.end() - (columns - 3), text.end(), starts_character);
    return "..." + std::string(start, text.end());
}

}  // namespace

void print(std::string_view text) {
    erase_progress();
    io::OutputFile output("-");
    output.write(text);
    output.commit();
}

void report_error(std::string_view message) {
    say("", message);
}

void warn(std::string_view message) {
    static std::set<std::string> given;
    if (given.emplace(message).second) say("warning: ", message);
}

Series::Series(std::size_t count) : count_(count), next_drawing_(first_drawing()) {
    if (count > 1) current_series = this;
}

Series::~Series() {
    current_series = nullptr;
    erase_progress();
}

Progress::Progress(std::string_view label)
    : label_(io::printable(label)), next_drawing_(first_drawing()) {}

Progress::~Progress() {
    if (current_series == nullptr) erase_progress();
}

bool Progress::is_due() {
    Clock::time_point& next =
        current_series != nullptr ? current_series->next_drawing_ : next_drawing_;
    const Clock::time_point now = Clock::now();
    if (now < next) return false;
    next = now + 100ms;
    return true;
}

void Progress::draw(const std::string& state) const {
    const int columns = terminal_columns();
    const std::string line =
        shorten(label_, std::min(40, columns - static_cast<int>(state.size()))) + state;
    std::fprintf(stderr, "\r%.*s\x1b[K", columns, line.c_str());
    progress_is_shown = true;
}

void Progress::count_frames(std::int64_t frames) {
    if (!is_due()) return;
    const auto count = static_cast<double>(frames);
    const std::chrono::duration<double> seconds = Clock::now() - start_;
    std::array<char, 80> state{};
    std::snprintf(state.data(), state.size(), ": %.0f frames, %.1f a second", count,
                  count / seconds.count());
    draw(state.data());
}

void Progress::update(double fraction) {
    if (!is_due()) return;
    fraction = std::clamp(fraction, 0.0, 1.0);
    std::string state;
    if (const Series* series = current_series) {
        fraction = (static_cast<double>(series->number_) - 1 + fraction) /
                   static_cast<double>(series->count_);
        state = " " + std::to_string(series->number_) + "/" + std::to_string(series->count_);
    }
    const auto percent = static_cast<int>(100 * fraction);
    if (const int cells = std::min(25, terminal_columns() / 2 - 14); cells >= 5) {
        const int filled = percent * cells / 100;
        state += " [" + std::string(filled, '#') + std::string(cells - filled, ' ') + "]";
    }
    draw(state +
         (percent < 10    ? "   "
          : percent < 100 ? "  "
                          : " ") +
         std::to_string(percent) + "%");
}

}  // namespace phasorblur::cli
