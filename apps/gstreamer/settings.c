#include "settings.h"

#include <float.h>

#include "frames.h"

#define PLAIN \
    (G_PARAM_READWRITE | G_PARAM_CONSTRUCT | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING)
#define ANIMATED (PLAIN | GST_PARAM_CONTROLLABLE)
#define FOLLOWED (ANIMATED | SETTING_KEEPS_PLAN)

enum { largest_radius = 4096, automatic = -1 };

static void install_all(GObjectClass* type, GParamSpec** specs) {
    for (guint i = 0; specs[i] != NULL; ++i) g_object_class_install_property(type, i + 1, specs[i]);
}

static GParamSpec* real(const char* name, const char* meaning, double least, double most,
                        double usual, int flags) {
    return g_param_spec_double(name, name, meaning, least, most, usual, flags);
}

static GParamSpec* text(const char* name, const char* meaning, const char* usual, int flags) {
    return g_param_spec_string(name, name, meaning, usual, flags & ~GST_PARAM_CONTROLLABLE);
}

/// The first value is the default.
static GParamSpec* choice(const char* name, const char* meaning, const char* type,
                          const GEnumValue* values) {
    return g_param_spec_enum(name, name, meaning, g_enum_register_static(type, values),
                             values[0].value, PLAIN);
}

void install_blur_settings(GObjectClass* type) {
    static const GEnumValue borders[] = {{PHB_BORDER_CLAMP, "The edge pixel", "clamp"},
                                         {PHB_BORDER_MIRROR, "A reflection", "mirror"},
                                         {PHB_BORDER_ZERO, "Transparent black", "zero"},
                                         {PHB_BORDER_WRAP_X, "For panoramas", "wrap-x"},
                                         {0, NULL, NULL}};
    static const GEnumValue transfers[] = {
        {automatic, "As the caps say", "auto"},
        {PHB_TRANSFER_SRGB, "sRGB", "srgb"},
        {PHB_TRANSFER_LINEAR, "As stored, which is fast", "linear"},
        {PHB_TRANSFER_PQ, "BT.2100 PQ", "pq"},
        {PHB_TRANSFER_HLG, "BT.2100 HLG", "hlg"},
        {0, NULL, NULL}};
    GParamSpec* specs[] = {
        real("radius", "Of the disc, in pixels", 0, largest_radius, 16, FOLLOWED),
        real("highlights", "Makes clipped lights bloom; try 20", 0, 1000, 0, ANIMATED),
        real("aspect", "The disc's width over its height, on screen", 0.125, 8, 1, ANIMATED),
        text("kernel", "The name of a built-in kernel", "disc", PLAIN),
        g_param_spec_int("components", "components", "Quality against speed", 1, 16, 5, PLAIN),
        text("aperture", "In place of the kernel: circle, or a number of blades", NULL, PLAIN),
        real("rotation", "Of the aperture, in degrees anticlockwise", -1e6, 1e6, 0, ANIMATED),
        real("roundness", "From 0 for straight blades to 1 for the circle", 0, 1, 0, ANIMATED),
        real("softness", "Of the aperture's rim", 0, 1, 0.1, ANIMATED),
        g_param_spec_boolean("exact", "exact", "Takes no shortcuts", FALSE, PLAIN),
        g_param_spec_boolean("live", "live", "Works at a low rate for speed, with a softer rim",
                             FALSE, PLAIN),
        real("steady", "The share of the last map that is kept where the picture is still; under 1",
             0, 1 - DBL_EPSILON, 0, PLAIN),
        choice("border", "What lies beyond the frame", "PhasorBorder", borders),
        choice("transfer", "How values map to light", "PhasorTransfer", transfers),
        g_param_spec_int("threads", "threads", "0 uses every processor", 0, 1024, 0, PLAIN),
        text("isa", "An instruction set, in place of the best", NULL, PLAIN),
        text("tuning", "The path of a tuning file", NULL, PLAIN),
        g_param_spec_uint64("max-memory", "max-memory", "In bytes; 0 means no limit", 0,
                            G_MAXUINT64, 0, PLAIN),
        NULL};
    install_all(type, specs);
}

void install_focus_settings(GObjectClass* type) {
    static const GEnumValue kinds[] = {{PHB_MAP_MASK, "White stays sharp", "mask"},
                                       {PHB_MAP_DISPARITY, "Larger is nearer", "disparity"},
                                       {PHB_MAP_DEPTH, "Larger is farther", "depth"},
                                       {PHB_MAP_RADIUS, "The radius in pixels", "coc"},
                                       {0, NULL, NULL}};
    static const GEnumValue lenses[] = {{PHB_LENS_THIN, "A real lens", "thin"},
                                        {PHB_LENS_RENDERER, "As in Blender's Cycles", "renderer"},
                                        {0, NULL, NULL}};
    GParamSpec* specs[] = {
        choice("map-kind", "What the map's values mean", "PhasorMapKind", kinds),
        text("map-range", "LOW:HIGH, the values to plan for, or a mask's black and white", NULL,
             FOLLOWED),
        g_param_spec_boolean("invert-map", "invert-map", "Turns the map's values over", FALSE,
                             FOLLOWED),
        g_param_spec_int(
            "map-timeout", "map-timeout",
            "Milliseconds that a frame's map may be late; -1 is 20 for live video, and "
            "otherwise for ever",
            automatic, 60000, automatic, PLAIN | SETTING_KEEPS_PLAN),
        real("focus", "The disparity or depth that is sharp", 0, 65535, 0, FOLLOWED),
        text("focus-at", "X,Y, a pixel to focus at once, in place of focus", NULL, FOLLOWED),
        real("focal-length", "In millimetres: a lens in place of radius, unless it is 0", 0, 1e5, 0,
             FOLLOWED),
        real("f-number", "Of the lens", 0.01, 1e4, 2, FOLLOWED),
        real("sensor-width", "In millimetres", 0.01, 1e4, 36, FOLLOWED),
        real("map-unit",
             "Metres, or 1/metres, in a value of 1; 0 is 0.001 for depth, and otherwise 1", 0, 1e12,
             0, FOLLOWED),
        choice("lens-model", "Whether the sensor moves to focus", "PhasorLensModel", lenses),
        real("max-radius", "The most that a lens or a coc map blurs", 1, largest_radius, 64, PLAIN),
        NULL};
    install_all(type, specs);
}

double real_in(const GstStructure* settings, const char* name) {
    return g_value_get_double(gst_structure_get_value(settings, name));
}

int whole_in(const GstStructure* settings, const char* name) {
    const GValue* value = gst_structure_get_value(settings, name);
    return G_VALUE_HOLDS_ENUM(value)      ? g_value_get_enum(value)
           : G_VALUE_HOLDS_BOOLEAN(value) ? g_value_get_boolean(value)
                                          : g_value_get_int(value);
}

static phb_status open_kernel(const GstStructure* settings, phb_kernel** kernel) {
    const char* shape = gst_structure_get_string(settings, "aperture");
    if (shape == NULL || *shape == '\0')
        return phb_kernel_named(gst_structure_get_string(settings, "kernel"),
                                whole_in(settings, "components"), kernel);
    // The library refuses -1, and names the numbers that it takes.
    gint64 blades = g_str_equal(shape, "circle") ? 0 : -1;
    g_ascii_string_to_signed(shape, 10, 1, G_MAXINT, &blades, NULL);
    const phb_aperture aperture = {.size = sizeof aperture,
                                   .blades = (int)blades,
                                   .rotation = real_in(settings, "rotation"),
                                   .roundness = real_in(settings, "roundness"),
                                   .has_softness = 1,
                                   .softness = real_in(settings, "softness")};
    return phb_kernel_aperture(&aperture, NULL, NULL, kernel);
}

static double aspect_in_pixels(const GstStructure* settings, const GstVideoInfo* info) {
    const double pixel_aspect = info->par_n > 0 ? (double)info->par_n / info->par_d : 1;
    return real_in(settings, "aspect") / pixel_aspect;
}

phb_status open_plan_inputs(const GstStructure* settings, const GstVideoInfo* info,
                            PlanInputs* inputs) {
    const int threads = whole_in(settings, "threads");
    *inputs = (PlanInputs){
        .layout = layout_of(info),
        .options = {
            .size = sizeof inputs->options,
            .aspect = aspect_in_pixels(settings, info),
            .highlights = real_in(settings, "highlights"),
            .border = whole_in(settings, "border"),
            .exact = whole_in(settings, "exact"),
            .live = whole_in(settings, "live"),
            .steady = real_in(settings, "steady"),
            .threads = threads > 0 ? threads : phb_available_processors(),
            .isa = gst_structure_get_string(settings, "isa"),
            .max_bytes = g_value_get_uint64(gst_structure_get_value(settings, "max-memory"))}};
    if (whole_in(settings, "transfer") != automatic)
        inputs->layout.transfer = whole_in(settings, "transfer");
    const char* tuning = gst_structure_get_string(settings, "tuning");
    const phb_status status = tuning != NULL ? phb_tuning_load(tuning, &inputs->tuning) : PHB_OK;
    if (status != PHB_OK) return status;
    inputs->options.tuning = inputs->tuning;
    return open_kernel(settings, &inputs->kernel);
}

void close_plan_inputs(PlanInputs* inputs) {
    phb_kernel_destroy(inputs->kernel);
    phb_tuning_destroy(inputs->tuning);
}

double room_to_move(double radius, const GstStructure* settings, const GstVideoInfo* info) {
    const double most = largest_radius / MAX(aspect_in_pixels(settings, info), 1);
    return MAX(radius, MIN(MAX(2 * radius, 32), most));
}
