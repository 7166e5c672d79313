/// Options by name, for a program that takes them from its own users. The command, Python,
/// GStreamer and JavaScript are such programs. phasorblur.hpp leaves this header out.
///
/// Errors and warnings write an option's name in backticks, as in `map-range`, so that a program
/// can respell it as its users would.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "phasorblur/export.hpp"
#include "phasorblur/focus.hpp"
#include "phasorblur/map_channel.hpp"

namespace phasorblur {

/// All that a program needs to offer an option. Its strings last for ever.
struct OptionSpec {
    enum class Type {
        flag,
        integer,  ///< From `least` to `most`, or one of the `choices`.
        number,   ///< Likewise.
        choice,
        text,
        range,    ///< Two rising numbers: LOW:HIGH.
        pixel,    ///< X,Y.
        picture,  ///< Only a picture.
        tuning,
    };

    const char* name = "";   ///< Lower case, with hyphens.
    const char* group = "";  ///< A heading for the help. It is empty for a hidden option.
    const char* help = "";
    Type type = Type::flag;
    const char* value_name = "";  ///< As in "--radius R".
    const char* initial = "";     ///< The default as text. It is empty if there is none.
    double least = 0;
    double most = 1;
    const char* choices = "";  ///< Names with "|" between them.
    bool takes_picture = false;
    bool for_blur = true;
    bool for_focus = true;
    bool keeps_plan = false;  ///< Whether a Filter follows it with no new plan.
};

PHASORBLUR_API std::vector<OptionSpec> option_specs();

/// The message with each name in backticks respelt: with "--" and '-', as flags.
PHASORBLUR_API std::string respell(std::string_view message, std::string_view prefix, char joiner);

/// An image, and how it is shown.
struct Geometry {
    Point size;
    /// The size of its display window, in the same pixels. If it is 0, that is the image itself.
    Point display = {};
    double pixel_aspect = 1;  ///< A pixel's width over its height.
};

namespace detail {
struct SettingsRules;
}

/// The options that were given. A value. Each call throws Error for a name that no option has, and
/// set() does for a value that the option cannot take.
class PHASORBLUR_API Settings {
public:
    Settings();

    /// A flag takes 0 or 1, and a choice its index.
    void set(std::string_view name, double number);
    /// As a user types it, with a decimal point in any locale.
    void set(std::string_view name, std::string_view text);
    /// For `aperture` and `psf`. The pixels are copied.
    void set(std::string_view name, const Layout& layout, ConstView picture);
    /// These two set `kernel` and `tuning` to what their files hold.
    void set(const Kernel& kernel);
    void set(const Tuning& tuning);
    void unset(std::string_view name);

    [[nodiscard]] bool has(std::string_view name) const;
    /// Each gives the default, if the option is unset; or else 0, or an empty text.
    [[nodiscard]] double number(std::string_view name) const;
    [[nodiscard]] std::string text(std::string_view name) const;

    /// Throws Error unless the options make one whole job: a blur, or depth of field by this map.
    void check(std::optional<MapKind> map = {}, bool has_matte = false) const;
    /// The same for those that choose the kernel, alone.
    void check_kernel() const;

    [[nodiscard]] Kernel kernel() const;
    [[nodiscard]] Options options() const;
    /// Nothing if the image's own curve holds.
    [[nodiscard]] std::optional<Transfer> transfer() const;
    /// The layout with that curve, for its input and its output.
    [[nodiscard]] Layout with_transfer(Layout layout) const;
    /// Throws Error if it lies outside the image.
    [[nodiscard]] std::optional<Point> focus_at(Point image_size) const;
    /// A map that is yet to be surveyed, from its MapChannel::format(). A matte is a mask that goes
    /// with another map, and is not described by that map's options.
    /// A lens's sensor lies over the display window: `sensor-width` across it, or if that is unset
    /// the default along its longer side.
    [[nodiscard]] FocusMap describe(const MapFormat& format, const Geometry& image,
                                    bool is_matte = false) const;

    /// What to tell the user of a map that has been surveyed, and of a run.
    [[nodiscard]] std::vector<std::string> warnings(const MapSurvey& survey,
                                                    bool is_matte = false) const;
    [[nodiscard]] std::vector<std::string> warnings(const Report& report, bool has_map) const;
    /// And of an image to blur, which has the sRGB curve only because nothing names another.
    [[nodiscard]] std::vector<std::string> warnings(const Layout& layout) const;

private:
    friend struct detail::SettingsRules;

    struct Value {
        bool given = false;
        std::array<double, 2> numbers = {};
        std::string text = {};                    // a name, where one was given
        std::shared_ptr<const void> object = {};  // a Kernel or a Tuning
    };
    [[nodiscard]] Value value(std::string_view name) const;

    std::vector<Value> values_;  // in the order of option_specs()
};

}  // namespace phasorblur
