#include "video/movie.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <sstream>

#include "io/errors.hpp"
#include "io/path.hpp"

namespace phasorblur::video {
namespace {

/// ffprobe prints a display matrix as rows that each start with a label and a colon.
int orientation_of(const std::string& display_matrix) {
    std::istringstream reader(display_matrix);
    std::array<double, 4> entries{};
    for (const int row : {0, 2}) {
        reader.ignore(100, ':');
        if (!(reader >> entries[row] >> entries[row + 1])) return 1;
    }
    const auto [a, b, c, d] = entries;
    if (std::abs(b) > std::abs(a)) return b > 0 ? (c > 0 ? 5 : 6) : (c > 0 ? 8 : 7);
    return a > 0 ? (d > 0 ? 1 : 4) : (d > 0 ? 2 : 3);
}

/// The nominal rate is exact for even frames, but may be twice the rate of interlaced ones and
/// anything for uneven ones.
Ratio rate_of(const Report& video) {
    const Ratio nominal = Ratio::parse(video.text("r_frame_rate"));
    const Ratio average = Ratio::parse(video.text("avg_frame_rate"));
    if (!average.known()) return nominal.known() ? nominal : Ratio{25, 1};
    return std::abs(nominal.value() / average.value() - 1) < 0.05 ? nominal : average;
}

}  // namespace

std::optional<Matrix> ColourTags::known_matrix() const {
    if (is_among(matrix, "bt709 smpte240m")) return Matrix::bt709;
    if (is_among(matrix, "bt470bg smpte170m fcc")) return Matrix::bt601;
    if (is_among(matrix, "bt2020nc")) return Matrix::bt2020;
    return std::nullopt;
}

std::optional<Transfer> ColourTags::known_transfer() const {
    if (transfer == "smpte2084") return Transfer::pq();
    if (transfer == "arib-std-b67") return Transfer::hlg();
    if (transfer == "linear") return Transfer::linear();
    return std::nullopt;
}

const char* matrix_tag(Matrix matrix) {
    return matrix == Matrix::bt709 ? "bt709" : matrix == Matrix::bt601 ? "smpte170m" : "bt2020nc";
}

Movie::Movie(const std::string& file_name, const char* demuxer_name)
    : name(file_name), demuxer(demuxer_name) {
    const auto probe = [&](Arguments arguments) {
        append(arguments, input());
        return Report::of(arguments, name);
    };
    const Report whole = probe({"-show_format", "-show_streams"});
    format = whole.part("format");
    tracks = whole.list("streams.stream");
    const auto moves = std::find_if(tracks.begin(), tracks.end(), [](const Report& track) {
        return track.text("codec_type") == "video" && track.number("disposition.attached_pic") == 0;
    });
    if (moves == tracks.end()) throw io::FileError(name, "it holds no video");
    video = *moves;
    tags = {video.text("color_primaries"), video.text("color_transfer"), video.text("color_space"),
            video.text("color_range"), video.text("chroma_location")};
    rate = rate_of(video);

    pixels = PixelTraits::of(video.text("pix_fmt"), name);
    if (pixels.bits > 16 || is_among(video.text("pix_fmt"), "gbrpf* gbrapf* grayf*"))
        throw io::FileError(name, "its samples are floats; blur them as OpenEXR files");
    // WebM keeps alpha beside the frames.
    if (video.number("tags.alpha_mode") + video.number("tags.ALPHA_MODE") > 0 &&
        is_among(video.text("codec_name"), "vp8 vp9"))
        pixels.alpha = true;

    side_entries = video.list("side_data_list.side_data");
    if (tags.transfer == "smpte2084" || tags.transfer == "arib-std-b67") {
        const Report first =
            probe({"-select_streams", index(), "-read_intervals", "%+#1", "-show_frames"});
        for (const Report& entry : first.list("frames.frame.0.side_data_list.side_data"))
            side_entries.push_back(entry);
    }
    orientation = orientation_of(side_data("displaymatrix").text("displaymatrix"));
    if (side_data("dv_profile").number("dv_profile") == 5)
        throw io::FileError(name, "Dolby Vision of profile 5 has colours that cannot be read");
}

Arguments Movie::input() const {
    // A name such as /dev/stdin means another file to another program.
    std::error_code error;
    const std::string real = std::filesystem::canonical(io::path_of(name), error).string();
    return {"-protocol_whitelist", "file", "-f", demuxer, "-i", file_url(error ? name : real)};
}

Report Movie::side_data(const std::string& key) const {
    for (const Report& entry : side_entries) {
        if (!entry.text(key).empty()) return entry;
    }
    return {};
}

Matrix Movie::matrix() const {
    return tags.known_matrix().value_or(usual_matrix(static_cast<int>(video.number("width")),
                                                     static_cast<int>(video.number("height"))));
}

double Movie::stated_end() const {
    if (demuxer == "avi") return video.number("nb_frames") * video.number("time_base");
    if (const double duration = video.number("duration"); duration > 0)
        return video.number("start_time") + duration;
    std::istringstream clock(video.text("tags.DURATION"));
    double hours = 0;
    double minutes = 0;
    double seconds = 0;
    char colon = 0;
    if (clock >> hours >> colon >> minutes >> colon >> seconds)
        return 3600 * hours + 60 * minutes + seconds;
    return format.number("duration");
}

int Movie::lead_in() const {
    return static_cast<int>(std::ceil(std::clamp(-video.number("start_time"), 0.0, 1e9)));
}

Extent Movie::measure() const {
    Arguments arguments = {
        "-select_streams", index(),         "-of",
        "default=nw=1",    "-show_entries", "packet=pts_time,dts_time,duration_time,flags"};
    append(arguments, input());
    std::istringstream reader(output_of("ffprobe", arguments, name));
    Extent extent{0, std::numeric_limits<double>::max(), std::numeric_limits<double>::lowest()};
    std::map<std::string, double> packet;
    for (std::string line; reader >> line;) {
        const std::string key = line.substr(0, line.find('='));
        if (double value = 0; std::istringstream(line.substr(line.find('=') + 1)) >> value)
            packet[key] = value;
        if (key != "flags") continue;  // It comes last.
        // Those that an edit has cut are flagged to be discarded.
        if (line.find('D') == std::string::npos) {
            const double time = packet[packet.count("pts_time") > 0 ? "pts_time" : "dts_time"];
            const double length = packet["duration_time"];
            extent = {extent.frames + 1, std::min(extent.start, time),
                      std::max(extent.end, time + (length > 0 ? length : 1 / rate.value()))};
        }
        packet.clear();
    }
    return extent.frames > 0 ? extent : Extent{};
}

}  // namespace phasorblur::video
