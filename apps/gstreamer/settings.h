// The elements' properties, which are kept in a GstStructure under their own names.
#pragma once

#include <gst/video/video.h>

#include "phasorblur/phasorblur.h"

/// Marks a property that a stream follows with no new plan.
#define SETTING_KEEPS_PLAN (GST_PARAM_USER_SHIFT << 1)

void install_blur_settings(GObjectClass* type);
void install_focus_settings(GObjectClass* type);

double real_in(const GstStructure* settings, const char* name);
/// Also for enumerations and booleans.
int whole_in(const GstStructure* settings, const char* name);

/// The arguments of a plan.
typedef struct PlanInputs {
    phb_kernel* kernel;
    phb_tuning* tuning;
    phb_layout layout;
    phb_options options;  ///< With no radius yet. It points into the settings.
} PlanInputs;

/// close_plan_inputs() must follow, even if it fails.
phb_status open_plan_inputs(const GstStructure* settings, const GstVideoInfo* info,
                            PlanInputs* inputs);
void close_plan_inputs(PlanInputs* inputs);

/// A max_radius for a radius that has begun to move. A plan for it may be refused where one for the
/// radius alone is not.
double room_to_move(double radius, const GstStructure* settings, const GstVideoInfo* info);
