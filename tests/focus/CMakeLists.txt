phasorblur_add_test(focus_test
    SOURCES command_test.cpp lens_test.cpp map_test.cpp stream_test.cpp
    LIBRARIES phasorblur_test_sandbox phasorblur_test_reference)
target_compile_options(focus_test PRIVATE -O0)
set_target_properties(focus_test PROPERTIES UNITY_BUILD ON)

# The truth takes millions of rays, so it alone is optimised.
add_library(thin_lens STATIC thin_lens.cpp)
target_link_libraries(thin_lens PUBLIC phasorblur::phasorblur)
target_link_libraries(focus_test PRIVATE thin_lens)
