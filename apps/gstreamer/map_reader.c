#include "map_reader.h"

/// One row of a component.
typedef struct Samples {
    const guint8* first;
    ptrdiff_t step;  ///< In bytes.
    guint shift;
    gboolean wide;
} Samples;

static Samples samples_in(const Picture* picture, int component, ptrdiff_t y) {
    const GstVideoFormatInfo* format = picture->info.finfo;
    return (Samples){first_sample(picture, component) +
                         y * GST_VIDEO_FRAME_COMP_STRIDE(picture->frame, component),
                     format->pixel_stride[component], format->shift[component],
                     format->depth[component] > 8};
}

static inline int code_at(Samples row, int x) {
    const guint8* at = row.first + x * row.step;
    return row.wide ? GST_READ_UINT16_LE(at) >> row.shift : *at;
}

static int largest_code(const Picture* picture) {
    return (1 << GST_VIDEO_INFO_COMP_DEPTH(&picture->info, 0)) - 1;
}

static gboolean is_opaque(const Picture* picture) {
    const int opaque = largest_code(picture);
    for (int y = 0; y < picture->info.height; ++y) {
        const Samples alpha = samples_in(picture, GST_VIDEO_COMP_A, y);
        for (int x = 0; x < picture->info.width; ++x) {
            if (code_at(alpha, x) < opaque) return FALSE;
        }
    }
    return TRUE;
}

static void read_component(const Picture* picture, int component, int y, int* codes) {
    const Samples row = samples_in(picture, component, y);
    for (int x = 0, width = picture->info.width; x < width; ++x) codes[x] = code_at(row, x);
}

/// By the weights of BT.601, as videoconvert makes grey.
static void read_grey_of_rgb(const Picture* picture, int y, int* codes) {
    const Samples red = samples_in(picture, GST_VIDEO_COMP_R, y);
    const Samples green = samples_in(picture, GST_VIDEO_COMP_G, y);
    const Samples blue = samples_in(picture, GST_VIDEO_COMP_B, y);
    for (int x = 0, width = picture->info.width; x < width; ++x)
        codes[x] =
            (299 * code_at(red, x) + 587 * code_at(green, x) + 114 * code_at(blue, x) + 500) / 1000;
}

/// Writes a row in which the codes `black` and `white` have become the ends of the sample's range.
static void stretch_row(const int* codes, int width, int black, int white, int sample, void* row) {
    const int largest = sample == PHB_U8 ? G_MAXUINT8 : G_MAXUINT16;
    // In 16.16 fixed point.
    const guint32 gain = (((guint32)largest << 16) + (white - black) / 2) / (white - black);
    const guint32 half = 1 << 15;
    for (int x = 0; x < width; ++x) {
        const int value = (int)(((CLAMP(codes[x], black, white) - black) * gain + half) >> 16);
        if (sample == PHB_U8) {
            ((guint8*)row)[x] = (guint8)value;
        } else {
            ((guint16*)row)[x] = (guint16)value;
        }
    }
}

static MapValues copy_values(MapReader* self, const Picture* picture, gboolean from_alpha) {
    const phb_layout layout = layout_of(&picture->info);
    const gboolean limited = !from_alpha && !layout.full_range;
    const int black = limited ? 16 << (layout.bits - 8) : 0;
    const int white = limited ? 235 << (layout.bits - 8) : largest_code(picture);
    const ptrdiff_t stride = (ptrdiff_t)layout.width * (layout.sample == PHB_U8 ? 1 : 2);
    guint8* copy = self->copy = g_realloc_n(self->copy, layout.height, stride);
    int* codes = g_new(int, layout.width);
    for (int y = 0; y < layout.height; ++y) {
        if (from_alpha || GST_VIDEO_INFO_IS_YUV(&picture->info)) {
            read_component(picture, from_alpha ? GST_VIDEO_COMP_A : GST_VIDEO_COMP_Y, y, codes);
        } else {
            read_grey_of_rgb(picture, y, codes);
        }
        stretch_row(codes, layout.width, black, white, layout.sample, copy + y * stride);
    }
    g_free(codes);

    MapValues values = {.view = {.size = sizeof values.view,
                                 .part = {0, 0, layout.width, layout.height},
                                 .planes = {copy},
                                 .strides = {stride}},
                        .sample = layout.sample};
    // Neither holds labels. A codec leaves solid blocks of 17 in black, which have now become ones.
    if (limited || from_alpha) values.white = layout.sample == PHB_U8 ? G_MAXUINT8 : G_MAXUINT16;
    return values;
}

static MapValues values_in_place(const Picture* picture) {
    const phb_layout layout = layout_of(&picture->info);
    return (MapValues){.view = view_of(picture),
                       .sample = layout.sample,
                       .black = layout.full_range ? 0 : 16 << (layout.bits - 8),
                       .white = layout.full_range ? 0 : 235 << (layout.bits - 8)};
}

MapValues map_reader_read(MapReader* self, const Picture* picture, guint64 number,
                          gboolean as_mask) {
    const gboolean has_alpha = GST_VIDEO_INFO_HAS_ALPHA(&picture->info);
    if (!has_alpha) self->has_seen_alpha = FALSE;
    if (GST_VIDEO_INFO_IS_GRAY(&picture->info)) return values_in_place(picture);
    if (self->copy != NULL && number == self->number && as_mask == self->as_mask)
        return self->values;
    // An opaque picture is a grey mask, unless it is a cut-out whose subject has filled the frame.
    const gboolean from_alpha =
        as_mask && has_alpha && (self->has_seen_alpha || !is_opaque(picture));
    self->has_seen_alpha |= from_alpha;
    self->number = number;
    self->as_mask = as_mask;
    return self->values = copy_values(self, picture, from_alpha);
}

void map_reader_reset(MapReader* self) {
    g_free(self->copy);
    *self = (MapReader){0};
}
