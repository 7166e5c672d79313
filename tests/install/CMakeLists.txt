if(PHASORBLUR_SANITIZE)
    set(flags -fsanitize=${PHASORBLUR_SANITIZE})
endif()
add_test(NAME install_test
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install_test.sh ${CMAKE_COMMAND} ${PROJECT_BINARY_DIR})
set_property(TEST install_test PROPERTY ENVIRONMENT
             CXX=${CMAKE_CXX_COMPILER} CXXFLAGS=${flags} "CMAKE_GENERATOR=${CMAKE_GENERATOR}")
