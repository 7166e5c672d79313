// The C functions of depth of field.
#include "c/bridge.hpp"
#include "checks.hpp"

using namespace phasorblur;
using c::guarded;
using c::required;

namespace phasorblur::c {

/// One of the images of a run, and how far a stream has come through it.
struct Port {
    const char* name;
    Arrangement arrangement;
    int next_row = 0;

    /// The rows of a view from the next one on.
    [[nodiscard]] View rest_of(const phb_view* view) const {
        const View rows = arrangement.view_of(name, view);
        const phb_rect part = view->part;
        if (part.x != 0 || part.y < 0 || part.height < 0) c::refuse(name, "must be whole rows");
        if (next_row >= part.y && next_row - part.y <= part.height)
            return rows.rows_from(next_row - part.y);
        throw Error(Error::Code::invalid_state,
                    "row " + std::to_string(next_row) + " is next, but " + name + " has " +
                        std::to_string(part.height) + " rows from row " + std::to_string(part.y));
    }
};

struct Ports {
    Port input;
    Port map;
    Port output;
};

}  // namespace phasorblur::c

using c::Port;
using c::Ports;

namespace {

Port port_of(const phb_map& map) {
    phb_layout grey{};
    grey.sample = map.sample;
    return {"the map", c::Arrangement(grey)};
}

FocusMap map_of(const phb_map* given) {
    const phb_map& from = c::sized("the map", given);
    FocusMap map{static_cast<MapKind>(from.kind), from.width, from.height,
                 static_cast<Sample>(from.sample)};
    if (from.has_range != 0) map.range = {from.least, from.greatest};
    map.focus = from.focus;
    if (from.focal_length == 0) return map;
    Lens lens{from.focal_length, from.f_number};
    if (from.sensor_width != 0) lens.sensor_width = from.sensor_width;
    if (from.map_unit != 0) lens.map_unit = from.map_unit;
    map.lens = lens;
    return map;
}

}  // namespace

struct phb_focus_plan {
    FocusPlan plan;
    Ports ports;
    std::string json;
};

struct phb_focus_stream {
    FocusStream stream;
    Ports ports;
};

namespace {

template <typename Move>
phb_status move_rows(phb_focus_stream* stream, Port Ports::*which, Move move, const phb_view* rows,
                     int* count) {
    if (count != nullptr) *count = 0;
    return guarded([&] {
        phb_focus_stream& own = required("the stream", stream);
        if (own.stream.done()) {
            throw Error(Error::Code::invalid_state,
                        "the image is done: reset the stream for the next");
        }
        Port& port = own.ports.*which;
        const int moved = (own.stream.*move)(port.rest_of(rows));
        port.next_row += moved;
        if (count != nullptr) *count = moved;
    });
}

}  // namespace

phb_status phb_map_include(phb_map* map, const phb_view* part) {
    return guarded([&] {
        FocusMap own = map_of(map);
        own.include(port_of(*map).arrangement.view_of("the map's part", part));
        if (own.range.empty()) return;
        map->has_range = 1;
        map->least = own.range.least;
        map->greatest = own.range.greatest;
    });
}

phb_status phb_focus_plan_create(const phb_kernel* kernel, const phb_layout* input,
                                 const phb_layout* output, const phb_map* map,
                                 const phb_options* options, phb_focus_plan** plan) {
    return guarded([&] {
        phb_focus_plan*& made = c::result("the place for the plan", plan);
        const FocusPlan own(required("the kernel", kernel).kernel, c::layout_of(input, output),
                            map_of(map), c::options_of(options));
        const Ports ports{{"the input", c::Arrangement(*input)},
                          port_of(*map),
                          {"the output", c::Arrangement(output != nullptr ? *output : *input)}};
        made = new phb_focus_plan{own, ports, own.explain()};
    });
}

void phb_focus_plan_destroy(phb_focus_plan* plan) {
    delete plan;
}

phb_status phb_focus_plan_describe(const phb_focus_plan* plan, phb_focus_plan_info* info) {
    return guarded([&] {
        const FocusPlan& own = required("the plan", plan).plan;
        phb_focus_plan_info& to = c::sized("the info", info);
        to = {to.size, own.bytes(), own.delay_rows(), plan->json.c_str()};
    });
}

phb_status phb_focus_plan_run(const phb_focus_plan* plan, const phb_view* input,
                              const phb_view* map, const phb_view* output, int64_t* non_finite) {
    return guarded([&] {
        const Ports& ports = required("the plan", plan).ports;
        const Report report = plan->plan.run(ports.input.rest_of(input), ports.map.rest_of(map),
                                             ports.output.rest_of(output));
        if (non_finite != nullptr) *non_finite = report.non_finite_samples;
    });
}

phb_status phb_focus_stream_create(const phb_focus_plan* plan, phb_focus_stream** stream) {
    return guarded([&] {
        phb_focus_stream*& made = c::result("the place for the stream", stream);
        const phb_focus_plan& own = required("the plan", plan);
        made = new phb_focus_stream{FocusStream(own.plan), own.ports};
    });
}

void phb_focus_stream_destroy(phb_focus_stream* stream) {
    delete stream;
}

phb_status phb_focus_stream_push(phb_focus_stream* stream, const phb_view* rows, int* count) {
    return move_rows(stream, &Ports::input, &FocusStream::push, rows, count);
}

phb_status phb_focus_stream_push_map(phb_focus_stream* stream, const phb_view* rows, int* count) {
    return move_rows(stream, &Ports::map, &FocusStream::push_map, rows, count);
}

phb_status phb_focus_stream_pull(phb_focus_stream* stream, const phb_view* rows, int* count) {
    return move_rows(stream, &Ports::output, &FocusStream::pull, rows, count);
}

int phb_focus_stream_done(const phb_focus_stream* stream) {
    return stream == nullptr || stream->stream.done() ? 1 : 0;
}

phb_status phb_focus_stream_describe(const phb_focus_stream* stream, phb_focus_stream_info* info) {
    return guarded([&] {
        const FocusStream& own = required("the stream", stream).stream;
        const Ports& ports = stream->ports;
        phb_focus_stream_info& to = c::sized("the info", info);
        to = {to.size,
              ports.input.next_row,
              ports.map.next_row,
              ports.output.next_row,
              own.rows_wanted(),
              own.map_rows_wanted(),
              own.rows_ready(),
              own.report().non_finite_samples};
    });
}

phb_status phb_focus_stream_reset(phb_focus_stream* stream) {
    return guarded([&] {
        required("the stream", stream).stream.reset();
        Ports& ports = stream->ports;
        ports.input.next_row = ports.map.next_row = ports.output.next_row = 0;
    });
}
