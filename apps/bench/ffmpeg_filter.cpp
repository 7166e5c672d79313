// ffmpeg's filters, run by its own library on frames that are already in memory.
extern "C" {
#include <libavfilter/avfilter.h>
#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
}

#include <cstring>
#include <memory>
#include <stdexcept>

#include "video.hpp"

namespace phasorblur::bench {
namespace {

void check_av(int status) {
    if (status < 0) throw std::runtime_error("libavfilter fails with " + std::to_string(status));
}

struct FilterGraph {
    FilterGraph() = default;
    FilterGraph(const FilterGraph&) = delete;
    FilterGraph& operator=(const FilterGraph&) = delete;
    ~FilterGraph() {
        avfilter_graph_free(&graph);
        av_frame_free(&input);
        av_frame_free(&output);
    }

    /// Gives every source the next frame, and returns the status of taking a result.
    int step() {
        ++input->pts;
        for (AVFilterContext* source : sources) check_av(av_buffersrc_write_frame(source, input));
        av_frame_unref(output);
        return av_buffersink_get_frame(sink, output);
    }

    AVFilterGraph* graph = avfilter_graph_alloc();
    AVFrame* input = av_frame_alloc();
    AVFrame* output = av_frame_alloc();
    std::vector<AVFilterContext*> sources;
    AVFilterContext* sink = nullptr;
};

}  // namespace

Job ffmpeg_gaussian(Point size, Recipe recipe) {
    const auto text_of = [](Point p) { return std::to_string(p.x) + "x" + std::to_string(p.y); };
    const std::string source = "buffer=pix_fmt=yuv420p:time_base=1/30:video_size=" + text_of(size);
    const std::string blur = recipe != Recipe::merged_from_a_quarter
                                 ? "gblur=12"
                                 : "scale=" + text_of({size.x / 4, size.y / 4}) +
                                       ":flags=area,gblur=3,scale=" + text_of(size) +
                                       ":flags=fast_bilinear";
    const std::string text = recipe == Recipe::alone
                                 ? source + "," + blur + ",buffersink"
                                 : source + ",split[a][b];[a]" + blur + "[back];" + source +
                                       "[mask];[back][b][mask]maskedmerge,buffersink";
    const auto filters = std::make_shared<FilterGraph>();
    filters->graph->nb_threads = 1;
    AVFilterInOut* open_inputs = nullptr;
    AVFilterInOut* open_outputs = nullptr;
    check_av(avfilter_graph_parse2(filters->graph, text.c_str(), &open_inputs, &open_outputs));
    check_av(avfilter_graph_config(filters->graph, nullptr));
    for (unsigned i = 0; i < filters->graph->nb_filters; ++i) {
        AVFilterContext* filter = filters->graph->filters[i];
        if (filter->nb_inputs == 0) filters->sources.push_back(filter);
        if (filter->nb_outputs == 0) filters->sink = filter;
    }

    AVFrame& frame = *filters->input;
    frame.format = AV_PIX_FMT_YUV420P;
    frame.width = size.x;
    frame.height = size.y;
    frame.pts = 0;
    check_av(av_frame_get_buffer(&frame, 0));
    // Their time does not depend on the picture.
    std::memset(frame.buf[0]->data, 100, frame.buf[0]->size);
    filters->step();  // A merge may hold its first frame back.
    return [filters] { check_av(filters->step()); };
}

}  // namespace phasorblur::bench
