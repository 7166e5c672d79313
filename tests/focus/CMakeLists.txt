# The truth takes millions of rays, so it alone is optimised.
add_library(thin_lens STATIC thin_lens.cpp)
target_include_directories(thin_lens INTERFACE .)
target_link_libraries(thin_lens PUBLIC phasorblur::phasorblur)

phasorblur_add_test(focus_test
    SOURCES effects_test.cpp field_test.cpp filter_test.cpp lens_test.cpp live_test.cpp map_test.cpp matte_test.cpp outline_test.cpp
        portrait_test.cpp steady_test.cpp stream_test.cpp survey_test.cpp tolerance_test.cpp
    LIBRARIES phasorblur_test_reference thin_lens)
target_compile_options(focus_test PRIVATE -O0)
set_target_properties(focus_test PROPERTIES UNITY_BUILD ON)
