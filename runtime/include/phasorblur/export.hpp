#pragma once

/// Marks the library's interface. Everything else in it is hidden.
#if defined(__GNUC__)
#define PHASORBLUR_API __attribute__((visibility("default")))
#else
#define PHASORBLUR_API
#endif
