// The C functions of depth of field.
#include "api/c/cursor.hpp"

using namespace phasorblur;
using c::guarded;
using c::required;

struct phb_focus_plan {
    FocusPlan plan;
    c::Cursor input;
    c::Cursor map;
    c::Cursor matte;
    c::Cursor output;
    std::string json;
};

struct phb_focus_stream {
    FocusStream stream;
    c::Cursor input;
    c::Cursor map;
    c::Cursor matte;
    c::Cursor output;
    bool in_callers_memory = false;

    void rewind() { input.next_row = map.next_row = matte.next_row = output.next_row = 0; }
};

namespace {

MapRange scale_in(const phb_map& from) {
    if (from.scale_least == 0 && from.scale_greatest == 0) return {};
    return {from.scale_least, from.scale_greatest};
}

Matte matte_of(const phb_map* given) {
    const phb_map from = c::read("the matte", given);
    if (from.kind != PHB_MAP_MASK) c::refuse("the matte's kind", "must be PHB_MAP_MASK");
    return {from.width, from.height, c::sample_of(from.sample), scale_in(from), from.inverted != 0};
}

/// The arrangement of a map's matte. Without a matte it is unused, as the stream refuses one.
c::Arrangement matte_arrangement(const phb_map& map) {
    return {PHB_GREY, map.matte != nullptr ? c::read("the matte", map.matte).sample : map.sample};
}

FocusMap map_of(const phb_map& from) {
    FocusMap map{static_cast<MapKind>(from.kind), from.width, from.height,
                 c::sample_of(from.sample)};
    if (from.has_range != 0) map.range = {from.least, from.greatest};
    map.focus = from.focus;
    map.scale = scale_in(from);
    map.sharp_zone = from.sharp_zone;
    if (from.matte != nullptr) map.matte = matte_of(from.matte);
    map.inverted = from.inverted != 0;
    if (from.focal_length == 0) return map;
    Lens lens{from.focal_length, from.f_number};
    if (from.sensor_width != 0) lens.sensor_width = from.sensor_width;
    if (from.map_unit != 0) lens.map_unit = from.map_unit;
    lens.model = static_cast<LensModel>(from.lens_model);
    map.lens = lens;
    return map;
}

/// Copies back the fields that a survey can change.
void write_findings(const FocusMap& found, phb_map* map) {
    phb_map given = c::read("the map", map);
    given.focus = found.focus;
    if (!found.range.empty()) {
        given.has_range = 1;
        given.least = found.range.least;
        given.greatest = found.range.greatest;
    }
    given.scale_least = found.scale.empty() ? 0 : found.scale.least;
    given.scale_greatest = found.scale.empty() ? 0 : found.scale.greatest;
    c::write("the map", map, given);
}

void conclude(const MapSurvey& survey, double radius, phb_map* map, int* doubts) {
    const FocusMap found = survey.map();
    if (doubts != nullptr) {
        const MapDoubts own = survey.doubts(radius);
        *doubts = (own.mask_off_scale ? PHB_DOUBT_MASK_OFF_SCALE : 0) |
                  (own.little_blur ? PHB_DOUBT_LITTLE_BLUR : 0) |
                  (own.lies_across ? PHB_DOUBT_LIES_ACROSS : 0);
    }
    write_findings(found, map);
}

}  // namespace

phb_status phb_map_include(phb_map* map, const phb_view* part) {
    return guarded([&] {
        const phb_map given = c::read("the map", map);
        FocusMap own = map_of(given);
        own.include(c::Arrangement(PHB_GREY, given.sample).part_of("the map's part", part).view);
        write_findings(own, map);
    });
}

phb_status phb_map_survey(phb_map* map, const phb_view* whole, const phb_layout* image,
                          const int* focus_at, double radius, int* doubts) {
    return guarded([&] {
        const phb_map given = c::read("the map", map);
        const phb_layout layout = c::read("the image's layout", image);
        MapSurvey survey(
            map_of(given), {layout.width, layout.height},
            focus_at != nullptr ? std::optional(Point{focus_at[0], focus_at[1]}) : std::nullopt);
        survey.add(c::Arrangement(PHB_GREY, given.sample).part_of("the map", whole).view);
        conclude(survey, radius, map, doubts);
    });
}

phb_status phb_map_survey_subject(phb_map* map, const phb_view* whole, const phb_view* whole_matte,
                                  const phb_layout* image, double radius, int* doubts) {
    return guarded([&] {
        const phb_map given = c::read("the map", map);
        const phb_layout layout = c::read("the image's layout", image);
        MapSurvey survey(map_of(given), {layout.width, layout.height});
        survey.add(c::Arrangement(PHB_GREY, given.sample).part_of("the map", whole).view);
        survey.add_matte(matte_arrangement(given).part_of("the matte", whole_matte).view);
        conclude(survey, radius, map, doubts);
    });
}

phb_status phb_map_follow(phb_map* map, const phb_map* surveyed) {
    return guarded([&] {
        FocusMap own = map_of(c::read("the map", map));
        own.follow(map_of(c::read("the surveyed map", surveyed)));
        write_findings(own, map);
    });
}

phb_status phb_focus_plan_create(const phb_kernel* kernel, const phb_layout* input,
                                 const phb_layout* output, const phb_map* map,
                                 const phb_options* options, phb_focus_plan** plan) {
    return guarded([&] {
        phb_focus_plan*& made = c::result("the output pointer for the plan", plan);
        const Kernel& shape = required("the kernel", kernel).kernel;
        const c::Images images = c::images_of(input, output);
        const phb_map given = c::read("the map", map);
        const auto own =
            c::plan_beside_handle<FocusPlan>(options, shape, images.layout, map_of(given));
        made = new phb_focus_plan{own,
                                  {"the input", images.input},
                                  {"the map", {PHB_GREY, given.sample}},
                                  {"the matte", matte_arrangement(given)},
                                  {"the output", images.output},
                                  own.explain()};
    });
}

void phb_focus_plan_destroy(phb_focus_plan* plan) {
    delete plan;
}

phb_status phb_focus_plan_describe(const phb_focus_plan* plan, phb_focus_plan_info* info) {
    return guarded([&] {
        const FocusPlan& own = required("the plan", plan).plan;
        c::write("the info", info,
                 {0, c::handle_bytes + own.bytes(), own.delay_rows(), plan->json.c_str()});
    });
}

phb_status phb_focus_plan_run(const phb_focus_plan* plan, const phb_view* input,
                              const phb_view* map, const phb_view* output, int64_t* non_finite) {
    return guarded([&] {
        const phb_focus_plan& own = required("the plan", plan);
        const Report report = own.plan.run(own.input.rows_from(0, input), own.map.rows_from(0, map),
                                           own.output.rows_from(0, output));
        if (non_finite != nullptr) *non_finite = report.non_finite_samples;
    });
}

phb_status phb_focus_stream_create(const phb_focus_plan* plan, phb_focus_stream** stream) {
    return guarded([&] {
        phb_focus_stream*& made = c::result("the output pointer for the stream", stream);
        const phb_focus_plan& own = required("the plan", plan);
        made =
            new phb_focus_stream{FocusStream(own.plan), own.input, own.map, own.matte, own.output};
    });
}

phb_status phb_focus_stream_create_in(const phb_focus_plan* plan, void* memory, size_t bytes,
                                      const phb_pool* pool, phb_focus_stream** stream) {
    return guarded([&] {
        phb_focus_stream*& made = c::result("the output pointer for the stream", stream);
        const phb_focus_plan& own = required("the plan", plan);
        const std::size_t needed = c::handle_bytes + own.plan.bytes();
        made = c::handle_in<phb_focus_stream>(memory, bytes, needed, pool, [&](auto... place) {
            return phb_focus_stream{
                FocusStream(own.plan, place...), own.input, own.map, own.matte, own.output, true};
        });
    });
}

void phb_focus_stream_destroy(phb_focus_stream* stream) {
    if (stream != nullptr && stream->in_callers_memory) return stream->~phb_focus_stream();
    delete stream;
}

phb_status phb_focus_stream_run(phb_focus_stream* stream, const phb_view* input,
                                const phb_view* map, const phb_view* output) {
    return guarded([&] {
        phb_focus_stream& own = required("the stream", stream);
        const View image = own.input.rows_from(0, input);
        const View values = own.map.rows_from(0, map);
        own.stream.run(image, values, own.output.rows_from(0, output));
        own.input.next_row = own.output.next_row = image.height;
        own.map.next_row = values.height;
    });
}

phb_status phb_focus_stream_run_with_matte(phb_focus_stream* stream, const phb_view* input,
                                           const phb_view* map, const phb_view* matte,
                                           const phb_view* output) {
    return guarded([&] {
        phb_focus_stream& own = required("the stream", stream);
        const View image = own.input.rows_from(0, input);
        const View values = own.map.rows_from(0, map);
        const View subject = own.matte.rows_from(0, matte);
        own.stream.run(image, values, subject, own.output.rows_from(0, output));
        own.input.next_row = own.output.next_row = image.height;
        own.map.next_row = values.height;
        own.matte.next_row = subject.height;
    });
}

phb_status phb_focus_stream_push(phb_focus_stream* stream, const phb_view* rows, int* count) {
    return c::move_rows(stream, &phb_focus_stream::input, &FocusStream::push, rows, count);
}

phb_status phb_focus_stream_push_map(phb_focus_stream* stream, const phb_view* rows, int* count) {
    return c::move_rows(stream, &phb_focus_stream::map, &FocusStream::push_map, rows, count);
}

phb_status phb_focus_stream_push_matte(phb_focus_stream* stream, const phb_view* rows, int* count) {
    return c::move_rows(stream, &phb_focus_stream::matte, &FocusStream::push_matte, rows, count);
}

phb_status phb_focus_stream_pull(phb_focus_stream* stream, const phb_view* rows, int* count) {
    return c::move_rows(stream, &phb_focus_stream::output, &FocusStream::pull, rows, count);
}

int phb_focus_stream_done(const phb_focus_stream* stream) {
    return stream == nullptr || stream->stream.done() ? 1 : 0;
}

phb_status phb_focus_stream_describe(const phb_focus_stream* stream, phb_focus_stream_info* info) {
    return guarded([&] {
        const FocusStream& own = required("the stream", stream).stream;
        c::write("the info", info,
                 {0, stream->input.next_row, stream->map.next_row, stream->output.next_row,
                  own.rows_wanted(), own.map_rows_wanted(), own.rows_ready(),
                  own.report().non_finite_samples, own.delay_rows(), stream->matte.next_row,
                  own.matte_rows_wanted()});
    });
}

phb_status phb_focus_stream_reset(phb_focus_stream* stream) {
    return guarded([&] {
        required("the stream", stream).stream.reset();
        stream->rewind();
    });
}

phb_status phb_focus_stream_refocus(phb_focus_stream* stream, const phb_map* map, double radius) {
    return guarded([&] {
        required("the stream", stream).stream.refocus(map_of(c::read("the map", map)), radius);
        stream->rewind();
    });
}
