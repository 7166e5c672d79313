#include "settings.h"

#include "picture_file.h"

#define PLAIN \
    (G_PARAM_READWRITE | G_PARAM_CONSTRUCT | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING)
#define ANIMATED (PLAIN | GST_PARAM_CONTROLLABLE)

enum { automatic = -1 };

static phb_option_spec option_at(int index) {
    phb_option_spec option = {.size = sizeof option};
    phb_option_describe(index, &option);
    return option;
}

static gboolean is_named(const phb_option_spec* option, const char* name) {
    return g_str_equal(option->name, name);
}

/// The first value is the default. For "lens-model" the type is PhasorLensModel.
static GParamSpec* enumeration(const char* name, const char* help, const GEnumValue* values) {
    GString* type = g_string_new("Phasor");
    for (const char* letter = name; *letter != 0; ++letter) {
        const gboolean starts_word = letter == name || letter[-1] == '-';
        if (*letter != '-')
            g_string_append_c(type, starts_word ? g_ascii_toupper(*letter) : *letter);
    }
    const GType registered = g_enum_register_static(type->str, values);
    g_string_free(type, TRUE);
    return g_param_spec_enum(name, name, help, registered, values[0].value, PLAIN);
}

/// They last as their type does, which is for ever.
static const GEnumValue* values_of(const char* choices) {
    char** names = g_strsplit(choices, "|", -1);
    GEnumValue* values = g_new0(GEnumValue, g_strv_length(names) + 1);
    for (int i = 0; names[i] != NULL; ++i) values[i] = (GEnumValue){i, names[i], names[i]};
    g_free((gpointer)names);
    return values;
}

/// A property always has a value, so these have defaults where the library has none.
static double initial_number(const phb_option_spec* option) {
    return is_named(option, "radius")       ? 16
           : is_named(option, "max-radius") ? 64
           : is_named(option, "f-number")   ? 2
                                            : g_ascii_strtod(option->initial, NULL);
}

/// For a number that has no default, 0 means unset.
static GParamSpec* property_for(const phb_option_spec* option) {
    static const GEnumValue transfers[] = {
        {automatic, "As the caps say", "auto"},
        {PHB_TRANSFER_SRGB, "sRGB", "srgb"},
        {PHB_TRANSFER_LINEAR, "As stored, which is fast", "linear"},
        {PHB_TRANSFER_PQ, "BT.2100 PQ", "pq"},
        {PHB_TRANSFER_HLG, "BT.2100 HLG", "hlg"},
        {0, NULL, NULL}};
    const char* name = option->name;
    const char* help = option->help;
    if (is_named(option, "transfer"))
        return enumeration(name, "How values map to light", transfers);
    if (is_named(option, "max-memory"))
        return g_param_spec_uint64(name, name, help, 0, G_MAXUINT64, 0, PLAIN);

    const double initial = initial_number(option);
    const double least = MIN(option->least, initial);
    // Its default lies along the longer side, so it counts as given only once it has been set.
    if (is_named(option, "sensor-width"))
        return g_param_spec_double(name, name, help, least, option->most, initial,
                                   ANIMATED & ~G_PARAM_CONSTRUCT);
    switch (option->takes_picture ? PHB_OPTION_TEXT : option->type) {
        case PHB_OPTION_FLAG:
            return g_param_spec_boolean(name, name, help, FALSE, ANIMATED);
        case PHB_OPTION_INTEGER:
            return g_param_spec_int(name, name, help, (int)least, (int)option->most, (int)initial,
                                    PLAIN);
        case PHB_OPTION_NUMBER:
            if (*option->choices != 0) break;
            return g_param_spec_double(name, name, help, least, option->most, initial, ANIMATED);
        case PHB_OPTION_CHOICE:
            return enumeration(name, help, values_of(option->choices));
        default:
            break;
    }
    return g_param_spec_string(name, name, help, *option->initial != 0 ? option->initial : NULL,
                               PLAIN);
}

/// phasorblur finds room for a moving radius by itself.
static gboolean is_for_phasorblur(const phb_option_spec* option) {
    return option->for_blur && !is_named(option, "max-radius");
}

/// Returns the next free id.
static guint install_options(GObjectClass* type, gboolean for_phasorblur) {
    guint id = 1;
    for (int i = 0; i < phb_option_count(); ++i) {
        const phb_option_spec option = option_at(i);
        if (*option.group != 0 && is_for_phasorblur(&option) == for_phasorblur)
            g_object_class_install_property(type, id++, property_for(&option));
    }
    return id;
}

void install_blur_settings(GObjectClass* type) {
    install_options(type, TRUE);
}

void install_focus_settings(GObjectClass* type) {
    static const GEnumValue kinds[] = {{PHB_MAP_MASK, "White stays sharp", "mask"},
                                       {PHB_MAP_DISPARITY, "Larger is nearer", "disparity"},
                                       {PHB_MAP_DEPTH, "Larger is farther", "depth"},
                                       {PHB_MAP_RADIUS, "The radius in pixels", "coc"},
                                       {0, NULL, NULL}};
    const guint id = install_options(type, FALSE);
    g_object_class_install_property(type, id,
                                    enumeration("map-kind", "What the map's values mean", kinds));
    g_object_class_install_property(
        type, id + 1,
        g_param_spec_int("map-timeout", "map-timeout",
                         "Milliseconds that a frame's map may be late; -1 is 20 for live video, "
                         "and otherwise for ever",
                         automatic, 60000, automatic, PLAIN));
}

double real_in(const GstStructure* settings, const char* name) {
    return g_value_get_double(gst_structure_get_value(settings, name));
}

int integer_in(const GstStructure* settings, const char* name) {
    const GValue* value = gst_structure_get_value(settings, name);
    return G_VALUE_HOLDS_ENUM(value)      ? g_value_get_enum(value)
           : G_VALUE_HOLDS_BOOLEAN(value) ? g_value_get_boolean(value)
                                          : g_value_get_int(value);
}

gboolean check_status(GstElement* element, phb_status status) {
    if (status == PHB_OK) return TRUE;
    GST_ELEMENT_ERROR(element, LIBRARY, SETTINGS, ("%s", phb_last_error()),
                      ("%s", phb_status_text(status)));
    return FALSE;
}

static phb_status apply_tuning(GstElement* element, phb_filter* filter, const char* path) {
    phb_tuning* tuning = NULL;
    phb_status status = phb_tuning_load(path, &tuning);
    if (status != PHB_OK) return status;
    if (*phb_tuning_warning(tuning) != 0) {
        GST_ELEMENT_WARNING(element, LIBRARY, SETTINGS,
                            ("%s: %s", path, phb_tuning_warning(tuning)), (NULL));
    }
    status = phb_filter_set_tuning(filter, tuning);
    phb_tuning_destroy(tuning);
    return status;
}

/// Names and numbers win over files, so that a stray file cannot change what they mean.
static gboolean apply_text(GstElement* element, phb_filter* filter, const phb_option_spec* option,
                           const char* text) {
    if (text == NULL || *text == 0)
        return check_status(element, phb_filter_set(filter, option->name, NULL));
    if (option->type == PHB_OPTION_TUNING)
        return check_status(element, apply_tuning(element, filter, text));
    const phb_status status = phb_filter_set(filter, option->name, text);
    const gboolean is_path = option->type == PHB_OPTION_PICTURE || strpbrk(text, "./") != NULL ||
                             g_file_test(text, G_FILE_TEST_IS_REGULAR);
    if (status != PHB_OK && option->takes_picture && is_path)
        return set_picture_from_file(element, filter, option->name, text);
    return check_status(element, status);
}

static gboolean apply_option(GstElement* element, phb_filter* filter, const phb_option_spec* option,
                             const GstStructure* settings) {
    const char* name = option->name;
    const GValue* value = gst_structure_get_value(settings, name);
    if (G_VALUE_HOLDS_STRING(value))
        return apply_text(element, filter, option, g_value_get_string(value));
    if (G_VALUE_HOLDS_ENUM(value)) {
        GEnumClass* names = g_type_class_peek(G_VALUE_TYPE(value));
        const char* nick = g_enum_get_value(names, g_value_get_enum(value))->value_nick;
        const gboolean is_unset = *option->initial == 0 && g_value_get_enum(value) == 0;
        return apply_text(element, filter, option, is_unset ? NULL : nick);
    }
    const double number = G_VALUE_HOLDS_DOUBLE(value)   ? g_value_get_double(value)
                          : G_VALUE_HOLDS_UINT64(value) ? (double)g_value_get_uint64(value)
                                                        : integer_in(settings, name);
    if (number == 0 && *option->initial == 0) return apply_text(element, filter, option, NULL);
    return check_status(element, phb_filter_set_number(filter, name, number));
}

static gboolean same_value(const GValue* a, const GValue* b) {
    if (G_VALUE_HOLDS_STRING(a))
        return g_strcmp0(g_value_get_string(a), g_value_get_string(b)) == 0;
    return gst_value_compare(a, b) == GST_VALUE_EQUAL;
}

gboolean apply_settings(GstElement* element, phb_filter* filter, const GstStructure* settings,
                        const GstStructure* before) {
    for (int i = 0; i < phb_option_count(); ++i) {
        const phb_option_spec option = option_at(i);
        const GValue* value = gst_structure_get_value(settings, option.name);
        // phasorfocus sets max-radius only for the frames that it applies to.
        if (value == NULL || is_named(&option, "max-radius")) continue;
        const GValue* applied =
            before != NULL ? gst_structure_get_value(before, option.name) : NULL;
        if (applied != NULL && same_value(value, applied)) continue;
        if (!apply_option(element, filter, &option, settings)) return FALSE;
    }
    return TRUE;
}
