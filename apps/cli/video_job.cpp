#include "cli/video_job.hpp"

#include <algorithm>

#include "cli/terminal.hpp"
#include "io/errors.hpp"
#include "io/output_file.hpp"
#include "io/path.hpp"
#include "phasorblur/stream.hpp"
#include "video/encoder.hpp"

namespace phasorblur::cli {
namespace {

Layout layout_of(const video::Clip& clip, const VideoSettings& video,
                 const BlurSettings& settings) {
    Layout layout = clip.layout(video.full_range);
    if (settings.overrides.sample)
        throw io::UsageError("video keeps its format, so it takes no --bits");
    if (settings.overrides.transfer) layout.format.transfer = *settings.overrides.transfer;
    if (layout.format.yuv && video.matrix) layout.format.yuv->matrix = *video.matrix;
    return layout;
}

/// Ends a clip whose input failed after `frames` whole ones.
[[noreturn]] void break_off(const io::FileError& error, std::int64_t frames,
                            const std::string& path, io::OutputFile& output, bool may_keep) {
    std::string message = error.what() + (", after " + std::to_string(frames)) +
                          (frames == 1 ? " whole frame" : " whole frames");
    if (!may_keep) throw io::FileError(message);
    std::error_code missing;
    if (path != "-" && std::filesystem::is_regular_file(io::path_of(path), missing)) {
        message += "; the earlier " + path + " is left as it was, so name a new file to keep them";
    } else if (frames > 0) {
        output.commit();
        message += ", kept in " + output.name();
    }
    throw io::FileError(message);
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
      layout_(layout_of(clip_, video, settings)) {
    if (!video.raw && video.container == nullptr && clip_.y4m_header().empty())
        input_.fail("Y4M cannot hold its RGB or alpha; name an .mkv or .mov output");
}

void VideoJob::warn_of_doubts() const {
    if (clip_.frames().fields != video::Fields::progressive)
        warn(input_.name() + ": the fields of interlaced frames are blurred together");
    const video::Movie* movie = clip_.movie();
    if (movie == nullptr) return;
    const video::ColourTags& tags = movie->tags;
    if (layout_.format.yuv && !video_.matrix && !tags.matrix.empty() && !tags.known_matrix())
        warn(input_.name() + ": its matrix is " + tags.matrix +
             ", which is read as an ordinary one; --matrix chooses which");
}

video::ColourTags VideoJob::output_tags() const {
    video::ColourTags tags = clip_.movie() != nullptr ? clip_.movie()->tags : video::ColourTags{};
    if (const auto full = video_.full_range ? video_.full_range : clip_.frames().full_range;
        full && clip_.frames().format->packing != video::PixelFormat::Packing::rgba)
        tags.range = *full ? "pc" : "tv";
    if (video_.matrix && layout_.format.yuv && (tags.matrix.empty() || tags.known_matrix()))
        tags.matrix = video::matrix_tag(*video_.matrix);
    // Any other --transfer may only be a way to blur.
    const std::string transfer = settings_.given.text("transfer");
    if (tags.transfer.empty() && (transfer == "pq" || transfer == "hlg"))
        tags.transfer = transfer == "pq" ? "smpte2084" : "arib-std-b67";
    if (tags.primaries.empty() && video_.matrix == Matrix::bt2020) tags.primaries = "bt2020";
    return tags;
}

void VideoJob::run(const std::function<void(std::int64_t, View)>& filter) {
    warn_of_doubts();
    io::OutputFile output(video_.output);
    std::optional<video::Encoder> encoder;
    if (video_.container != nullptr) {
        encoder.emplace(clip_, output,
                        video::Encoding{video_.output, video_.container, settings_.writing.quality,
                                        output_tags()});
        for (const std::string& warning : encoder->warnings()) warn(output.name() + ": " + warning);
    } else {
        output.write(clip_.y4m_header());
    }

    Progress progress(input_.name());
    for (std::int64_t count = 0;; ++count) {
        try {
            if (!clip_.next()) {
                if (encoder && count == 0) input_.fail("the clip has no frames");
                break;
            }
            filter(count, clip_.view());
        } catch (const io::FileError& error) {
            break_off(error, count, video_.output, output, !encoder && clip_.movie() == nullptr);
        }
        if (encoder) {
            encoder->write();
        } else {
            output.write(clip_.marker());
            output.write(clip_.data(), clip_.size());
            output
                .flush();  // A live reader must not wait for the next frame to get this one's end.
        }
        const std::optional<double> fraction = clip_.fraction_read();
        fraction ? progress.update(*fraction) : progress.count_frames(count + 1);
    }
    if (!clip_.complaint().empty()) warn(input_.name() + ": it is damaged: " + clip_.complaint());
    if (encoder) {
        for (const std::string& warning : encoder->finish()) warn(output.name() + ": " + warning);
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
