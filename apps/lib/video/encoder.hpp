#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/output_file.hpp"
#include "video/clip.hpp"
#include "video/tracks.hpp"

namespace phasorblur::video {

struct Encoding {
    std::string path;
    const Container* container;
    int quality;  ///< From 1 to 100.
    ColourTags tags;
};

/// Compresses the frames of a clip, each at its own time, beside all else that its file holds.
/// Every failure is an io::FileError.
class Encoder {
public:
    /// Fills the hidden file of `output`, which the caller commits after finish(). Both `clip` and
    /// `output` must outlive it.
    Encoder(const Clip& clip, io::OutputFile& output, const Encoding& encoding);

    /// What could not be kept.
    [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

    /// Takes the frame that the clip last read.
    void write();
    /// Returns any further warnings.
    std::vector<std::string> finish();

private:
    void send(const void* data, std::size_t size);

    const Clip& clip_;
    io::OutputFile& output_;
    Ratio tick_;
    int lead_in_ = 0;
    std::int64_t earliest_ = 0;  // for the next frame, in ticks
    std::int64_t crowded_ = 0;
    std::vector<std::string> warnings_;
    std::optional<OtherTracks> others_;
    io::FileHandle pipe_;  // closed after the process is dead, so that it cannot block
    std::unique_ptr<io::Process> process_;
};

}  // namespace phasorblur::video
