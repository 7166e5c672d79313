find_package(Threads REQUIRED)

add_library(phasorblur_test_reference STATIC reference.cpp)
target_include_directories(phasorblur_test_reference INTERFACE .)
target_link_libraries(phasorblur_test_reference PUBLIC phasorblur::phasorblur)
# The direct convolution is most of the suite's time.
target_compile_options(phasorblur_test_reference PRIVATE -O3 -fno-sanitize=all)

phasorblur_add_test(runtime_test
    SOURCES bounds_test.cpp contrast_test.cpp default_test.cpp errors_test.cpp exact_test.cpp
            kernel_test.cpp missing_test.cpp pixels_test.cpp shape_test.cpp stream_test.cpp
            tuning_test.cpp video_test.cpp
    LIBRARIES phasorblur_test_reference Threads::Threads)
set_target_properties(runtime_test PROPERTIES UNITY_BUILD ON)

if(NOT PHASORBLUR_SANITIZE AND NOT CMAKE_CROSSCOMPILING)
    add_test(NAME thorough_test COMMAND runtime_test [thorough] --rng-seed 1)
    set_property(TEST thorough_test PROPERTY ENVIRONMENT PHASORBLUR_TEST_THINNING=5)
endif()
