#include "image/conversion.hpp"

#include <algorithm>
#include <cmath>

#include "image/icc.hpp"

namespace phasorblur::image {
namespace {

using Warnings = std::vector<std::string>;

/// Removes tags that cannot describe the pixels.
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
    return tags;
}

Transfer transfer_of(const ColourTags& tags, Warnings& warnings) {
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
    const std::optional<Primaries> primaries = !tags.icc_profile.empty()
                                                   ? icc::primaries_of(tags.icc_profile)
                                               : tags.srgb_intent ? std::nullopt
                                                                  : tags.primaries;
    const auto near = [](double a, double b) { return std::abs(a - b) < 0.003; };
    if (primaries &&
        std::equal(primaries->begin(), primaries->end(), srgb_primaries.begin(), near)) {
        return std::nullopt;
    }
    return primaries;
}

bool can_hold(Tagging tagging, const ColourTags& tags) {
    const bool has_profile = !tags.icc_profile.empty();
    return tagging == Tagging::all || (tagging == Tagging::icc_profile && has_profile) ||
           (tagging == Tagging::primaries && !has_profile);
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
        fresh.icc_profile = icc::make_profile(*primaries, output.is_float()).value_or("");
    }
    if (!fresh.primaries && fresh.icc_profile.empty()) {
        warnings.push_back("the colour space is not sRGB, and the " + format.name +
                           " output cannot say so");
    }
    return fresh;
}

Alpha alpha_for(const FileFormat& format, Alpha alpha, Warnings& warnings) {
    if (alpha == Alpha::none ||
        std::count(format.alphas.begin(), format.alphas.end(), alpha) != 0) {
        return alpha;
    }
    if (!format.alphas.empty()) return format.alphas.front();
    warnings.push_back(format.name + " holds no alpha, so the image is laid over black");
    return Alpha::premultiplied;
}

}  // namespace

Conversion plan_conversion(const Info& input, const FileFormat& format,
                           const std::optional<Transfer>& transfer) {
    Warnings warnings;
    Info output = input;
    output.sample = format.stores_as[static_cast<std::size_t>(input.sample)];
    output.alpha = alpha_for(format, input.alpha, warnings);
    if (input.is_float() && !output.is_float()) {
        warnings.push_back(format.name + " holds only values from 0 to 1, so others are clipped");
    }

    const ColourTags tags = usable_tags(input, warnings);
    const bool keeps_tags = input.is_float() == output.is_float() && can_hold(format.tagging, tags);
    output.metadata.colour = keeps_tags ? tags : retag(tags, output, format, warnings);

    const Transfer decoding = transfer           ? *transfer
                              : input.is_float() ? Transfer::linear()
                                                 : transfer_of(tags, warnings);
    const Transfer encoding = transfer || keeps_tags ? decoding : Transfer::srgb();
    const Layout layout = {input.width, input.height, input.channels,
                           Format{input.sample, input.alpha, decoding},
                           Format{output.sample, output.alpha, encoding}};
    return {layout, output, warnings};
}

}  // namespace phasorblur::image
