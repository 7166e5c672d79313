#include "phasorblur/filter.hpp"

#include <algorithm>
#include <utility>

#include "api/filter/map_follower.hpp"
#include "api/filter/settings_rules.hpp"
#include "api/validation.hpp"
#include "base/checks.hpp"
#include "focus/optics.hpp"

namespace phasorblur {
namespace detail {
namespace {

/// A radius that has moved will move again. Its next plan has room for this many times as much,
/// and for at least this many pixels.
constexpr double room_factor = 2;
constexpr double least_room = 32;

/// A stream, and what it was planned for.
template <typename AnyStream>
struct KeptStream {
    [[nodiscard]] bool has_room_for(double blur) const { return room > 0 && blur <= room; }

    std::optional<AnyStream> stream;
    Settings settings;
    double room = 0;    ///< Its Options::max_radius.
    double radius = 0;  ///< The largest that it is set to blur by.
    FocusMap map;
};

}  // namespace

struct FilterState {
    /// The settings that apply to a frame with these maps.
    [[nodiscard]] Settings settings_for(GivenMaps maps) const {
        if (!layout) throw Error(Error::Code::invalid_state, "the filter has no layout yet");
        if (lenient) return SettingsRules::resolved(settings, maps, size());
        settings.check(maps.map, maps.has_matte);
        return settings;
    }

    [[nodiscard]] Point size() const { return {layout->width, layout->height}; }

    /// Gives `kept` a new stream, for make_plan(kernel, layout, options). It has the first of these
    /// two rooms that can be planned for; a plan with less room needs less memory.
    template <typename AnyStream, typename MakePlan>
    void open(KeptStream<AnyStream>& kept, const Settings& used, double wanted_room,
              double needed_room, const MakePlan& make_plan) {
        const Kernel kernel = used.kernel();
        const Layout shown = used.with_transfer(*layout);
        Options options = used.options();
        if (kernel.kind() != Kernel::Kind::psf) options.aspect /= pixel_aspect;
        if (options.max_radius > 0) wanted_room = needed_room = options.max_radius;
        const double most_room = max_radius / std::max(options.aspect, 1.0);
        wanted_room = std::max(needed_room, std::min(wanted_room, most_room));

        const auto plan = [&] {
            try {
                options.max_radius = wanted_room;
                return make_plan(kernel, shown, options);
            } catch (const Error&) {
                if (wanted_room == needed_room) throw;
            }
            options.max_radius = needed_room;
            return make_plan(kernel, shown, options);
        }();
        kept.stream.reset();
        kept.stream.emplace(plan);
        kept.settings = used;
        kept.room = options.max_radius;
    }

    void note(Report report, const Settings& used, bool has_map) {
        // Each count would be a new warning.
        if (report.non_finite_samples > 0 && std::exchange(has_met_non_finite, true))
            report.non_finite_samples = 0;
        if (report.non_finite_samples == 0 && !report.too_faint) return;
        for (std::string& warning : used.warnings(report, has_map))
            warnings.push_back(std::move(warning));
    }

    bool lenient = false;
    Settings settings;
    std::optional<Layout> layout;
    double pixel_aspect = 1;

    // A segmenter may miss frames, so both streams are kept.
    KeptStream<Stream> blur;
    KeptStream<FocusStream> focus;
    MapFollower map{false};
    MapFollower matte{true};

    std::vector<std::string> warnings;
    std::vector<std::string> warnings_given;
    bool has_met_non_finite = false;
};

}  // namespace detail

Filter::Filter(bool lenient) : state_(std::make_unique<detail::FilterState>()) {
    state_->lenient = lenient;
}

Filter::Filter(Filter&& other) noexcept = default;
Filter& Filter::operator=(Filter&& other) noexcept = default;
Filter::~Filter() = default;

Settings& Filter::settings() {
    return state_->settings;
}

void Filter::set_layout(const Layout& layout, double pixel_aspect) {
    detail::check_range("the width", layout.width, 1, max_width);
    detail::check_range("the height", layout.height, 1, std::numeric_limits<int>::max());
    detail::check_range("the pixels' aspect", pixel_aspect, 1e-3, 1e3);
    state_->layout = layout;
    state_->pixel_aspect = pixel_aspect;
    state_->blur.stream.reset();
    state_->focus.stream.reset();
}

void Filter::blur(ConstView input, View output) {
    detail::FilterState& state = *state_;
    const Settings used = state.settings_for({});
    const double radius = used.options().radius_in(state.size());
    auto& kept = state.blur;
    const bool current = kept.stream && detail::SettingsRules::share_a_plan(kept.settings, used);
    if (current && radius != kept.radius && kept.has_room_for(radius)) {
        kept.stream->set_radius(radius);
    } else if (!current || radius != kept.radius) {
        const double room = std::max(detail::room_factor * radius, detail::least_room);
        state.open(kept, used, current ? room : 0, 0,
                   [](const auto&... arguments) { return Plan(arguments...); });
        for (std::string& warning : used.warnings(*state.layout))
            state.warnings.push_back(std::move(warning));
    }
    kept.radius = radius;
    state.note(kept.stream->run(input, output), used, false);
}

void Filter::focus(ConstView input, const MapPicture& map, const std::optional<MapPicture>& matte,
                   View output) {
    detail::FilterState& state = *state_;
    if (matte && matte->format.kind != MapKind::mask) detail::refuse("a matte must be a mask");
    const Settings used = state.settings_for({map.format.kind, matte.has_value()});
    const Geometry image{state.size(), {}, state.pixel_aspect};
    if (matte) state.matte.take(*matte, used, image, nullptr, state.warnings);
    state.map.take(map, used, image, matte ? &state.matte : nullptr, state.warnings);
    const FocusMap& found = state.map.map();

    // A lens or a map of radii has no radius of its own, and blurs by as much as it comes to.
    const Options options = detail::with_radius_settled(used.options(), *state.layout);
    const bool by_radius = found.kind != MapKind::radius && !found.lens;
    double largest = options.radius;
    if (!by_radius) {
        largest = detail::Optics(found, state.size().x, 0).largest_radius();
        if (options.max_radius > 0) largest = std::min(largest, options.max_radius);
    }
    auto& kept = state.focus;
    const bool current = kept.stream && detail::SettingsRules::share_a_plan(kept.settings, used) &&
                         detail::same_shape(kept.map, found);
    const bool moved = largest != kept.radius || !detail::same_meaning(kept.map, found);
    if (current && moved && kept.has_room_for(largest)) {
        kept.stream->refocus(found, options.radius);
    } else if (!current || moved) {
        // A plan that cannot refocus is the fastest to make, and may be all that one image needs.
        // But a new plan forgets the steadied map.
        const double needed = current || options.steady > 0 ? std::max(largest, 1.0) : 0;
        const double room = std::max(detail::room_factor * largest, detail::least_room);
        state.open(kept, used, current && largest != kept.radius ? room : needed, needed,
                   [&](const Kernel& kernel, const Layout& layout, const Options& planned) {
                       return FocusPlan(kernel, layout, found, planned);
                   });
    }
    kept.radius = largest;
    kept.map = found;
    const ConstView subject = matte ? state.matte.values() : ConstView{};
    state.note(kept.stream->run(input, state.map.values(), subject, output), used, true);
}

std::vector<std::string> Filter::take_warnings() {
    std::vector<std::string> fresh;
    std::vector<std::string>& given = state_->warnings_given;
    for (std::string& warning : std::exchange(state_->warnings, {})) {
        if (std::find(given.begin(), given.end(), warning) != given.end()) continue;
        given.push_back(warning);
        fresh.push_back(std::move(warning));
    }
    return fresh;
}

}  // namespace phasorblur
