# These reach inside the runtime, and replace operator new.
phasorblur_add_test(stages_test
    SOURCES allocation_test.cpp engine_test.cpp fence.cpp field_test.cpp focus_test.cpp
            live_test.cpp mending_test.cpp pixels_test.cpp quota_test.cpp spectra_test.cpp
    LIBRARIES phasorblur_test_reference Halide::Runtime)
target_include_directories(stages_test PRIVATE ${PROJECT_SOURCE_DIR}/runtime)
set_target_properties(stages_test PROPERTIES UNITY_BUILD ON)
set_source_files_properties(fence.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
