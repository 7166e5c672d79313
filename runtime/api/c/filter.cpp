// The C functions of options by name, and of filters.
#include "phasorblur/filter.h"

#include "api/c/bridge.hpp"
#include "api/filter/settings_rules.hpp"
#include "phasorblur/filter.hpp"

using namespace phasorblur;
using c::guarded;
using c::required;

struct phb_filter {
    Filter filter;
    std::optional<c::Arrangement> frames = {};
    std::vector<std::string> warnings = {};
    std::size_t warnings_given = 0;

    [[nodiscard]] View view_of(const char* name, const phb_view* view) const {
        if (!frames) throw Error(Error::Code::invalid_state, "the filter has no layout yet");
        return frames->part_of(name, view).view;
    }
};

namespace {

static_assert(PHB_OPTION_TUNING == static_cast<int>(OptionSpec::Type::tuning));

Settings& settings_in(phb_filter* filter) {
    return required("the filter", filter).filter.settings();
}

MapPicture map_picture_of(const char* name, const phb_map_picture* given) {
    const phb_map_picture from = c::read(name, given);
    const c::Images images = c::images_of(from.layout, nullptr);
    return {{static_cast<MapKind>(from.kind), images.layout},
            images.input.part_of(name, from.pixels).view};
}

}  // namespace

int phb_option_count() {
    return static_cast<int>(detail::option_count());
}

phb_status phb_option_describe(int index, phb_option_spec* spec) {
    return guarded([&] {
        detail::check_range("the option's index", index, 0, phb_option_count() - 1);
        const OptionSpec& option = detail::option_at(index);
        const auto bit = [](bool value) { return value ? 1 : 0; };
        c::write(
            "the spec", spec,
            {0, option.name, option.group, option.help, static_cast<int>(option.type),
             option.initial, option.least, option.most, option.choices, bit(option.takes_picture),
             bit(option.for_blur), bit(option.for_focus), bit(option.keeps_plan)});
    });
}

phb_status phb_filter_create(int lenient, phb_filter** filter) {
    return guarded([&] {
        phb_filter*& made = c::result("the output pointer for the filter", filter);
        made = new phb_filter{Filter(lenient != 0)};
    });
}

void phb_filter_destroy(phb_filter* filter) {
    delete filter;
}

phb_status phb_filter_set(phb_filter* filter, const char* name, const char* text) {
    return guarded([&] {
        const char* option = &required("the name", name);
        text != nullptr ? settings_in(filter).set(option, text) : settings_in(filter).unset(option);
    });
}

phb_status phb_filter_set_number(phb_filter* filter, const char* name, double number) {
    return guarded([&] { settings_in(filter).set(&required("the name", name), number); });
}

phb_status phb_filter_set_picture(phb_filter* filter, const char* name, const phb_layout* layout,
                                  const phb_view* picture) {
    return guarded([&] {
        const c::Images images = c::images_of(layout, nullptr);
        settings_in(filter).set(&required("the name", name), images.layout,
                                images.input.part_of("the picture", picture).view);
    });
}

phb_status phb_filter_set_kernel(phb_filter* filter, const phb_kernel* kernel) {
    return guarded([&] { settings_in(filter).set(required("the kernel", kernel).kernel); });
}

phb_status phb_filter_set_tuning(phb_filter* filter, const phb_tuning* tuning) {
    return guarded([&] { settings_in(filter).set(required("the tuning", tuning).tuning); });
}

phb_status phb_filter_set_layout(phb_filter* filter, const phb_layout* layout,
                                 double pixel_aspect) {
    return guarded([&] {
        phb_filter& handle = required("the filter", filter);
        const c::Images images = c::images_of(layout, nullptr);
        handle.filter.set_layout(images.layout, pixel_aspect != 0 ? pixel_aspect : 1);
        handle.frames = images.input;
    });
}

phb_status phb_filter_blur(phb_filter* filter, const phb_view* input, const phb_view* output) {
    return guarded([&] {
        phb_filter& handle = required("the filter", filter);
        const View frame = handle.view_of("the input", input);
        handle.filter.blur(frame, handle.view_of("the output", output));
    });
}

phb_status phb_filter_focus(phb_filter* filter, const phb_view* input, const phb_map_picture* map,
                            const phb_map_picture* matte, const phb_view* output) {
    return guarded([&] {
        phb_filter& handle = required("the filter", filter);
        const View frame = handle.view_of("the input", input);
        std::optional<MapPicture> subject;
        if (matte != nullptr) subject = map_picture_of("the matte", matte);
        handle.filter.focus(frame, map_picture_of("the map", map), subject,
                            handle.view_of("the output", output));
    });
}

const char* phb_filter_warning(phb_filter* filter) {
    const char* warning = nullptr;
    guarded([&] {
        phb_filter& handle = required("the filter", filter);
        if (handle.warnings_given == handle.warnings.size()) {
            handle.warnings = handle.filter.take_warnings();
            handle.warnings_given = 0;
        }
        if (!handle.warnings.empty()) warning = handle.warnings[handle.warnings_given++].c_str();
    });
    return warning;
}
