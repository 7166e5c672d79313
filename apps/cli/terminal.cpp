#include "cli/terminal.hpp"

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdio>

#include "io/errors.hpp"
#include "io/output_file.hpp"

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
    std::fprintf(stderr, "phasorblur: %s%s\n", prefix, io::printable(message).c_str());
}

/// The end of a label, short enough that the line does not wrap, and cut between characters.
std::string shorten(const std::string& label) {
    constexpr std::size_t longest = 40;
    if (label.size() <= longest) return label;
    const auto starts_character = [](char byte) { return (byte & 0xc0) != 0x80; };
    const auto start = std::find_if(label.end() - longest, label.end(), starts_character);
    return "..." + std::string(start, label.end());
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
    say("warning: ", message);
}

Progress::Progress(std::string_view label)
    : label_(shorten(io::printable(label))),
      next_drawing_(::isatty(STDERR_FILENO) != 0 ? Clock::now() + 500ms
                                                 : Clock::time_point::max()) {}

Progress::~Progress() {
    erase_progress();
}

bool Progress::is_due() {
    const Clock::time_point now = Clock::now();
    if (now < next_drawing_) return false;
    next_drawing_ = now + 100ms;
    return true;
}

void Progress::count_frames(std::int64_t frames) {
    if (!is_due()) return;
    const auto count = static_cast<double>(frames);
    const std::chrono::duration<double> seconds = Clock::now() - start_;
    std::fprintf(stderr, "\r%s: %.0f frames, %.1f a second\x1b[K", label_.c_str(), count,
                 count / seconds.count());
    progress_is_shown = true;
}

void Progress::update(double fraction) {
    if (!is_due()) return;
    constexpr int cells = 25;
    const auto percent = static_cast<int>(100 * std::clamp(fraction, 0.0, 1.0));
    const std::string bar(percent * cells / 100, '#');
    std::fprintf(stderr, "\r%s [%-*s] %3d%%", label_.c_str(), cells, bar.c_str(), percent);
    progress_is_shown = true;
}

}  // namespace phasorblur::cli
