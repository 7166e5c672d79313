#ifndef LAYOUTS_H
#define LAYOUTS_H

struct fact {
    const char* name;  ///< NULL ends the list.
    long value;        ///< A field's offset, or a constant.
    long size;
};

extern const struct fact released_facts[];
extern const struct fact present_facts[];

#endif
