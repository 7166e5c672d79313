#include "api/option_table.hpp"

#include <array>

#include "base/checks.hpp"

namespace phasorblur::detail {
namespace {

namespace heading {
constexpr const char* look = "Options";
constexpr const char* kernel = "The kernel";
constexpr const char* map = "The map";
constexpr const char* lens = "The lens";
constexpr const char* samples = "Samples";
constexpr const char* machine = "The machine";
constexpr const char* hidden = "";
}  // namespace heading

using OptionType = OptionSpec::Type;

constexpr std::array field_rows = {
    OptionRow(heading::look, "radius", "In pixels, or such as 2%. With a map, it is the largest")
        .number("R", 0, max_radius)
        .overridden_by("radius-percent|focal-length|coc")
        .without_new_plan()
        .field<&Options::radius, &phb_options::radius>(),
    OptionRow(heading::look, "radius-percent", "The radius as a percentage of the longer side")
        .number("P", 0, 100)
        .overridden_by("focal-length|coc")
        .without_new_plan()
        .field<&Options::radius_percent, &phb_options::radius_percent>(),
    OptionRow(heading::look, "exact", "Takes no shortcuts")
        .field<&Options::exact, &phb_options::exact>(),
    OptionRow(heading::look, "live", "Several times as fast, with a softer rim")
        .field<&Options::live, &phb_options::live>(),
    OptionRow(heading::look, "steady", "Stops a video's maps from flickering; try 0.8")
        .number("S", 0, under_one)
        .by_default("0")
        .field<&Options::steady, &phb_options::steady>(),
    OptionRow(heading::look, "border", "What lies outside the image")
        .choice("clamp|mirror|zero|wrap-x|wrap")
        .by_default("clamp")
        .field<&Options::border, &phb_options::border>(),
    OptionRow(heading::look, "aspect", "The kernel's width over its height")
        .number("A", 1 / max_aspect, max_aspect)
        .by_default("1")
        .field<&Options::aspect, &phb_options::aspect>(),
    OptionRow(heading::look, "lamps", "Makes small clipped lights bloom; try 20")
        .number("G", 0, max_highlights)
        .by_default("0")
        .field<&Options::lamps, &phb_options::lamps>(),
    OptionRow(heading::look, "grain", "Puts back the noise: auto, or its sigma in 8-bit codes")
        .number("SIGMA", 0, 32)
        .or_named("auto")
        .by_default("0")
        .field<&Options::grain, &phb_options::grain>(),
    OptionRow(heading::look, "highlights", "As lamps, but for all that is clipped, even walls")
        .number("G", 0, max_highlights)
        .by_default("0")
        .field<&Options::highlights, &phb_options::highlights>(),
    OptionRow(heading::look, "max-radius",
              "The most that a lens, a coc map or a moving radius blurs")
        .number("R", 0, max_radius)
        .field<&Options::max_radius, &phb_options::max_radius>(),
    OptionRow(heading::samples, "missing",
              "Whether NaN and no-data count as 0, or are skipped, as no-data is by default")
        .choice("zero|skip")
        .only_blur()
        .field<&Options::missing, &phb_options::missing>(),
    OptionRow(heading::samples, "dither", "Rounds integers without banding")
        .field<&Options::dither, &phb_options::dither>(),
    OptionRow(heading::machine, "threads", "0 uses every processor")
        .integer("N", 0, max_threads)
        .by_default("0")
        .field<&Options::threads, &phb_options::threads>(),
    OptionRow(heading::hidden, "half-precision", "Has no effect")
        .field<&Options::half_precision, &phb_options::half_precision>(),
};

/// An option that describes a map.
constexpr OptionRow map_row(const char* name, const char* help,
                            const char* needs = "coc|disparity|depth|mask") {
    return OptionRow(heading::map, name, help).needs(needs).only_focus().without_new_plan();
}

constexpr OptionRow lens_row(const char* name, const char* help,
                             const char* needs = "focal-length") {
    return OptionRow(heading::lens, name, help).needs(needs).only_focus().without_new_plan();
}

constexpr std::array named_rows = {
    OptionRow(heading::kernel, "kernel", "A built-in kernel, or one from a kernel file")
        .takes(OptionType::text, "NAME|FILE")
        .by_default("disc")
        .overridden_by("aperture|psf"),
    OptionRow(heading::kernel, "components", "Of a built-in kernel. More are flatter and slower")
        .integer("N", 1, max_components)
        .by_default("5")
        .overridden_by("aperture|psf"),
    OptionRow(heading::kernel, "aperture",
              "In place of the kernel: circle, a number of blades, or a picture")
        .integer("SHAPE", 3, max_blades)
        .or_named("circle")
        .or_picture()
        .overridden_by("psf"),
    OptionRow(heading::kernel, "rotation", "Of the aperture, in degrees anticlockwise")
        .number("DEGREES", -1e6, 1e6)
        .by_default("0")
        .needs("aperture"),
    OptionRow(heading::kernel, "roundness", "From 0 for straight blades to 1 for the circle")
        .number("B", 0, 1)
        .by_default("0")
        .needs("aperture"),
    OptionRow(heading::kernel, "softness", "Of the aperture's rim, from 0 to 1")
        .number("S", 0, 1)
        .by_default("0.1")
        .needs("aperture"),
    OptionRow(heading::kernel, "psf",
              "In place of the kernel and the radius: a point spread function, pixel for pixel")
        .takes(OptionType::picture, "IMAGE")
        .or_picture()
        .only_blur(),
    OptionRow(heading::look, "psf-grid",
              "The psf is a mosaic of these columns and rows, such as 4x3")
        .takes(OptionType::text, "CxR")
        .needs("psf")
        .only_blur(),
    OptionRow(heading::look, "cats-eye", "Cuts the discs towards the corners, from 0 to 1")
        .number("S", 0, 1)
        .by_default("0")
        .overridden_by("psf"),
    OptionRow(heading::look, "fringe", "Gives the discs a rim of colour; try 0.04")
        .number("F", -max_fringe, max_fringe)
        .by_default("0")
        .overridden_by("psf"),

    map_row("map-channel", "The channel that holds the map, such as G or A")
        .takes(OptionType::text, "NAME"),
    map_row("map-range", "The values to plan for, or a mask's black and white")
        .takes(OptionType::range, "LOW:HIGH"),
    map_row("invert-map", "Inverts the map's values"),
    map_row("invert-mask", "Inverts the mask, whether it is alone or goes with another map", ""),
    map_row("focus", "The disparity or depth that is sharp", "disparity|depth")
        .number("V", -1e30, 1e30)
        .overridden_by("focus-at"),
    map_row("focus-at", "The pixel of the image that is sharp", "disparity|depth")
        .takes(OptionType::pixel, "X,Y"),
    map_row("sharp-zone", "Keeps sharp what would get up to this fraction of the largest blur")
        .number("Z", 0, under_one)
        .by_default("0"),

    lens_row("focal-length", "In millimetres: a lens in place of the radius", "disparity|depth")
        .number("MM", 0.01, 1e5),
    lens_row("f-number", "Of the lens").number("N", 0.01, 1e4),
    lens_row("sensor-width", "In millimetres. Unless it is given, they lie along the longer side")
        .number("MM", 0.01, 1e4)
        .by_default("36"),
    lens_row("map-unit",
             "Metres, or 1/metres, in a value of 1: by default 1, or 0.001 for "
             "integer depths")
        .number("U", 1e-12, 1e12),
    lens_row("lens-model", "A real lens, whose sensor moves to focus, or Blender's")
        .choice("thin|renderer")
        .by_default("thin"),

    OptionRow(heading::samples, "transfer",
              "How integers map to light: srgb, linear, pq, hlg or a gamma")
        .number("T", 0.1, 10)
        .or_named("auto|srgb|linear|pq|hlg")
        .by_default("auto"),

    OptionRow(heading::machine, "isa", "An instruction set, such as avx2, in place of the best")
        .takes(OptionType::text, "NAME"),
    OptionRow(heading::machine, "device", "The processor, or a GPU's API")
        .choice("cpu|opencl|vulkan|cuda")
        .by_default("cpu")
        .only_blur(),
    OptionRow(heading::machine, "tuning", "A file of measurements from tune")
        .takes(OptionType::tuning, "FILE"),
    OptionRow(heading::machine, "max-memory", "In bytes. A slower plan runs if it must")
        .number("SIZE", 0, 2e19),
};

}  // namespace

OptionRows field_options() {
    return {field_rows.data(), field_rows.size()};
}

OptionRows named_options() {
    return {named_rows.data(), named_rows.size()};
}

std::string describe_range(const OptionSpec& option) {
    return "from " + to_text(option.least) + " to " +
           (option.most == under_one ? "under 1" : to_text(option.most));
}

}  // namespace phasorblur::detail
