# What was written and stored with a release must go on working. Nothing in this folder changes with
# the library: if one of these tests fails, fix the library.

# Each release has a folder, named for its commit, that holds its C header. The C program is compiled
# with that header, and linked with today's library. RELEASE counts from 1.
set(release 0)
foreach(commit 52ea825 fed1b6f)
    math(EXPR release "${release} + 1")
    set(test c_release_${release}_test)
    add_executable(${test} program.c layouts.c)
    target_include_directories(${test} BEFORE PRIVATE ${commit})
    target_compile_definitions(${test} PRIVATE RELEASE=${release} FACTS=released_facts)

    add_library(present_layouts_${release} OBJECT layouts.c)
    target_link_libraries(present_layouts_${release} PRIVATE phasorblur::phasorblur)
    target_compile_definitions(present_layouts_${release} PRIVATE RELEASE=${release} FACTS=present_facts)

    target_link_libraries(${test} PRIVATE present_layouts_${release})
    phasorblur_add_c_test(${test})
endforeach()

phasorblur_add_test(release_test
    SOURCES files_test.cpp flags_test.cpp program_test.cpp
    LIBRARIES phasorblur::design phasorblur_test_sandbox)
target_compile_options(release_test PRIVATE -O0)
set_target_properties(release_test PROPERTIES UNITY_BUILD ON)
