// One image file on its way into another, with warnings and progress on standard error.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "cli/row_streamer.hpp"
#include "cli/settings.hpp"
#include "cli/targets.hpp"
#include "cli/terminal.hpp"
#include "image/conversion.hpp"
#include "image/portrait.hpp"
#include "image/reader.hpp"
#include "phasorblur/focus.hpp"

namespace phasorblur::cli {

/// Its calls throw io::FileError for what is wrong with this target alone.
class ImageJob {
public:
    /// Reads only the input's header. The arguments outlive the job.
    ImageJob(const Target& target, const BlurSettings& settings, image::ReadOptions reading);
    /// For the sharpest picture in the input, whose maps are then in portrait().
    ImageJob(const Target& target, const BlurSettings& settings);

    [[nodiscard]] io::InputFile& input() { return input_; }
    [[nodiscard]] const image::Portrait& portrait() const { return portrait_.value(); }
    [[nodiscard]] const image::Reader& reader() const { return *reader_; }
    [[nodiscard]] const Layout& layout() const { return conversion_.layout; }
    [[nodiscard]] Geometry geometry() const;

    /// A stack has several pages, if the output can hold them. Each is to be filtered in turn, and
    /// the output appears after the last.
    [[nodiscard]] std::size_t pages() const { return std::max<std::size_t>(pages_.size(), 1); }
    [[nodiscard]] std::size_t page() const { return page_; }
    void select_page(std::size_t page);

    /// The options, with the radius and the aspect that suit the image as it is shown.
    [[nodiscard]] Options shaped(Options options, const Kernel& kernel) const;

    /// Gives an image that is cropped within a larger display window this many transparent pixels
    /// more on each side, as far as that window goes. Returns where its own pixels then lie.
    Rect grow(Point reach);

    void blur(const Kernel& kernel);
    /// `maps` are as for a RowStreamer.
    void focus(const std::vector<image::Reader*>& maps,
               const std::function<FocusPlan(const Options&)>& make_plan);

private:
    void open();
    /// Makes the plan, and its streamer, within the memory limit. What would only be copied to the
    /// output is left out if there is no room for it.
    template <typename MakePlan>
    auto plan_for(std::optional<RowStreamer>& streamer, const std::vector<image::Reader*>& maps,
                  const MakePlan& make_plan);
    template <typename MakePlan>
    void run(const std::vector<image::Reader*>& maps, Missing missing, const MakePlan& make_plan);
    void warn_of(const std::vector<std::string>& warnings) const;
    void reopen();

    const Target& target_;
    const BlurSettings& settings_;
    io::InputFile input_;
    const image::FileFormat& format_;
    image::ReadOptions reading_;
    std::optional<image::Portrait> portrait_;
    std::unique_ptr<image::Reader> reader_;
    image::Conversion conversion_;
    std::vector<image::Page> pages_;
    std::size_t page_ = 0;

    // These last from the first page to the last.
    std::optional<io::OutputFile> output_;
    std::unique_ptr<image::Writer> writer_;
    std::optional<Progress> progress_;
    Report report_;
};

/// How far a uniform blur spreads light.
Point halo_of(const Kernel& kernel, const Options& options);

void blur_file(const Target& target, const Kernel& kernel, const BlurSettings& settings);

}  // namespace phasorblur::cli
