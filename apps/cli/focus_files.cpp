#include "cli/focus_files.hpp"

#include <algorithm>
#include <map>

#include "cli/sequences.hpp"
#include "cli/terminal.hpp"
#include "io/errors.hpp"
#include "io/path.hpp"

namespace phasorblur::cli {
namespace {

/// A file that holds one map for all of an image's pages, or a stack with one for each.
class PageMaps {
public:
    PageMaps(const std::string& path, image::MapChoices choices, const ImageJob& job)
        : input_(path), choices_(std::move(choices)) {
        if (job.pages() == 1) return;
        image::ReadOptions reading = choices_.read_options();
        reading.keeps_pages = true;
        input_.make_seekable();
        if (!image::format_of_contents(input_).has(image::Holds::pages)) return;
        pages_ = image::open_reader(input_, reading)->storage().pages;
        if (pages_.empty() || pages_.size() == job.pages()) return;
        input_.fail("it has " + std::to_string(pages_.size()) + " pages, but the image has " +
                    std::to_string(job.pages()) + "; give one map, or one for each page");
    }

    [[nodiscard]] bool is_stack() const { return !pages_.empty(); }

    /// For the job's present page.
    image::MapFile open(const ImageJob& job) {
        if (is_stack()) choices_.page = pages_[job.page()];
        return {input_, choices_, job.reader().info(), job.reader().storage().orientation};
    }

private:
    io::InputFile input_;
    image::MapChoices choices_;
    std::vector<image::Page> pages_;
};

/// For an image that may hold its own maps.
image::ReadOptions reading_beside(const Target& target, const MapPaths& paths,
                                  const FocusSettings& settings) {
    const auto is_input = [&](const std::string& path) {
        std::error_code error;
        return std::filesystem::equivalent(io::path_of(target.input), io::path_of(path), error);
    };
    image::ReadOptions reading;
    if (is_input(paths.map)) reading = settings.map.read_options();
    reading.beside_map = is_input(paths.map) || is_input(paths.matte);
    return reading;
}

/// What the maps of some frames have in common.
class Shot {
public:
    /// Surveys the map of each page, and leaves the job at its first.
    void add(ImageJob& job, PageMaps& maps, FocusSettings settings) {
        for (std::size_t page = 0; page < job.pages(); ++page) {
            job.select_page(page);
            if (map_) settings.blur.given.unset("focus-at");
            image::MapFile file = maps.open(job);
            const MapSurvey survey = survey_rows(file, job.geometry(), settings, nullptr);
            try {
                take(survey.map(), job);
            } catch (const Error&) {  // It has only holes.
            }
        }
        job.select_page(0);
    }

    /// Null if there were only holes.
    [[nodiscard]] const FocusMap* map() const { return map_ ? &*map_ : nullptr; }
    /// Whether they are of one size and kind, and no camera's photographs.
    [[nodiscard]] bool looks_like_a_clip() const { return looks_like_a_clip_; }

private:
    void take(const FocusMap& seen, const ImageJob& job) {
        const Point display = job.geometry().display;
        if (!map_) {
            map_ = seen;
            display_ = display;
        }
        looks_like_a_clip_ &= display.x == display_.x && display.y == display_.y &&
                              seen.sample == map_->sample &&
                              !job.reader().info().metadata.exif.is_from_camera();
        if (seen.kind == MapKind::mask) map_->follow(seen);
        map_->range = {std::min(map_->range.least, seen.range.least),
                       std::max(map_->range.greatest, seen.range.greatest)};
    }

    std::optional<FocusMap> map_;
    Point display_;
    bool looks_like_a_clip_ = true;
};

}  // namespace

Shots survey_sequences(const std::vector<Target>& targets, const std::string& map,
                       const FocusSettings& settings) {
    // One map for all the frames gives them one range in any case.
    if (std::error_code error; !std::filesystem::is_directory(io::path_of(map), error)) return {};
    std::vector<const Target*> frames;
    for (const Target& target : targets) {
        if (target.frame) frames.push_back(&target);
    }
    std::stable_sort(frames.begin(), frames.end(), [](const Target* a, const Target* b) {
        return a->frame.value().index < b->frame.value().index;
    });
    std::map<int, Shot> shots;
    Progress progress("surveying the maps");
    for (std::size_t i = 0; i < frames.size(); ++i) {
        progress.update(static_cast<double>(i) / static_cast<double>(frames.size()));
        const Target& target = *frames[i];
        try {
            const MapPaths own{map_for(target, map), {}};
            ImageJob job(target, settings.blur, reading_beside(target, own, settings));
            PageMaps maps(own.map, settings.map, job);
            shots[target.frame.value().sequence].add(job, maps, settings);
        } catch (const io::FileError&) {  // Rendering the frame reports it.
        }
    }
    Shots clips;
    for (const Target* target : frames) {
        const SequenceFrame& frame = target->frame.value();
        const Shot& shot = shots[frame.sequence];
        if (shot.map() != nullptr && (frame.is_certain || shot.looks_like_a_clip()))
            clips.emplace(frame.sequence, *shot.map());
    }
    return clips;
}

void focus_file(const Target& target, const MapPaths& folders, const Kernel& kernel,
                FocusSettings settings, const FocusPull& pull, const Shots& shots) {
    const MapPaths paths{map_for(target, folders.map),
                         folders.matte.empty() ? "" : map_for(target, folders.matte)};
    settings.blur = with_pulled_radius(settings.blur, pull, target);
    FrameContext context;
    if (target.frame) {
        const auto shot = shots.find(target.frame->sequence);
        context = {shot != shots.end() ? &shot->second : nullptr,
                   [&](double focus) { return pulled(pull, target, focus, pull.focus); }};
        if (settings.blur.options.steady > 0)
            warn("--steady is for video, so each image's map is taken as it is");
    }

    ImageJob job(target, settings.blur, reading_beside(target, paths, settings));
    std::optional<PageMaps> mattes;
    if (!paths.matte.empty()) mattes.emplace(paths.matte, settings.for_matte().map, job);
    PageMaps maps(paths.map, settings.map, job);
    Shot stack;
    if (maps.is_stack() && context.shot == nullptr) {
        stack.add(job, maps, settings);
        context.shot = stack.map();
    }
    for (std::size_t page = 0; page < job.pages(); ++page) {
        job.select_page(page);
        std::optional<image::MapFile> matte;
        if (mattes) matte.emplace(mattes->open(job));
        image::MapFile values = maps.open(job);
        focus_image(job, values, matte ? &*matte : nullptr, kernel, settings, context);
    }
}

}  // namespace phasorblur::cli
