/// The simplest way to filter whole images and video from C: options by name, and maps as they
/// come. The rules of phasorblur.h hold here too.
///
/// Errors and warnings write an option's name in backticks, as in `map-range`.
#ifndef PHASORBLUR_FILTER_H
#define PHASORBLUR_FILTER_H

#include "phasorblur/phasorblur.h"

#ifdef __cplusplus
extern "C" {
#endif

// ---- The options ----

enum phb_option_type {
    PHB_OPTION_FLAG,
    PHB_OPTION_INTEGER,  ///< From `least` to `most`, or one of the `choices`.
    PHB_OPTION_NUMBER,   ///< Likewise.
    PHB_OPTION_CHOICE,
    PHB_OPTION_TEXT,
    PHB_OPTION_RANGE,    ///< Two rising numbers: LOW:HIGH.
    PHB_OPTION_PIXEL,    ///< X,Y.
    PHB_OPTION_PICTURE,  ///< Only a picture.
    PHB_OPTION_TUNING
};

/// All that a program needs to offer an option to its users. The strings last for ever.
typedef struct phb_option_spec {
    size_t size;
    const char* name;   ///< Lower case, with hyphens.
    const char* group;  ///< A heading for the help. It is empty for a hidden option.
    const char* help;
    int type;             ///< A phb_option_type.
    const char* initial;  ///< The default as text. It is empty if there is none.
    double least;
    double most;
    const char* choices;  ///< Names with "|" between them.
    int takes_picture;
    int for_blur;
    int for_focus;
    int keeps_plan;  ///< Whether a filter follows it with no new plan.
} phb_option_spec;

PHB_API int phb_option_count(void);
PHB_API phb_status phb_option_describe(int index, phb_option_spec* spec);

// ---- Filters ----

/// Filters one image, or the frames of one video. It reads and surveys the maps, and keeps its
/// plans and streams for as long as the options allow. Unlike a stream, it allocates as it goes.
/// One thread may use it at a time, and it goes on working after a failure.
typedef struct phb_filter phb_filter;

/// A `lenient` filter ignores the options that do not apply to a frame, where another refuses them.
/// That suits a program whose controls always have values.
PHB_API phb_status phb_filter_create(int lenient, phb_filter** filter);
PHB_API void phb_filter_destroy(phb_filter* filter);

/// Any option may change between frames. `text` is as a user types it, or NULL to unset it.
PHB_API phb_status phb_filter_set(phb_filter* filter, const char* name, const char* text);
/// A flag takes 0 or 1, and a choice its index.
PHB_API phb_status phb_filter_set_number(phb_filter* filter, const char* name, double number);
/// For "aperture" and "psf". The pixels are copied.
PHB_API phb_status phb_filter_set_picture(phb_filter* filter, const char* name,
                                          const phb_layout* layout, const phb_view* picture);
/// These two set "kernel" and "tuning".
PHB_API phb_status phb_filter_set_kernel(phb_filter* filter, const phb_kernel* kernel);
PHB_API phb_status phb_filter_set_tuning(phb_filter* filter, const phb_tuning* tuning);

/// Comes before the first frame, and brings new plans. `pixel_aspect` is a pixel's width over its
/// height, as it is shown. 0 means 1.
PHB_API phb_status phb_filter_set_layout(phb_filter* filter, const phb_layout* layout,
                                         double pixel_aspect);

/// A whole map, of any size. It is grey or colour, with or without alpha; or YUV, whose luma
/// counts.
typedef struct phb_map_picture {
    size_t size;
    int kind;  ///< A phb_map_kind.
    const phb_layout* layout;
    const phb_view* pixels;
} phb_map_picture;

/// Each filters a whole frame, which may be in place.
PHB_API phb_status phb_filter_blur(phb_filter* filter, const phb_view* input,
                                   const phb_view* output);
/// `matte` is NULL, or a mask of the subject that goes with a map of another kind. While the maps
/// so far have had only holes, this returns PHB_ERROR_STATE.
PHB_API phb_status phb_filter_focus(phb_filter* filter, const phb_view* input,
                                    const phb_map_picture* map, const phb_map_picture* matte,
                                    const phb_view* output);

/// The next warning, or NULL if there are no more. It lasts until the next call. Each is given only
/// once.
PHB_API const char* phb_filter_warning(phb_filter* filter);

#ifdef __cplusplus
}
#endif

#endif
