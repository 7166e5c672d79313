// Decides which map goes with each frame.
#pragma once

#include <optional>

#include "cli/video_map_frames.hpp"

namespace phasorblur::cli {

/// Each frame gets the next map, or else the one that is nearest to it in time.
class Pairing {
public:
    /// The first map has been read. Warns where the choice is ambiguous. Both arguments outlive it.
    Pairing(const video::Clip& video, MapFrames& maps);

    /// Reads on to the map for the video's current frame, and returns whether that is a new one.
    /// Throws io::FileError if the maps have ended.
    bool advance();

private:
    void choose();
    bool advance_in_time(video::Clip& clip, double time);
    [[noreturn]] void fail_short() const;

    const video::Clip& video_;
    MapFrames& maps_;
    std::optional<video::Extent> map_extent_;
    std::optional<double> delay_;  // from a frame's time to its map's; nothing to pair by count
    bool begun_ = false;
};

}  // namespace phasorblur::cli
