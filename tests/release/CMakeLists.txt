# What was written and stored with release 0.1.0 must go on working. Nothing in this folder changes
# with the library: if one of these tests fails, mend the library.

# These see the release's header, and link today's library.
add_library(released_layouts OBJECT layouts.c)
add_executable(c_release_test program.c)
foreach(target released_layouts c_release_test)
    target_include_directories(${target} BEFORE PRIVATE include)
endforeach()
target_compile_definitions(released_layouts PRIVATE FACTS=released_facts)

add_library(present_layouts OBJECT layouts.c)
target_link_libraries(present_layouts PRIVATE phasorblur::phasorblur)
target_compile_definitions(present_layouts PRIVATE FACTS=present_facts)

target_link_libraries(c_release_test PRIVATE released_layouts present_layouts)
phasorblur_add_c_test(c_release_test)

phasorblur_add_test(release_test
    SOURCES files_test.cpp flags_test.cpp program_test.cpp
    LIBRARIES phasorblur::design phasorblur_test_sandbox)
target_compile_options(release_test PRIVATE -O0)
set_target_properties(release_test PROPERTIES UNITY_BUILD ON)
