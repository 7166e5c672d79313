#include "frames.h"

gboolean find_picture(GstElement* element, const GstVideoFrame* frame, Picture* picture) {
    *picture = (Picture){.frame = frame, .info = frame->info};
    const GstVideoCropMeta* crop = gst_buffer_get_video_crop_meta(frame->buffer);
    if (crop == NULL || crop->width == 0 || crop->height == 0) return TRUE;
    if ((gint64)crop->x + crop->width > frame->info.width ||
        (gint64)crop->y + crop->height > frame->info.height) {
        GST_ELEMENT_ERROR(
            element, STREAM, FORMAT,
            ("A buffer's crop, %u x %u at %u,%u, is not within its %d x %d pixels", crop->width,
             crop->height, crop->x, crop->y, frame->info.width, frame->info.height),
            (NULL));
        return FALSE;
    }
    picture->x = (int)crop->x;
    picture->y = (int)crop->y;
    picture->info.width = (int)crop->width;
    picture->info.height = (int)crop->height;
    return TRUE;
}

guint8* first_sample(const Picture* picture, int component) {
    const GstVideoFrame* frame = picture->frame;
    const ptrdiff_t column = picture->x >> frame->info.finfo->w_sub[component];
    const ptrdiff_t row = picture->y >> frame->info.finfo->h_sub[component];
    return GST_VIDEO_FRAME_COMP_DATA(frame, component) +
           row * GST_VIDEO_FRAME_COMP_STRIDE(frame, component) +
           column * GST_VIDEO_FRAME_COMP_PSTRIDE(frame, component);
}

/// Strides describe any packing, so all YUV counts as planar, except that whose samples are in the
/// high bits of their words.
static int pixels_of(const GstVideoInfo* info) {
    const GstVideoFormatInfo* format = info->finfo;
    if (GST_VIDEO_INFO_IS_GRAY(info)) return PHB_LUMA;
    if (GST_VIDEO_INFO_IS_RGB(info)) {
        const gboolean blue_first = format->poffset[GST_VIDEO_COMP_B] == 0;
        if (GST_VIDEO_INFO_HAS_ALPHA(info)) return blue_first ? PHB_BGRA : PHB_RGBA;
        return blue_first ? PHB_BGR : PHB_RGB;
    }
    if (format->n_planes == 2 && format->depth[0] > 8) return PHB_P010;
    return format->h_sub[1] > 0 ? PHB_I420 : format->w_sub[1] > 0 ? PHB_I422 : PHB_I444;
}

/// Ordinary video counts as sRGB, as it does for the command.
static void set_transfer(phb_layout* layout, GstVideoTransferFunction transfer) {
    layout->gamma = transfer == GST_VIDEO_TRANSFER_GAMMA10   ? 1
                    : transfer == GST_VIDEO_TRANSFER_GAMMA18 ? 1.8
                    : transfer == GST_VIDEO_TRANSFER_GAMMA20 ? 2
                    : transfer == GST_VIDEO_TRANSFER_GAMMA22 ? 2.2
                    : transfer == GST_VIDEO_TRANSFER_GAMMA28 ? 2.8
                                                             : 0;
    layout->transfer = transfer == GST_VIDEO_TRANSFER_SMPTE2084      ? PHB_TRANSFER_PQ
                       : transfer == GST_VIDEO_TRANSFER_ARIB_STD_B67 ? PHB_TRANSFER_HLG
                       : layout->gamma > 0                           ? PHB_TRANSFER_GAMMA
                                                                     : PHB_TRANSFER_SRGB;
}

phb_layout layout_of(const GstVideoInfo* info) {
    const GstVideoColorMatrix matrix = info->colorimetry.matrix;
    const int bits = (int)GST_VIDEO_INFO_COMP_DEPTH(info, 0);
    phb_layout layout = {
        .size = sizeof layout,
        .width = info->width,
        .height = info->height,
        .pixels = pixels_of(info),
        .sample = bits > 8 ? PHB_U16 : PHB_U8,
        .bits = bits,
        .alpha = GST_VIDEO_INFO_FLAG_IS_SET(info, GST_VIDEO_FLAG_PREMULTIPLIED_ALPHA)
                     ? PHB_ALPHA_PREMULTIPLIED
                     : PHB_ALPHA_STRAIGHT,
        .matrix = matrix == GST_VIDEO_COLOR_MATRIX_BT2020 ? PHB_BT2020
                  : matrix == GST_VIDEO_COLOR_MATRIX_BT601 || matrix == GST_VIDEO_COLOR_MATRIX_FCC
                      ? PHB_BT601
                      : PHB_BT709,
        .full_range = GST_VIDEO_INFO_IS_YUV(info)
                          ? info->colorimetry.range == GST_VIDEO_COLOR_RANGE_0_255
                          : info->colorimetry.range != GST_VIDEO_COLOR_RANGE_16_235};
    if (layout.pixels == PHB_LUMA && layout.full_range) layout.pixels = PHB_GREY;
    set_transfer(&layout, info->colorimetry.transfer);
    return layout;
}

phb_view view_of(const Picture* picture) {
    const GstVideoFrame* frame = picture->frame;
    // In RGB, the first component need not come first in its pixel.
    phb_view view = {.size = sizeof view,
                     .part = {0, 0, picture->info.width, picture->info.height},
                     .planes = {first_sample(picture, 0) - GST_VIDEO_FRAME_COMP_POFFSET(frame, 0)},
                     .strides = {GST_VIDEO_FRAME_PLANE_STRIDE(frame, 0)},
                     .pixel_stride = GST_VIDEO_FRAME_COMP_PSTRIDE(frame, 0)};
    if (!GST_VIDEO_INFO_IS_YUV(&frame->info)) return view;
    for (int i = 0; i < 3; ++i) {
        view.planes[i] = first_sample(picture, i);
        view.strides[i] = GST_VIDEO_FRAME_COMP_STRIDE(frame, i);
    }
    view.chroma_pixel_stride = GST_VIDEO_FRAME_COMP_PSTRIDE(frame, 1);
    return view;
}
