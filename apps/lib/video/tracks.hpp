// Carries a movie's sound, subtitles, chapters, cover and metadata into another file.
#pragma once

#include <list>
#include <string>
#include <vector>

#include "io/output_file.hpp"
#include "video/container.hpp"
#include "video/movie.hpp"

namespace phasorblur::video {

/// For an ffmpeg whose input 1 is the movie, and whose first track is the new video. Whatever the
/// container can hold is copied, other sound and text are converted, and the rest is left out.
class OtherTracks {
public:
    /// `path` is the output's.
    OtherTracks(const Movie& movie, const Container& container, const std::string& path);

    [[nodiscard]] const Arguments& arguments() const { return arguments_; }
    [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
    /// Whether the metadata has keys of a maker's own, which MP4 and MOV hold in another form.
    [[nodiscard]] bool has_own_keys() const { return has_own_keys_; }

private:
    /// Returns the new track's specifier.
    std::string add(const Report& track, const std::string& encoder);
    void add_sound(const Report& track);
    void attach_cover(const Report& track, const std::string& path);

    const Movie& movie_;
    const Container& container_;
    Arguments arguments_;
    std::vector<std::string> warnings_;
    std::list<io::OutputFile> covers_;  // never committed
    int count_ = 1;
    bool has_own_keys_ = false;
};

}  // namespace phasorblur::video
