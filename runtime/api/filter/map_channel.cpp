#include "phasorblur/map_channel.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <vector>

#include "api/filter/depth_ramps.hpp"
#include "api/validation.hpp"
#include "base/checks.hpp"
#include "focus/map_reader.hpp"
#include "machine/instruction_sets.hpp"
#include "pixels/curve.hpp"
#include "pixels/samples.hpp"

namespace phasorblur {
namespace detail {
namespace {

/// These are fractions of white. Alpha varies if it spans more than the first.
constexpr float least_alpha_span = 0.25F;
/// A pixel is in colour if its channels differ by more than this; or, from a lossy codec, than
/// that.
constexpr float colour_noise = 0.01F;
constexpr float lossy_colour_noise = 0.06F;
/// A picture is in colour if this fraction of its pixels is.
constexpr double least_coloured = 0.01;
/// A lossy codec's ripples in a mask's black and white, in 8-bit codes.
constexpr int lossy_ripple = 8;

/// The least and the greatest of some samples.
struct Extent {
    void add(const float* samples, int count) {
        for (int x = 0; x < count; ++x) {
            least = std::min(least, samples[x]);
            greatest = std::max(greatest, samples[x]);
        }
    }
    [[nodiscard]] float span() const { return greatest - least; }

    float least = std::numeric_limits<float>::max();
    float greatest = std::numeric_limits<float>::lowest();
};

/// What look() has seen of one picture.
struct MapContents {
    Extent alpha;
    Extent first_colour;
    Index pixels = 0;
    Index coloured = 0;
    PremultipliedDepth premultiplied;
};

/// Only the luma of Yuv counts.
MapFormat without_chroma(MapFormat map) {
    check_layout(map.layout);
    if (map.layout.format.sample == Sample::i16) refuse("a map cannot have signed integers");
    if (map.layout.format.yuv) map.layout.channels = 1;
    return map;
}

MapRange usual_scale(const MapFormat& map, bool from_alpha) {
    const Format& format = map.layout.format;
    if (is_float(format.sample)) return {};
    const int bits = format.sample == Sample::u8 ? 8 : format.bits;
    const double code = 1 << (bits - 8 + format.shift);  // An 8-bit code.
    const double white = ((1 << bits) - 1) << format.shift;
    if (map.kind == MapKind::mask) {
        if (format.yuv && !format.yuv->full_range) return {16 * code, 235 * code};
        if (map.lossy) return {lossy_ripple * code, white - lossy_ripple * code};
    }
    // An empty scale lets a survey take zeros and ones for labels, which alpha never holds.
    return from_alpha || bits % 8 != 0 ? MapRange{0, white} : MapRange{};
}

}  // namespace

struct MapChannelState {
    enum class Source { channel, any_colour, brightest, alpha };

    explicit MapChannelState(const MapFormat& format)
        : map(without_chroma(format)),
          has_alpha(map.layout.format.alpha != Alpha::none),
          colours(map.layout.channels - (has_alpha ? 1 : 0)),
          channel(map.layout.format.bgr ? 2 : 0),
          settled(map.layout.channels == 1) {}

    void choose_by_name(std::string_view name) {
        std::string letters = colours < 3 ? "Y" : map.layout.format.bgr ? "BGR" : "RGB";
        if (has_alpha) letters += 'A';
        const char letter = name.size() == 1 ? static_cast<char>(name[0] & ~0x20) : '?';
        // Grey is every colour.
        const bool is_grey = colours < 3 && (letter == 'R' || letter == 'G' || letter == 'B');
        const std::size_t index = is_grey ? 0 : letters.find(letter);
        if (index == std::string::npos) {
            std::string list;
            for (const char known : letters)
                list += (list.empty() ? "" : ", ") + std::string{known};
            refuse("there is no " + std::string(name) + " among its channels: " + list);
        }
        channel = letter == 'A' ? map.layout.channels - 1 : static_cast<int>(index);
        settled = true;
    }

    [[nodiscard]] Samples samples_of(int channels) const {
        Format stored{map.layout.format.sample};
        stored.bits = map.layout.format.bits;
        stored.shift = map.layout.format.shift;
        return {pipelines_for({}), stored, channels, 1};
    }
    [[nodiscard]] const float* plane(int index) const {
        return planes.data() + Index{pitch} * index;
    }

    /// The first row, as planes `pitch` apart in which white is 1.
    const float* decode(ConstView rows, float not_finite = 0) {
        pitch = round_up(rows.width, granule) + granule;
        planes.resize(static_cast<std::size_t>(pitch) * map.layout.channels);
        samples_of(map.layout.channels).read(rows, {planes.data(), pitch}, not_finite);
        return planes.data();
    }

    void look_at_row(ConstView rows) {
        const int width = rows.width;
        const float* red = decode(rows);
        seen.pixels += width;
        seen.first_colour.add(red, width);
        if (has_alpha) seen.alpha.add(plane(colours), width);
        if (has_alpha && map.kind == MapKind::depth)
            seen.premultiplied.add(plane(channel), plane(colours), width);
        if (colours < 3) return;
        const float noise = map.lossy ? lossy_colour_noise : colour_noise;
        const float* green = red + pitch;
        const float* blue = green + pitch;
        int coloured = 0;
        for (int x = 0; x < width; ++x) {
            const float most = std::max(std::max(red[x], green[x]), blue[x]);
            const float least = std::min(std::min(red[x], green[x]), blue[x]);
            coloured += most - least > noise * std::max(most, 1.0F) ? 1 : 0;
        }
        seen.coloured += coloured;
    }

    /// Of what has been seen.
    [[nodiscard]] bool is_coloured() const {
        return static_cast<double>(seen.coloured) >=
               least_coloured * static_cast<double>(seen.pixels);
    }
    [[nodiscard]] Source source_of_mask() const {
        // A cut-out with no subject is transparent all over. So is a grey mask whose fourth channel
        // is only padding, but that one has a subject in its grey.
        const bool is_empty = seen.alpha.greatest < least_alpha_span &&
                              (is_coloured() || seen.first_colour.span() < least_alpha_span);
        if (has_alpha && (seen.alpha.span() > least_alpha_span || is_empty)) return Source::alpha;
        if (map.palette && seen.coloured > 0) return Source::any_colour;
        return is_coloured() ? Source::brightest : Source::channel;
    }

    /// Writes each pixel's brightest sample; or, for labels, white wherever that is not black.
    void copy_brightest(ConstView rows, char* to) {
        const float* light = decode(rows);
        const auto size = static_cast<std::size_t>(bytes_of(map.layout.format.sample));
        const char* pixel = static_cast<const char*>(rows.data);
        for (int x = 0; x < rows.width; ++x, pixel += rows.pixel_stride, to += size) {
            int best = 0;
            for (int c = 1; c < 3; ++c)
                best = light[c * pitch + x] > light[best * pitch + x] ? c : best;
            if (source == Source::any_colour) {
                std::memset(to, light[best * pitch + x] > 0 ? 0xff : 0, size);
            } else {
                std::memcpy(to, pixel + best * rows.channel_stride, size);
            }
        }
    }

    /// Packed, and no longer multiplied by alpha.
    void read_depths(ConstView rows) {
        depths.resize(static_cast<std::size_t>(rows.width) * rows.height);
        float* to = depths.data();
        for (int y = 0; y < rows.height; ++y, to += rows.width) {
            constexpr float not_finite = std::numeric_limits<float>::lowest();
            decode(rows.rows_from(y), not_finite);
            std::replace_copy(plane(channel), plane(channel) + rows.width, to, not_finite, NAN);
            if (!seen.premultiplied.found()) continue;
            const float* alpha = plane(colours);
            for (int x = 0; x < rows.width; ++x) to[x] = alpha[x] > 0 ? to[x] / alpha[x] : 0;
        }
    }

    /// Room in `copy` for one channel of these rows.
    View copy_of(ConstView rows) {
        const Sample sample = map.layout.format.sample;
        copy.resize(static_cast<std::size_t>(rows.width) * bytes_of(sample) *
                    std::max(rows.height, 1));
        return View::interleaved(copy.data(), rows.width, rows.height, 1, sample);
    }

    MapFormat map;
    bool has_alpha;
    int colours;
    int channel;
    int pitch = 0;
    bool settled;
    Source source = Source::channel;
    MapContents seen;
    std::vector<float> planes;
    std::vector<float> depths;
    std::vector<char> copy;
};

}  // namespace detail

MapChannel::MapChannel(const MapFormat& format, std::string_view name)
    : state_(std::make_unique<detail::MapChannelState>(format)) {
    if (!name.empty()) state_->choose_by_name(name);
}

MapChannel::MapChannel(MapChannel&& other) noexcept = default;
MapChannel& MapChannel::operator=(MapChannel&& other) noexcept = default;
MapChannel::~MapChannel() = default;

bool MapChannel::settled() const {
    return state_->settled;
}

void MapChannel::look(ConstView rows) {
    detail::check_view("the map's rows", rows, state_->map.layout.width);
    for (int y = 0; y < rows.height && !state_->settled; ++y)
        state_->look_at_row(rows.rows_from(y));
}

std::string MapChannel::choose() {
    using Source = detail::MapChannelState::Source;
    detail::MapChannelState& state = *state_;
    if (state.settled || state.seen.pixels == 0) return {};
    if (state.map.kind != MapKind::mask) {
        state.settled = true;
        if (!state.is_coloured()) return {};
        return "the map is in colour, and only its red is read. A false-colour picture of a map "
               "has "
               "lost its values: save them as grey, or name their channel with `map-channel`";
    }
    // A later mask that shows less, such as an empty one, does not undo what an earlier one showed.
    const Source before = state.source;
    state.source = std::max(before, state.source_of_mask());
    state.seen = {};
    state.settled = state.source == Source::alpha || (state.source != before && !state.has_alpha);
    if (state.source == Source::alpha) state.channel = state.map.layout.channels - 1;
    if (state.source != Source::brightest || before == Source::brightest) return {};
    return "the mask is in colour, so each pixel's brightest channel is read; `map-channel` names "
           "one";
}

MapFormat MapChannel::format() const {
    MapFormat one = state_->map;
    const bool from_alpha = state_->has_alpha && state_->channel == one.layout.channels - 1;
    if (one.scale.empty()) one.scale = detail::usual_scale(one, from_alpha);
    one.layout = {one.layout.width, one.layout.height, 1, {one.layout.format.sample}};
    return one;
}

ConstView MapChannel::values(ConstView rows) {
    using Source = detail::MapChannelState::Source;
    detail::MapChannelState& state = *state_;
    detail::check_view("the map's rows", rows, rows.width);
    const Sample sample = state.map.layout.format.sample;
    if (state.source == Source::channel || state.source == Source::alpha) {
        return {static_cast<const char*>(rows.data) + state.channel * rows.channel_stride,
                rows.width,
                rows.height,
                rows.pixel_stride,
                rows.row_stride,
                bytes_of(sample)};
    }
    const View copy = state.copy_of(rows);
    for (int y = 0; y < rows.height; ++y)
        state.copy_brightest(rows.rows_from(y), static_cast<char*>(copy.rows_from(y).data));
    return copy;
}

ConstView MapChannel::depths(ConstView rows) {
    static_assert(depth_margin == detail::longest_ramp + 1);
    detail::MapChannelState& state = *state_;
    detail::check_view("the map's rows", rows, rows.width);
    state.read_depths(rows);
    if (!state.seen.premultiplied.found())
        detail::level_ramps(state.depths, {rows.width, rows.height});
    const float* depths = state.depths.data();
    if (state.map.layout.format.sample == Sample::f32)
        return ConstView::interleaved(depths, rows.width, rows.height, 1, Sample::f32);
    const View copy = state.copy_of(rows);
    const detail::Samples samples = state.samples_of(1);
    for (int y = 0; y < rows.height; ++y, depths += rows.width) {
        std::replace_copy_if(
            depths, depths + rows.width, state.planes.data(),
            [](float depth) { return std::isnan(depth); }, detail::not_a_number);
        samples.write({state.planes.data(), state.pitch}, copy.rows_from(y));
    }
    return copy;
}

}  // namespace phasorblur
