// What the command says to its user.
#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>

namespace phasorblur::cli {

/// Writes a result to standard output. Throws io::FileError if it cannot.
void print(std::string_view text);

/// Each writes one line to standard error, with control characters escaped, and with the
/// library's names for options respelt as flags. A warning is not repeated.
void report_error(std::string_view message);
void warn(std::string_view message);

/// While it lives, each Progress is for one of so many files, and their line is one.
class Series {
public:
    explicit Series(std::size_t count);
    Series(const Series&) = delete;
    Series& operator=(const Series&) = delete;
    ~Series();

    /// Before each file.
    void next() { ++number_; }

private:
    friend class Progress;
    std::size_t count_;
    std::size_t number_ = 0;
    std::chrono::steady_clock::time_point next_drawing_;
};

/// A line on standard error that shows how far long work has come. It appears only on a terminal
/// and only after half a second, and is erased at the end. One thread may use it at a time.
class Progress {
public:
    explicit Progress(std::string_view label);
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress();

    /// `fraction` runs from 0 to 1. Cheap enough to call for every row.
    void update(double fraction);
    /// The same, for video whose length is unknown.
    void count_frames(std::int64_t frames);

private:
    bool is_due();
    /// As much of the label as fits before `state`.
    void draw(const std::string& state) const;

    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    std::string label_;
    std::chrono::steady_clock::time_point next_drawing_;
};

}  // namespace phasorblur::cli
