# FFTW is under the GPL, so this program is never installed, and nothing else links it.
find_package(CLI11 REQUIRED)
find_path(FFTW_INCLUDE_DIR fftw3.h REQUIRED)
find_library(FFTW_LIBRARY fftw3f REQUIRED)
# Debian's CMake package for OpenCV comes only with all of OpenCV.
find_path(OPENCV_INCLUDE_DIR opencv2/imgproc.hpp PATH_SUFFIXES opencv4 REQUIRED)
find_library(OPENCV_CORE_LIBRARY opencv_core REQUIRED)
find_library(OPENCV_IMGPROC_LIBRARY opencv_imgproc REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(AVFILTER REQUIRED IMPORTED_TARGET libavfilter libavutil)
# The newest OpenCV comes as a Python package, so the benchmark has an interpreter inside it.
find_package(Python REQUIRED COMPONENTS Interpreter Development.Embed)

add_executable(phasorblur-bench contents.cpp ffmpeg_filter.cpp fftw_tiles.cpp main.cpp
    opencv_filter.cpp opencv_wheel.cpp plot.cpp timing.cpp taps.cpp video.cpp)
target_compile_definitions(phasorblur-bench PRIVATE PHASORBLUR_PACKAGES="${Python_SITEARCH}"
                                                    __STDC_CONSTANT_MACROS)
target_include_directories(phasorblur-bench SYSTEM PRIVATE ${FFTW_INCLUDE_DIR} ${OPENCV_INCLUDE_DIR})
target_link_libraries(phasorblur-bench PRIVATE
    phasorblur_image CLI11::CLI11 Threads::Threads Python::Python PkgConfig::AVFILTER
    ${FFTW_LIBRARY} ${OPENCV_IMGPROC_LIBRARY} ${OPENCV_CORE_LIBRARY})
if((PHASORBLUR_OPENCL OR PHASORBLUR_VULKAN OR PHASORBLUR_CUDA) AND NOT BUILD_SHARED_LIBS)
    target_sources(phasorblur-bench PRIVATE device.cpp)
    target_compile_definitions(phasorblur-bench PRIVATE PHASORBLUR_BENCH_DEVICES)
    target_include_directories(phasorblur-bench PRIVATE ${PROJECT_SOURCE_DIR}/runtime)
    target_link_libraries(phasorblur-bench PRIVATE Halide::Runtime)
endif()
# The peer and the peak get all that this processor has.
set_source_files_properties(fftw_tiles.cpp timing.cpp PROPERTIES COMPILE_OPTIONS "-march=native;-ffp-contract=fast")
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O1)

add_executable(phasorblur-focus-bench focus.cpp timing.cpp)
target_link_libraries(phasorblur-focus-bench PRIVATE phasorblur::phasorblur Threads::Threads)

add_library(native_call MODULE native_call.cpp)
target_link_libraries(native_call PRIVATE phasorblur::phasorblur)
