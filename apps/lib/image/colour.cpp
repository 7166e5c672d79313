#include "image/colour.hpp"

#include <algorithm>
#include <cmath>

#include "image/icc.hpp"

namespace phasorblur::image {
namespace {

constexpr int cicp_pq = 16;
constexpr int cicp_hlg = 18;

std::optional<Transfer> transfer_in(const Cicp& cicp) {
    switch (cicp.transfer) {
        case 1:
        case 6:
        case 14:
        case 15:
            return Transfer::gamma(2.4);  // As ITU-R BT.1886 shows video.
        case 4:
            return Transfer::gamma(2.2);
        case 5:
            return Transfer::gamma(2.8);
        case 8:
            return Transfer::linear();
        case 13:
            return Transfer::srgb();
        case cicp_pq:
            return Transfer::pq();
        case 17:
            return Transfer::gamma(2.6);
        case cicp_hlg:
            return Transfer::hlg();
        default:
            return std::nullopt;
    }
}

std::optional<Primaries> primaries_in(const Cicp& cicp) {
    switch (cicp.primaries) {
        case 5:
            return Primaries{0.3127, 0.3290, 0.64, 0.33, 0.29, 0.60, 0.15, 0.06};
        case 6:
        case 7:
            return Primaries{0.3127, 0.3290, 0.63, 0.34, 0.31, 0.595, 0.155, 0.07};
        case 9:
            return bt2020_primaries;
        case 11:
            return Primaries{0.314, 0.351, 0.68, 0.32, 0.265, 0.69, 0.15, 0.06};
        case 12:
            return p3_primaries;
        default:
            return std::nullopt;
    }
}

/// As a profile, which more formats hold, if this build can make one.
ColourTags adobe_rgb_tags() {
    constexpr double gamma = 563.0 / 256;
    if (const auto profile = icc::make_profile(adobe_primaries, gamma)) return {*profile};
    return {{}, {}, gamma, adobe_primaries};
}

/// Removes tags that cannot describe the pixels, and takes the word of EXIF if none is left.
ColourTags usable_tags(const Info& info, Warnings& warnings) {
    ColourTags tags = info.metadata.colour;
    constexpr std::size_t space_offset = 16;
    const char* space = info.colours() == 3 ? "RGB " : "GRAY";
    if (!tags.icc_profile.empty() && tags.icc_profile.find(space, space_offset) != space_offset) {
        warnings.emplace_back("the ICC profile is not for this kind of image, and is left out");
        tags.icc_profile.clear();
    }
    if (tags.gamma && !(*tags.gamma >= 0.1 && *tags.gamma <= 10)) {
        warnings.emplace_back("the gamma is not from 0.1 to 10, and is left out");
        tags.gamma.reset();
    }
    if (tags.cicp && !transfer_in(*tags.cicp)) {
        warnings.push_back("cICP's curve " + std::to_string(tags.cicp->transfer) +
                           " is unknown, and is left out; --transfer names the curve");
        tags.cicp.reset();
    }
    const bool is_untagged = !tags.names_curve() && !tags.primaries && !info.is_float();
    if (is_untagged && info.colours() == 3 && info.metadata.exif.names_adobe_rgb())
        return adobe_rgb_tags();
    return tags;
}

Transfer transfer_of(const ColourTags& tags, Warnings& warnings) {
    if (tags.cicp) return transfer_in(*tags.cicp).value_or(Transfer::srgb());
    if (!tags.icc_profile.empty()) {
        if (const auto transfer = icc::transfer_of(tags.icc_profile)) return *transfer;
        warnings.emplace_back(
            icc::available() ? "the ICC profile is broken, so the sRGB curve is assumed"
                             : "this build reads no ICC profile, so the sRGB curve is assumed");
    } else if (tags.gamma && !tags.srgb_intent) {
        return *tags.gamma == 1 ? Transfer::linear() : Transfer::gamma(*tags.gamma);
    }
    return Transfer::srgb();
}

/// The primaries, if they are known and an eye could tell them from those of sRGB.
std::optional<Primaries> unusual_primaries(const ColourTags& tags) {
    const std::optional<Primaries> primaries = tags.cicp ? primaries_in(*tags.cicp)
                                               : !tags.icc_profile.empty()
                                                   ? icc::primaries_of(tags.icc_profile)
                                               : tags.srgb_intent ? std::nullopt
                                                                  : tags.primaries;
    return primaries && look_alike(*primaries, srgb_primaries) ? std::nullopt : primaries;
}

bool can_hold(const FileFormat& format, const Info& info, const ColourTags& tags) {
    if (format.tagging == Tagging::all) return true;
    if (tags.cicp) return format.tagging == Tagging::icc_profile_or_cicp;
    if (tags.icc_profile.empty()) return format.tagging == Tagging::primaries;
    // A profile for grey would not suit grey that is repeated as RGB.
    return format.tagging >= Tagging::icc_profile &&
           (info.colours() == 3 || format.colours != Colours::rgb);
}

/// Tags that give `output` the primaries of `tags`, and the curve of an untagged file.
ColourTags retag(const ColourTags& tags, const Info& output, const FileFormat& format,
                 Warnings& warnings) {
    ColourTags fresh;
    const std::optional<Primaries> primaries = unusual_primaries(tags);
    if (!primaries || output.colours() == 1) return fresh;
    if (format.tagging == Tagging::primaries) {
        fresh.primaries = primaries;
    } else if (format.tagging != Tagging::none) {
        const auto gamma = output.is_float() ? std::optional(1.0) : std::nullopt;
        fresh.icc_profile = icc::make_profile(*primaries, gamma).value_or("");
    }
    if (!fresh.primaries && fresh.icc_profile.empty()) {
        warnings.push_back("the colour space is not sRGB, and the " + format.name +
                           " output cannot say so");
    }
    return fresh;
}

/// For integers with no tags: sRGB, whose white is an HDR picture's own (ITU-R BT.2408).
Transfer untagged_curve(const ColourTags& tags, const FileFormat& format, Warnings& warnings) {
    const int curve = tags.cicp ? tags.cicp->transfer : 0;
    if (curve != cicp_pq && curve != cicp_hlg) return Transfer::srgb();
    warnings.push_back(format.name + " cannot say that the picture is HDR, so light above white " +
                       "is clipped; PNG, AVIF and OpenEXR keep it");
    return Transfer::curve([white = curve == cicp_pq ? 0.0203 : 0.265](double value) {
        return white * (value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4));
    });
}

}  // namespace

bool holds_numbers(const Info& info) {
    if (info.is_float() || info.sample == Sample::i16) return !info.is_float();
    const bool photograph = info.sample == Sample::u8 && info.colours() == 3;
    return info.metadata.is_measured() && !photograph && info.metadata.colour.icc_profile.empty();
}

void convert_colour(const Info& input, const FileFormat& format,
                    const std::optional<Transfer>& transfer, Info& output, Layout& layout,
                    Warnings& warnings) {
    Format& from = layout.format;
    Format& to = layout.output_format.value();
    const ColourTags tags = usable_tags(input, warnings);
    const bool keeps_tags = input.is_float() == output.is_float() && can_hold(format, input, tags);
    output.metadata.colour = keeps_tags ? tags : retag(tags, output, format, warnings);

    from.curved_floats = input.is_float() && icc::has_curve(tags.icc_profile);
    to.curved_floats = from.curved_floats && keeps_tags;
    if (transfer) {
        from.transfer = to.transfer = *transfer;
        return;
    }
    const bool linear = holds_numbers(input) || (input.is_float() && !from.curved_floats);
    from.transfer = linear ? Transfer::linear() : transfer_of(tags, warnings);

    const bool stays_numbers =
        holds_numbers(input) && (output.sample != Sample::u8 || output.colours() == 1);
    if (stays_numbers || holds_numbers(output)) {
        to.transfer = Transfer::linear();
        if (format.tagging == Tagging::all) output.metadata.colour.gamma = 1;
    } else if (keeps_tags && !holds_numbers(input)) {
        to.transfer = from.transfer;
    } else if (!output.is_float()) {
        to.transfer = untagged_curve(tags, format, warnings);
    }
}

}  // namespace phasorblur::image
