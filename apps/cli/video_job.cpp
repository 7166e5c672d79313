#include "cli/video_job.hpp"

#include <algorithm>
#include <filesystem>
#include <memory>

#include "cli/terminal.hpp"
#include "io/errors.hpp"
#include "io/output_file.hpp"
#include "phasorblur/stream.hpp"
#include "video/y4m.hpp"

namespace phasorblur::cli {
namespace {

double radius_at(std::int64_t frame, double start, const FocusPull& pull) {
    if (frame >= pull.last) return pull.radius;
    if (frame <= pull.first) return start;
    return start + (pull.radius - start) * static_cast<double>(frame - pull.first) /
                       (pull.last - pull.first);
}

Plan plan_for(const video::Frames& frames, const VideoSettings& clip, const Kernel& kernel,
              const BlurSettings& settings, Options options) {
    Layout layout = frames.layout();
    if (settings.transfer) layout.format.transfer = *settings.transfer;
    if (std::optional<Yuv>& yuv = layout.format.yuv) {
        yuv = Yuv{clip.matrix.value_or(yuv->matrix), clip.full_range.value_or(yuv->full_range)};
    }
    if (clip.pull) options.max_radius = std::max(options.radius, clip.pull->radius);
    return {kernel, layout, options};
}

/// Ends a clip whose input failed after `frames` whole ones.
[[noreturn]] void break_off(const io::FileError& error, std::int64_t frames,
                            const std::string& path, io::OutputFile& output) {
    std::string message = error.what() + (", after " + std::to_string(frames)) +
                          (frames == 1 ? " whole frame" : " whole frames");
    std::error_code missing;
    if (path != "-" && std::filesystem::is_regular_file(path, missing)) {
        message += "; the earlier " + path + " is left as it was, so name a new file to keep them";
    } else if (frames > 0) {
        output.commit();
        message += ", kept in " + output.name();
    }
    throw std::runtime_error(message);
}

}  // namespace

void blur_video(const VideoSettings& clip, const Kernel& kernel, const BlurSettings& settings) {
    io::InputFile input(clip.input);
    const video::Y4mHeader header =
        clip.raw ? video::Y4mHeader{*clip.raw, false, ""} : video::read_y4m_header(input);
    const video::Frames& frames = header.frames;
    const Plan plan = plan_beside(
        static_cast<double>(frames.bytes()), input, settings,
        [&](const Options& options) { return plan_for(frames, clip, kernel, settings, options); });
    explain(plan.explain(), settings, clip.output);
    if (header.interlaced)
        warn(input.name() + ": the fields of interlaced frames are blurred together");

    Stream stream(plan);
    io::OutputFile output(clip.output);
    output.write(header.line);
    const auto bytes = static_cast<std::size_t>(frames.bytes());
    // Left untouched until it is read into, so that a header alone cannot claim much memory.
    const std::unique_ptr<std::byte[]> frame(new std::byte[bytes]);
    const View view = frames.view(frame.get());

    std::error_code unknown;
    const std::uintmax_t length = std::filesystem::file_size(clip.input, unknown);
    Progress progress(input.name());
    for (std::int64_t count = 0;; ++count) {
        std::string marker;
        try {
            if (input.peek(1).empty()) break;
            if (!clip.raw) marker = video::read_y4m_marker(input);
            input.read(frame.get(), bytes);
        } catch (const io::FileError& error) {
            break_off(error, count, clip.output, output);
        }
        if (clip.pull) stream.set_radius(radius_at(count, settings.options.radius, *clip.pull));
        stream.run(view, view);
        output.write(marker);
        output.write(frame.get(), bytes);
        output.flush();  // A live reader must not wait for the next frame to get this one's end.
        if (!unknown && length > 0)
            progress.update(static_cast<double>(count + 1) * static_cast<double>(bytes) /
                            static_cast<double>(length));
    }
    output.commit();
}

}  // namespace phasorblur::cli
