// What the C tests share.
#ifndef CHECK_H
#define CHECK_H

#include <stdio.h>
#include <stdlib.h>

#include "phasorblur/phasorblur.h"

#define CHECK(condition) ((condition) ? (void)0 : fail(#condition, __FILE__, __LINE__))
#define OK(call) CHECK((call) == PHB_OK)

static inline void fail(const char* condition, const char* file, int line) {
    fprintf(stderr, "%s:%d: %s\nThe last error was: %s\n", file, line, condition, phb_last_error());
    exit(EXIT_FAILURE);
}

/// Rows of a packed NV12 frame whose sizes are even.
static inline phb_view nv12_rows(uint8_t* frame, int width, int height, int first, int count) {
    const phb_view view = {.size = sizeof view,
                           .part = {0, first, width, count},
                           .planes = {frame + first * width, frame + (height + first / 2) * width},
                           .strides = {width, width}};
    return view;
}

#endif
