#include "cli/video_job.hpp"

#include <algorithm>

#include "cli/terminal.hpp"
#include "io/errors.hpp"
#include "io/output_file.hpp"
#include "io/path.hpp"
#include "phasorblur/stream.hpp"

namespace phasorblur::cli {
namespace {

Layout layout_of(video::Frames frames, const VideoSettings& video, const BlurSettings& settings) {
    if (video.full_range) frames.full_range = video.full_range;
    Layout layout = frames.layout();
    if (settings.wishes.sample)
        throw io::UsageError("video keeps its format, so it takes no --bits");
    if (settings.wishes.transfer) layout.format.transfer = *settings.wishes.transfer;
    if (layout.format.yuv && video.matrix) layout.format.yuv->matrix = *video.matrix;
    return layout;
}

/// Ends a clip whose input failed after `frames` whole ones.
[[noreturn]] void break_off(const io::FileError& error, std::int64_t frames,
                            const std::string& path, io::OutputFile& output) {
    std::string message = error.what() + (", after " + std::to_string(frames)) +
                          (frames == 1 ? " whole frame" : " whole frames");
    std::error_code missing;
    if (path != "-" && std::filesystem::is_regular_file(io::path_of(path), missing)) {
        message += "; the earlier " + path + " is left as it was, so name a new file to keep them";
    } else if (frames > 0) {
        output.commit();
        message += ", kept in " + output.name();
    }
    throw std::runtime_error(message);
}

}  // namespace

double FocusPull::at(std::int64_t frame, double start, std::optional<double> end) const {
    if (!end || frame <= first) return start;
    if (frame >= last) return *end;
    return start + (*end - start) * static_cast<double>(frame - first) / (last - first);
}

VideoJob::VideoJob(const VideoSettings& video, const BlurSettings& settings)
    : video_(video),
      settings_(settings),
      input_(video.input),
      clip_(input_, video.raw),
      layout_(layout_of(clip_.header().frames, video, settings)) {}

void VideoJob::run(const std::function<void(std::int64_t, View)>& filter) {
    if (clip_.header().interlaced)
        warn(input_.name() + ": the fields of interlaced frames are blurred together");
    io::OutputFile output(video_.output);
    output.write(clip_.header().line);

    std::error_code unknown;
    const auto length =
        static_cast<double>(std::filesystem::file_size(io::path_of(video_.input), unknown));
    Progress progress(input_.name());
    for (std::int64_t count = 0;; ++count) {
        try {
            if (!clip_.next()) break;
            filter(count, clip_.view());
        } catch (const io::FileError& error) {
            break_off(error, count, video_.output, output);
        }
        output.write(clip_.marker());
        output.write(clip_.data(), clip_.size());
        output.flush();  // A live reader must not wait for the next frame to get this one's end.
        if (unknown || length == 0) {
            progress.count_frames(count + 1);
        } else {
            progress.update(static_cast<double>(count + 1) * static_cast<double>(clip_.size()) /
                            length);
        }
    }
    output.commit();
}

void blur_video(const VideoSettings& video, const Kernel& kernel, const BlurSettings& settings) {
    VideoJob job(video, settings);
    const FocusPull& pull = video.pull;
    const double radius = settings.options.radius;
    const double largest = pull.radius ? std::max(radius, *pull.radius) : 0;
    Stream stream(job.plan(0, [&](Options options) {
        options.max_radius = std::max(options.max_radius, largest);
        if (kernel.kind() == Kernel::Kind::psf) options.aspect = 1;  // It is in pixels.
        return Plan(kernel, job.layout(), options);
    }));
    job.run([&](std::int64_t number, View frame) {
        if (largest > 0) stream.set_radius(pull.at(number, radius, pull.radius));
        stream.run(frame, frame);
    });
}

}  // namespace phasorblur::cli
