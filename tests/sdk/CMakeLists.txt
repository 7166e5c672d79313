find_package(Python REQUIRED COMPONENTS Interpreter) # With the halide package.
add_custom_target(sdk_for_test ALL)
add_dependencies(sdk_for_test sdk)
add_test(NAME sdk_test
         COMMAND ${Python_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/sdk_test.py
                 ${sdk_archive} ${CMAKE_COMMAND} ${CMAKE_C_COMPILER} ${Halide_CMAKE_TARGET}
                 ${CMAKE_CROSSCOMPILING_EMULATOR})
set_property(TEST sdk_test PROPERTY ENVIRONMENT CMAKE_GENERATOR=${CMAKE_GENERATOR})
