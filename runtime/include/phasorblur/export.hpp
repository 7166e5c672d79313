#pragma once

/// Marks the library's interface. Everything else in it is hidden.
#if defined(_WIN32) && defined(phasorblur_EXPORTS)
#define PHASORBLUR_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define PHASORBLUR_API __attribute__((visibility("default")))
#else
#define PHASORBLUR_API
#endif
