/// Round 2-D convolution by separable Gaussian phasors, for C99. See docs/c.md.
///
/// Zero a struct, set its `size` to its sizeof, and fill in what you need: 0 is every field's
/// default. Structs only ever grow at the end. No function keeps a pointer to one.
///
/// Kernels, tunings and plans never change, so any threads may use them at once. One thread may use
/// a stream at a time. Each may be destroyed before what was made from it; destroying NULL is
/// allowed.
#ifndef PHASORBLUR_PHASORBLUR_H
#define PHASORBLUR_PHASORBLUR_H

#include <stddef.h>
#include <stdint.h>

#if defined(_WIN32) && defined(phasorblur_EXPORTS)
#define PHB_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define PHB_API __attribute__((visibility("default")))
#else
#define PHB_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

// ---- Errors and the library ----

typedef enum phb_status {
    PHB_OK,
    PHB_ERROR_ARGUMENT,     ///< A pointer is null, or a value is out of range or does not fit.
    PHB_ERROR_KERNEL,       ///< The kernel is malformed or cannot work.
    PHB_ERROR_UNSUPPORTED,  ///< This machine or build lacks what was asked for.
    PHB_ERROR_MEMORY,       ///< There is too little.
    PHB_ERROR_STATE,        ///< A call came out of order.
    PHB_ERROR_INTERNAL,     ///< The operating system or a device failed.
    PHB_ERROR_TUNING,       ///< A tuning file is malformed or cannot be read.
    PHB_ERROR_OPTIONS       ///< Options by name are unknown, are missing, or do not go together.
} phb_status;

/// A few words for a status.
PHB_API const char* phb_status_text(phb_status status);
/// The cause of this thread's latest failure, with the legal range of a bad argument.
PHB_API const char* phb_last_error(void);

/// Such as "0.2.0".
PHB_API const char* phb_version(void);
/// The instruction sets that run here, best first; NULL after the last.
PHB_API const char* phb_instruction_set(int index);
/// "cpu", and the GPU APIs that find a device; NULL after the last. It loads their drivers.
PHB_API const char* phb_device(int index);
/// How many processors the process may run on, within its control group's quota.
PHB_API int phb_available_processors(void);

// ---- Kernels ----

typedef struct phb_kernel phb_kernel;

/// The contents of a kernel file.
typedef struct phb_kernel_definition {
    size_t size;
    /// Four numbers for each component: envelope, phasor, cos and sin.
    const double* components;
    int count;       ///< Of components.
    double edge;     ///< The x that a person sees as the radius.
    double support;  ///< The x from which the profile counts as 0.
    double ripple;   ///< Relative to the peak. 0 measures it beyond `support`.
} phb_kernel_definition;

/// A built-in kernel, such as "disc". 0 components means 5; more are flatter and slower.
PHB_API phb_status phb_kernel_named(const char* name, int components, phb_kernel** kernel);
PHB_API phb_status phb_kernel_create(const phb_kernel_definition* definition, phb_kernel** kernel);
/// `components` then points into the kernel. An aperture or a point spread function has none.
PHB_API phb_status phb_kernel_describe(const phb_kernel* kernel, phb_kernel_definition* definition);
PHB_API void phb_kernel_destroy(phb_kernel* kernel);

// ---- Images ----

enum phb_pixels {
    PHB_GREY,
    PHB_GREY_ALPHA,
    PHB_RGB,
    PHB_RGBA,
    PHB_BGR,
    PHB_BGRA,
    PHB_NV12,  ///< Y'CbCr 4:2:0, as are the next three: luma, and a plane of CbCr pairs.
    PHB_NV21,  ///< Luma, and a plane of CrCb pairs.
    PHB_I420,  ///< Luma, Cb and Cr.
    PHB_P010,  ///< NV12 in the high bits of 16-bit words, whatever `sample` says.
    PHB_NV16,  ///< 4:2:2, laid out as NV12, I420 and P010 are.
    PHB_I422,
    PHB_P210,
    PHB_NV24,  ///< 4:4:4, likewise.
    PHB_I444,
    PHB_P410,
    PHB_YUYV,  ///< 4:2:2 in one plane of bytes, with whole pairs of pixels: Y Cb Y Cr.
    PHB_UYVY,  ///< Cb Y Cr Y.
    PHB_LUMA   ///< Grey video, which unlike PHB_GREY follows `full_range`.
};
/// In the machine's byte order. Floats are linear light, and are never clamped. PHB_I16 is linear
/// too.
enum phb_sample { PHB_U8, PHB_U16, PHB_F16, PHB_F32, PHB_I16 };
enum phb_alpha {
    PHB_ALPHA_STRAIGHT,
    PHB_ALPHA_PREMULTIPLIED,
    PHB_ALPHA_NONE  ///< The last channel is filtered like the others.
};
enum phb_transfer {
    PHB_TRANSFER_SRGB,
    PHB_TRANSFER_LINEAR,  ///< Filters values as they are stored. For YUV this is the fast mode.
    PHB_TRANSFER_GAMMA,   ///< light = value ^ gamma
    PHB_TRANSFER_CURVE,   ///< light = curve(curve_context, value), which is tabulated at once.
    PHB_TRANSFER_PQ,      ///< The two of ITU-R BT.2100.
    PHB_TRANSFER_HLG
};
enum phb_matrix { PHB_BT709, PHB_BT601, PHB_BT2020 };

/// A `height` for streams whose length is known only when they end. Not for YUV.
#define PHB_UNKNOWN_HEIGHT (-1)

/// The whole image, and what its samples mean.
typedef struct phb_layout {
    size_t size;
    int width;
    int height;
    int pixels;  ///< A phb_pixels.
    int sample;  ///< A phb_sample.
    int bits;    ///< In use in a 16-bit word, from 8 to 16. 0 means 16, or 10 for PHB_P010 and its
                 ///< kin.
    int alpha;   ///< A phb_alpha, for pixels that have one.
    int matrix;  ///< A phb_matrix, for YUV.
    int full_range;  ///< For YUV. Otherwise 8-bit luma runs from 16 to 235.
    int transfer;    ///< A phb_transfer: how integers map to light.
    double gamma;
    double (*curve)(void* context, double value);  ///< Rises from 0 to 1.
    void* curve_context;
    double no_data;     ///< The stored value that marks a missing sample, as NaN does…
    int has_no_data;    ///< …if this is set.
    int curved_floats;  ///< Floats follow `transfer` too.
} phb_layout;

typedef struct phb_rect {
    int x;
    int y;
    int width;
    int height;
} phb_rect;

/// A part of the image in your memory. An input is only read. Strides are in bytes, and may have
/// any sign and alignment.
typedef struct phb_view {
    size_t size;
    phb_rect part;  ///< Which pixels of the image these are.
    /// At the part's top left pixel; for 4:2:0 chroma that is row part.y / 2.
    void* planes[3];
    ptrdiff_t strides[3];      ///< From row to row. Those of Cb and Cr are equal.
    ptrdiff_t pixel_stride;    ///< Of planes[0]. 0 means packed.
    ptrdiff_t channel_stride;  ///< Of planes[0]. 0 means interleaved.
    /// Of separate planes of Cb and Cr, as in Android's YUV_420_888. 0 means packed.
    ptrdiff_t chroma_pixel_stride;
} phb_view;

// ---- Apertures and point spread functions: see docs/apertures.md ----

typedef struct phb_aperture {
    size_t size;
    int blades;        ///< 0 for the circle; or from 3 to 16, with a corner pointing up.
    double rotation;   ///< In degrees, anticlockwise as seen.
    double roundness;  ///< From 0 for straight blades to 1 for the circle.
    int has_softness;  ///< Whether a `softness` of 0 means a hard rim. Otherwise it means 0.1.
    double softness;   ///< From 0 to 1: a Gaussian of sigma softness · radius / 5.
} phb_aperture;

/// With a `layout` and a `picture`, which may both be NULL, the shape is that picture's linear
/// luminance times its alpha, centred, and twice the radius high.
PHB_API phb_status phb_kernel_aperture(const phb_aperture* aperture, const phb_layout* layout,
                                       const phb_view* picture, phb_kernel** kernel);
/// The stored values, scaled to sum to 1, are the taps. Its plans have no radius and no aspect.
PHB_API phb_status phb_kernel_psf(const phb_layout* layout, const phb_view* taps,
                                  phb_kernel** kernel);
/// A mosaic of those, in at most 64 columns and 64 rows. Each belongs to the centre of its cell of
/// the frame, and a source pixel spreads by the bilinear mix of the four nearest.
PHB_API phb_status phb_kernel_psf_grid(const phb_layout* layout, const phb_view* mosaic,
                                       int columns, int rows, phb_kernel** kernel);

/// How a real lens departs from its aperture: see docs/field.md.
typedef struct phb_aberrations {
    size_t size;
    double cats_eye;  ///< From 0 to 1: how far the barrel cuts a disc at the frame's corners.
    double fringe;    ///< From -0.5 to 0.5: red's radius is 1 + fringe times green's.
} phb_aberrations;

/// A new kernel: `base`, with these in place of any aberrations that it had.
PHB_API phb_status phb_kernel_with(const phb_kernel* base, const phb_aberrations* aberrations,
                                   phb_kernel** kernel);

// ---- Tuning: see docs/tuning.md ----

typedef struct phb_tuning phb_tuning;

/// Times the choices that a plan has on this processor, for about this long.
PHB_API phb_status phb_tuning_measure(double seconds, phb_tuning** tuning);
/// Each takes a tuning file: its bytes, or its path in UTF-8.
PHB_API phb_status phb_tuning_parse(const char* text, size_t bytes, phb_tuning** tuning);
PHB_API phb_status phb_tuning_load(const char* path, phb_tuning** tuning);
/// The contents of its file. Both strings last as the tuning does, and are NULL for NULL.
PHB_API const char* phb_tuning_text(const phb_tuning* tuning);
/// Empty, unless the file is for another processor or version and so changes nothing.
PHB_API const char* phb_tuning_warning(const phb_tuning* tuning);
PHB_API void phb_tuning_destroy(phb_tuning* tuning);

// ---- Plans ----

typedef struct phb_plan phb_plan;

enum phb_border {
    PHB_BORDER_CLAMP,
    PHB_BORDER_MIRROR,  ///< The edge pixel is not repeated.
    PHB_BORDER_ZERO,    ///< Transparent black.
    PHB_BORDER_WRAP_X,  ///< For panoramas.
    PHB_BORDER_WRAP     ///< Both ways, for textures. A stream then holds the whole image.
};

enum phb_missing {
    PHB_MISSING_ZERO,  ///< Samples that are NaN, infinite or `no_data` count as 0.
    PHB_MISSING_SKIP   ///< They stay missing, and the rest are means of those that are present.
};

/// A `grain` that is measured from the image.
#define PHB_AUTO_GRAIN (-1)

typedef struct phb_options {
    size_t size;
    double radius;             ///< In pixels, vertically: where a disc falls to half height.
    double max_radius;         ///< If above 0, streams can take any new radius up to this.
    double aspect;             ///< The kernel's width over its height. 0 means 1.
    double highlights;         ///< A clipped light counts as 1 + highlights times white.
    int border;                ///< A phb_border.
    int exact;                 ///< Takes no shortcuts.
    int threads;               ///< 0 means 1, which starts none.
    const char* isa;           ///< A phb_instruction_set(), or NULL for the best.
    const char* device;        ///< A phb_device(), or NULL for "cpu".
    int half_precision;        ///< Has no effect.
    const phb_tuning* tuning;  ///< May be NULL.
    /// A leaner plan runs, if it must, so that a stream's bytes are no more. 0 means no limit.
    uint64_t max_bytes;
    int missing;  ///< A phb_missing.
    int dither;   ///< Rounds integers without banding.
    /// From 0 to under 1: the fraction of the last maps that is kept where the picture stands
    /// still.
    double steady;
    int live;               ///< Works at a low rate, for speed. Discs have a softer rim.
    double radius_percent;  ///< In place of `radius`: a percentage of the image's longer side.
    double lamps;  ///< As `highlights`, but only for lights that are small beside the radius.
    double grain;  ///< The noise to put back, in 8-bit codes, or PHB_AUTO_GRAIN.
} phb_options;

/// The delay and the halo hold at every radius up to the options' `max_radius`.
typedef struct phb_plan_info {
    size_t size;
    int delay_rows;  ///< A stream can give row y once it has taken row y + delay_rows.
    int halo_x;      ///< How many columns away an input pixel can be needed.
    int halo_y;
    double expected_error;  ///< In the response to a point, relative to its peak.
    const char* json;       ///< The stages, instruction set and more. It lasts as the plan does.
} phb_plan_info;

/// Checks and designs a blur. `output` has the input's width and height, or is NULL for the same
/// layout.
PHB_API phb_status phb_plan_create(const phb_kernel* kernel, const phb_layout* input,
                                   const phb_layout* output, const phb_options* options,
                                   phb_plan** plan);
PHB_API void phb_plan_destroy(phb_plan* plan);

/// The memory that phb_stream_create() needs. 0 for NULL.
PHB_API size_t phb_plan_bytes(const phb_plan* plan);
PHB_API phb_status phb_plan_describe(const phb_plan* plan, phb_plan_info* info);

/// Blurs the whole image, which may be in place, or a tile, in memory that it allocates and frees.
/// A tile's input lies apart from it and covers phb_plan_source_of(). YUV has no tiles.
/// `non_finite`, unless NULL, gets the number of NaN and infinite samples, which counted as 0.
PHB_API phb_status phb_plan_run(const phb_plan* plan, const phb_view* input, const phb_view* output,
                                int64_t* non_finite);
/// Blurs a whole, packed image in a GPU's own memory: a cl_mem on its cl_command_queue, or a
/// CUdeviceptr on a CUstream.
PHB_API phb_status phb_plan_run_on_device(const phb_plan* plan, uint64_t input, uint64_t output,
                                          void* queue);
PHB_API phb_status phb_plan_source_of(const phb_plan* plan, phb_rect tile, phb_rect* source);

// ---- Streams ----

typedef struct phb_stream phb_stream;

/// Your threads, to use in place of a stream's own.
typedef struct phb_pool {
    size_t size;
    /// Calls task(job, i) for each i below `count`, which is at most the options' `threads`, and
    /// returns when all have. They may run in any order on any threads, and never wait.
    void (*run)(void* context, int count, void (*task)(void* job, int index), void* job);
    void* context;
} phb_pool;

typedef struct phb_stream_info {
    size_t size;
    int rows_taken;  ///< Of this image, and so the next row to push.
    int rows_given;
    int rows_wanted;     ///< How many a push would take now.
    int rows_ready;      ///< How many a pull would give now.
    int64_t non_finite;  ///< NaN and infinite samples in this image, which counted as 0.
    double radius;
    int delay_rows;  ///< At that radius, and so at most the plan's.
} phb_stream_info;

/// Makes a stream inside `memory`: at least phb_plan_bytes(), at any alignment. `pool` may be NULL.
/// On the processor no phb_stream function allocates, except for an error's message or, here, to
/// start threads where the options ask for several and there is no pool.
PHB_API phb_status phb_stream_create(const phb_plan* plan, void* memory, size_t bytes,
                                     const phb_pool* pool, phb_stream** stream);
/// The memory is then yours again.
PHB_API void phb_stream_destroy(phb_stream* stream);

/// Between images: blurs a whole one, which may be in place.
PHB_API phb_status phb_stream_run(phb_stream* stream, const phb_view* input,
                                  const phb_view* output);

/// A whole frame in a GPU's own memory, whose sizes are rounded up to 4 bytes. Its planes are those
/// of a phb_view.
typedef struct phb_device_view {
    size_t size;
    uint64_t memory[3];  ///< A cl_mem or a CUdeviceptr for each plane. They may be the same.
    size_t offsets[3];   ///< In bytes, and whole samples.
    size_t pitches[3];   ///< Likewise, from row to row. 0 means packed.
} phb_device_view;

/// Between images: blurs a whole one on the plan's GPU, perhaps in place. It only puts the work on
/// `queue`, an in-order cl_command_queue or a CUstream, and does not wait. See docs/gpus.md.
PHB_API phb_status phb_stream_run_on_device(phb_stream* stream, const phb_device_view* input,
                                            const phb_device_view* output, void* queue);

/// Takes from `rows`, which are of the whole width, the next rows that it wants. They are copied.
/// `count`, unless NULL, gets their number. Until it is done, a stream always wants rows or has
/// some ready.
PHB_API phb_status phb_stream_push(phb_stream* stream, const phb_view* rows, int* count);
/// Says that the input has ended. Needed only where the height was unknown.
PHB_API phb_status phb_stream_finish(phb_stream* stream);
/// Writes to `rows` the next rows that are ready. Chroma is written with the last of its two rows.
PHB_API phb_status phb_stream_pull(phb_stream* stream, const phb_view* rows, int* count);
/// Whether the last row has been pulled. True for NULL.
PHB_API int phb_stream_done(const phb_stream* stream);
PHB_API phb_status phb_stream_describe(const phb_stream* stream, phb_stream_info* info);

/// Starts a new image, at any time, and clears a failure.
PHB_API phb_status phb_stream_reset(phb_stream* stream);
/// Between images: starts a new one at any radius up to the options' `max_radius`.
PHB_API phb_status phb_stream_set_radius(phb_stream* stream, double radius);

// ---- Depth of field: see docs/focus.md ----

typedef struct phb_focus_plan phb_focus_plan;
typedef struct phb_focus_stream phb_focus_stream;

/// Values are taken as stored. NaN and infinities are holes, filled from the farther side.
enum phb_map_kind {
    PHB_MAP_RADIUS,     ///< The blur's radius in pixels, negative in front of the focus.
    PHB_MAP_DISPARITY,  ///< Larger is nearer.
    PHB_MAP_DEPTH,      ///< Larger is farther. Zero and less are holes too.
    PHB_MAP_MASK        ///< White stays sharp.
};

enum phb_lens_model {
    PHB_LENS_THIN,     ///< A real one, whose sensor moves back to focus.
    PHB_LENS_RENDERER  ///< The sensor stays at the focal length, as in Blender's Cycles.
};

/// Signs that a map is not being read as it was meant, as bits.
enum phb_map_doubt {
    PHB_DOUBT_MASK_OFF_SCALE = 1,  ///< It never nears white, or goes far past: set its scale.
    PHB_DOUBT_LITTLE_BLUR = 2,     ///< Nearly all of the picture stays sharp: is it inverted?
    PHB_DOUBT_LIES_ACROSS = 4      ///< It is tall and the image wide, or the reverse.
};

/// The whole map. It has one channel, and the parts of its views are in its own pixels.
typedef struct phb_map {
    size_t size;
    int kind;   ///< A phb_map_kind.
    int width;  ///< Any size: it is stretched over the image.
    int height;
    int sample;     ///< A phb_sample.
    int has_range;  ///< Whether the next two are set, as they must be except for a mask.
    double least;   ///< The values to plan for; others count as the nearer end.
    double greatest;
    double focus;         ///< The disparity or depth that is sharp.
    double focal_length;  ///< In millimetres. With 0 there is no lens.
    double f_number;
    double sensor_width;  ///< In millimetres. 0 means 36.
    double map_unit;      ///< The metres, or reciprocal metres, in a value of 1. 0 means 1.
    /// What the map could hold: a mask's black and white. With both 0, it is 0 to 1 for floats, and
    /// an integer's whole range.
    double scale_least;
    double scale_greatest;
    int inverted;    ///< Inverts the values within that scale. The others are still as stored.
    int lens_model;  ///< A phb_lens_model.
    /// From 0 to under 1. A radius that would be the fraction u of the largest becomes the fraction
    /// max(0, u - sharp_zone) / (1 - sharp_zone).
    double sharp_zone;
    /// NULL, or a mask of the subject that comes with a depth map. The subject is then sharp, with
    /// that outline, and the rest is blurred by its depth.
    const struct phb_map* matte;
} phb_map;

typedef struct phb_focus_plan_info {
    size_t size;
    size_t bytes;      ///< All the memory of a run or a stream.
    int delay_rows;    ///< A stream can give row y once it has taken row y + delay_rows.
    const char* json;  ///< The layers' radii and more. It lasts as the plan does.
} phb_focus_plan_info;

typedef struct phb_focus_stream_info {
    size_t size;
    int rows_taken;
    int map_rows_taken;
    int rows_given;
    int rows_wanted;
    int map_rows_wanted;
    int rows_ready;
    int64_t non_finite;
    int delay_rows;  ///< At the present radius, and so at most the plan's.
    int64_t matte_rows_taken;
    int matte_rows_wanted;
} phb_focus_stream_info;

/// Widens the map's range to hold the values in any part of it.
PHB_API phb_status phb_map_include(phb_map* map, const phb_view* part);

/// Looks at the whole map. Unless it has a range, it gets one that ignores outliers, and a mask of
/// zeros and ones gets a scale of 0 to 1. `focus_at` is NULL, or the x and y of the image's pixel
/// that is to be sharp. `doubts` may be NULL, or gets the phb_map_doubt bits for a plan of this
/// `radius`.
PHB_API phb_status phb_map_survey(phb_map* map, const phb_view* whole, const phb_layout* image,
                                  const int* focus_at, double radius, int* doubts);

/// For a map that has a matte: as phb_map_survey(), but the focus becomes the subject's median.
PHB_API phb_status phb_map_survey_subject(phb_map* map, const phb_view* whole,
                                          const phb_view* whole_matte, const phb_layout* image,
                                          double radius, int* doubts);

/// For video: updates the range from phb_map_survey() of the next frame. The range ignores small
/// changes and follows large ones over about 30 frames, so the blur does not pulse.
PHB_API phb_status phb_map_follow(phb_map* map, const phb_map* surveyed);

/// As phb_plan_create(), but not for an unknown height. The options' `radius` is the largest, and
/// must be 0 where a radius map or a lens gives the radii. With a `max_radius`, streams can
/// refocus, and no pixel is blurred by more.
PHB_API phb_status phb_focus_plan_create(const phb_kernel* kernel, const phb_layout* input,
                                         const phb_layout* output, const phb_map* map,
                                         const phb_options* options, phb_focus_plan** plan);
PHB_API void phb_focus_plan_destroy(phb_focus_plan* plan);
PHB_API phb_status phb_focus_plan_describe(const phb_focus_plan* plan, phb_focus_plan_info* info);
/// Renders the whole image, which may be in place. `non_finite` may be NULL.
PHB_API phb_status phb_focus_plan_run(const phb_focus_plan* plan, const phb_view* input,
                                      const phb_view* map, const phb_view* output,
                                      int64_t* non_finite);

/// These are as those of a phb_stream, with the map as a second input. The first allocates the
/// stream's memory. The second takes yours, as phb_stream_create() does.
PHB_API phb_status phb_focus_stream_create(const phb_focus_plan* plan, phb_focus_stream** stream);
PHB_API phb_status phb_focus_stream_create_in(const phb_focus_plan* plan, void* memory,
                                              size_t bytes, const phb_pool* pool,
                                              phb_focus_stream** stream);
PHB_API void phb_focus_stream_destroy(phb_focus_stream* stream);
PHB_API phb_status phb_focus_stream_run(phb_focus_stream* stream, const phb_view* input,
                                        const phb_view* map, const phb_view* output);
/// The same for a map that has a matte.
PHB_API phb_status phb_focus_stream_run_with_matte(phb_focus_stream* stream, const phb_view* input,
                                                   const phb_view* map, const phb_view* matte,
                                                   const phb_view* output);
PHB_API phb_status phb_focus_stream_push(phb_focus_stream* stream, const phb_view* rows,
                                         int* count);
PHB_API phb_status phb_focus_stream_push_map(phb_focus_stream* stream, const phb_view* rows,
                                             int* count);
PHB_API phb_status phb_focus_stream_push_matte(phb_focus_stream* stream, const phb_view* rows,
                                               int* count);
PHB_API phb_status phb_focus_stream_pull(phb_focus_stream* stream, const phb_view* rows,
                                         int* count);
PHB_API int phb_focus_stream_done(const phb_focus_stream* stream);
PHB_API phb_status phb_focus_stream_describe(const phb_focus_stream* stream,
                                             phb_focus_stream_info* info);
PHB_API phb_status phb_focus_stream_reset(phb_focus_stream* stream);
/// Between images: starts a new one as a plan of this map and `radius` would. The map keeps its
/// kind, size and sample, and so does its matte.
PHB_API phb_status phb_focus_stream_refocus(phb_focus_stream* stream, const phb_map* map,
                                            double radius);

#ifdef __cplusplus
}
#endif

#endif
