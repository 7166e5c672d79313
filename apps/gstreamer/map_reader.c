#include "map_reader.h"

/// Copies a component to one channel of packed pixels. The codes `black` and `white` become the
/// ends of the sample's range.
static void copy_component(const Picture* picture, int component, int black, int white,
                           const MapReader* to, int channel) {
    const GstVideoFormatInfo* format = picture->info.finfo;
    const gboolean from_words = format->depth[component] > 8;
    const gboolean to_words = to->layout.sample == PHB_U16;
    const guint32 largest = to_words ? G_MAXUINT16 : G_MAXUINT8;
    // In 16.16 fixed point.
    const guint32 gain = ((largest << 16) + (white - black) / 2) / (white - black);
    const guint32 half = 1 << 15;
    const ptrdiff_t step = format->pixel_stride[component];
    for (ptrdiff_t y = 0; y < picture->info.height; ++y) {
        const guint8* source = first_sample(picture, component) +
                               y * GST_VIDEO_FRAME_COMP_STRIDE(picture->frame, component);
        guint8* target = (guint8*)to->copy + y * to->view.strides[0] + (channel << to_words);
        for (int x = 0; x < picture->info.width; ++x) {
            const int code =
                from_words ? GST_READ_UINT16_LE(source) >> format->shift[component] : *source;
            const guint32 value = ((CLAMP(code, black, white) - black) * gain + half) >> 16;
            if (to_words) {
                *(guint16*)target = (guint16)value;
            } else {
                *target = (guint8)value;
            }
            source += step;
            target += to->view.pixel_stride;
        }
    }
}

static void copy_picture(MapReader* self, const Picture* picture, gboolean is_mask) {
    const phb_layout stored = layout_of(&picture->info);
    const int colours = GST_VIDEO_INFO_IS_YUV(&picture->info) ? 1 : 3;
    const gboolean has_alpha = GST_VIDEO_INFO_HAS_ALPHA(&picture->info);
    // Limited-range masks are widened to 16 bits. In 8, a codec's noise of 17 in the black would
    // become 1, and be taken for a label.
    const gboolean in_words = stored.bits > 8 || (is_mask && !stored.full_range);
    const ptrdiff_t pixel_bytes = (colours + has_alpha) << in_words;
    const ptrdiff_t stride = stored.width * pixel_bytes;
    self->copy = g_realloc_n(self->copy, stored.height, stride);
    self->layout = (phb_layout){.size = sizeof self->layout,
                                .width = stored.width,
                                .height = stored.height,
                                .pixels = colours == 1 ? (has_alpha ? PHB_GREY_ALPHA : PHB_GREY)
                                                       : (has_alpha ? PHB_RGBA : PHB_RGB),
                                .sample = in_words ? PHB_U16 : PHB_U8};
    self->view = (phb_view){.size = sizeof self->view,
                            .part = {0, 0, stored.width, stored.height},
                            .planes = {self->copy},
                            .strides = {stride},
                            .pixel_stride = pixel_bytes};
    const int largest = (1 << stored.bits) - 1;
    const int black = stored.full_range ? 0 : 16 << (stored.bits - 8);
    const int white = stored.full_range ? largest : 235 << (stored.bits - 8);
    for (int c = 0; c < colours; ++c) copy_component(picture, c, black, white, self, c);
    if (has_alpha) copy_component(picture, GST_VIDEO_COMP_A, 0, largest, self, colours);
}

static gboolean needs_copy(const GstVideoInfo* info, gboolean is_mask) {
    if (GST_VIDEO_INFO_IS_YUV(info)) return !is_mask || GST_VIDEO_INFO_HAS_ALPHA(info);
    return GST_VIDEO_INFO_HAS_ALPHA(info) && info->finfo->poffset[GST_VIDEO_COMP_A] == 0;
}

phb_map_picture map_reader_read(MapReader* self, const Picture* picture, guint64 number, int kind) {
    if (!needs_copy(&picture->info, kind == PHB_MAP_MASK)) {
        map_reader_reset(self);
        self->layout = layout_of(&picture->info);
        self->layout.transfer = PHB_TRANSFER_LINEAR;  // A map has no curve to be tabulated.
        self->view = view_of(picture);
    } else if (self->copy == NULL || number != self->number || kind != self->kind) {
        copy_picture(self, picture, kind == PHB_MAP_MASK);
        self->number = number;
        self->kind = kind;
    }
    return (phb_map_picture){sizeof(phb_map_picture), kind, &self->layout, &self->view};
}

void map_reader_reset(MapReader* self) {
    g_free(self->copy);
    *self = (MapReader){0};
}
