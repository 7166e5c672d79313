// Where each released field lies, and what each released name stands for. This is compiled twice,
// with a release's header and with today's, and program.c compares the two.
#include "layouts.h"

#include "phasorblur/phasorblur.h"

// clang-format off
#define FIELD(type, field) {#type "." #field, offsetof(type, field), sizeof(((type*)0)->field)}
#define VALUE(name) {#name, name, 0}

// NOLINTBEGIN(bugprone-sizeof-expression)
const struct fact FACTS[] = {
    FIELD(phb_kernel_definition, size), FIELD(phb_kernel_definition, components),
    FIELD(phb_kernel_definition, count), FIELD(phb_kernel_definition, edge),
    FIELD(phb_kernel_definition, support), FIELD(phb_kernel_definition, ripple),
    FIELD(phb_layout, size), FIELD(phb_layout, width), FIELD(phb_layout, height),
    FIELD(phb_layout, pixels), FIELD(phb_layout, sample), FIELD(phb_layout, bits),
    FIELD(phb_layout, alpha), FIELD(phb_layout, matrix), FIELD(phb_layout, full_range),
    FIELD(phb_layout, transfer), FIELD(phb_layout, gamma), FIELD(phb_layout, curve),
    FIELD(phb_layout, curve_context),
    FIELD(phb_rect, x), FIELD(phb_rect, y), FIELD(phb_rect, width), FIELD(phb_rect, height),
    FIELD(phb_view, size), FIELD(phb_view, part), FIELD(phb_view, planes), FIELD(phb_view, strides),
    FIELD(phb_view, pixel_stride), FIELD(phb_view, channel_stride),
    FIELD(phb_options, size), FIELD(phb_options, radius), FIELD(phb_options, max_radius),
    FIELD(phb_options, aspect), FIELD(phb_options, highlights), FIELD(phb_options, border),
    FIELD(phb_options, exact), FIELD(phb_options, threads), FIELD(phb_options, isa),
    FIELD(phb_options, device), FIELD(phb_options, half_precision), FIELD(phb_options, tuning),
    FIELD(phb_plan_info, size), FIELD(phb_plan_info, delay_rows), FIELD(phb_plan_info, halo_x),
    FIELD(phb_plan_info, halo_y), FIELD(phb_plan_info, expected_error), FIELD(phb_plan_info, json),
    FIELD(phb_pool, size), FIELD(phb_pool, run), FIELD(phb_pool, context),
    FIELD(phb_stream_info, size), FIELD(phb_stream_info, rows_taken),
    FIELD(phb_stream_info, rows_given), FIELD(phb_stream_info, rows_wanted),
    FIELD(phb_stream_info, rows_ready), FIELD(phb_stream_info, non_finite),
    FIELD(phb_stream_info, radius),
    FIELD(phb_map, size), FIELD(phb_map, kind), FIELD(phb_map, width), FIELD(phb_map, height),
    FIELD(phb_map, sample), FIELD(phb_map, has_range), FIELD(phb_map, least),
    FIELD(phb_map, greatest), FIELD(phb_map, focus), FIELD(phb_map, focal_length),
    FIELD(phb_map, f_number), FIELD(phb_map, sensor_width), FIELD(phb_map, map_unit),
    FIELD(phb_focus_plan_info, size), FIELD(phb_focus_plan_info, bytes),
    FIELD(phb_focus_plan_info, delay_rows), FIELD(phb_focus_plan_info, json),
    FIELD(phb_focus_stream_info, size), FIELD(phb_focus_stream_info, rows_taken),
    FIELD(phb_focus_stream_info, map_rows_taken), FIELD(phb_focus_stream_info, rows_given),
    FIELD(phb_focus_stream_info, rows_wanted), FIELD(phb_focus_stream_info, map_rows_wanted),
    FIELD(phb_focus_stream_info, rows_ready), FIELD(phb_focus_stream_info, non_finite),
    VALUE(PHB_OK), VALUE(PHB_ERROR_ARGUMENT), VALUE(PHB_ERROR_KERNEL), VALUE(PHB_ERROR_UNSUPPORTED),
    VALUE(PHB_ERROR_MEMORY), VALUE(PHB_ERROR_STATE), VALUE(PHB_ERROR_INTERNAL),
    VALUE(PHB_ERROR_TUNING),
    VALUE(PHB_GREY), VALUE(PHB_GREY_ALPHA), VALUE(PHB_RGB), VALUE(PHB_RGBA), VALUE(PHB_BGR),
    VALUE(PHB_BGRA), VALUE(PHB_NV12), VALUE(PHB_NV21), VALUE(PHB_I420), VALUE(PHB_P010),
    VALUE(PHB_U8), VALUE(PHB_U16), VALUE(PHB_F16), VALUE(PHB_F32),
    VALUE(PHB_ALPHA_STRAIGHT), VALUE(PHB_ALPHA_PREMULTIPLIED), VALUE(PHB_ALPHA_NONE),
    VALUE(PHB_TRANSFER_SRGB), VALUE(PHB_TRANSFER_LINEAR), VALUE(PHB_TRANSFER_GAMMA),
    VALUE(PHB_TRANSFER_CURVE),
    VALUE(PHB_BT709), VALUE(PHB_BT601), VALUE(PHB_BT2020),
    VALUE(PHB_BORDER_CLAMP), VALUE(PHB_BORDER_MIRROR), VALUE(PHB_BORDER_ZERO),
    VALUE(PHB_BORDER_WRAP_X),
    VALUE(PHB_MAP_RADIUS), VALUE(PHB_MAP_DISPARITY), VALUE(PHB_MAP_DEPTH), VALUE(PHB_MAP_MASK),
    VALUE(PHB_UNKNOWN_HEIGHT),
#if RELEASE >= 2
    FIELD(phb_layout, no_data), FIELD(phb_layout, has_no_data), FIELD(phb_layout, curved_floats),
    FIELD(phb_view, chroma_pixel_stride),
    FIELD(phb_aperture, size), FIELD(phb_aperture, blades), FIELD(phb_aperture, rotation),
    FIELD(phb_aperture, roundness), FIELD(phb_aperture, has_softness), FIELD(phb_aperture, softness),
    FIELD(phb_options, max_bytes), FIELD(phb_options, missing), FIELD(phb_options, dither),
    FIELD(phb_stream_info, delay_rows), FIELD(phb_focus_stream_info, delay_rows),
    FIELD(phb_device_view, size), FIELD(phb_device_view, memory), FIELD(phb_device_view, offsets),
    FIELD(phb_device_view, pitches),
    FIELD(phb_map, scale_least), FIELD(phb_map, scale_greatest), FIELD(phb_map, inverted),
    FIELD(phb_map, lens_model),
    VALUE(PHB_NV16), VALUE(PHB_I422), VALUE(PHB_P210), VALUE(PHB_NV24), VALUE(PHB_I444),
    VALUE(PHB_P410), VALUE(PHB_YUYV), VALUE(PHB_UYVY), VALUE(PHB_LUMA), VALUE(PHB_I16),
    VALUE(PHB_TRANSFER_PQ), VALUE(PHB_TRANSFER_HLG),
    VALUE(PHB_MISSING_ZERO), VALUE(PHB_MISSING_SKIP),
    VALUE(PHB_LENS_THIN), VALUE(PHB_LENS_RENDERER),
    VALUE(PHB_DOUBT_MASK_OFF_SCALE), VALUE(PHB_DOUBT_LITTLE_BLUR), VALUE(PHB_DOUBT_LIES_ACROSS),
#endif
    {NULL, 0, 0}};
// NOLINTEND(bugprone-sizeof-expression)
// clang-format on
