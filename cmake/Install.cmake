# What `cmake --install` lays down. The result can be moved, and needs no Halide.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/phasorblur)
set(pkgconfig_folder ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# Sets `result` to the way from one installed folder to another.
function(relative_install_path result from to)
    cmake_path(ABSOLUTE_PATH from BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX})
    cmake_path(ABSOLUTE_PATH to BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX})
    cmake_path(RELATIVE_PATH to BASE_DIRECTORY ${from} OUTPUT_VARIABLE path)
    set(${result} ${path} PARENT_SCOPE)
endfunction()

if(APPLE)
    set(own_folder @loader_path)
else()
    set(own_folder $ORIGIN)
endif()

# Installs a library with its headers and its pkg-config file.
function(install_library target headers requires description)
    set_target_properties(${target} PROPERTIES
        VERSION ${PROJECT_VERSION}
        SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
        INSTALL_RPATH ${own_folder})
    install(TARGETS ${target} EXPORT phasorblur INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
    install(DIRECTORY ${headers}/ TYPE INCLUDE)

    string(REPLACE _ - name ${target})
    relative_install_path(includes ${pkgconfig_folder} ${CMAKE_INSTALL_INCLUDEDIR})
    configure_file(cmake/phasorblur.pc.in ${name}.pc @ONLY)
    install(FILES ${PROJECT_BINARY_DIR}/${name}.pc DESTINATION ${pkgconfig_folder})
endfunction()

install_library(phasorblur runtime/include "" "${PROJECT_DESCRIPTION}")
if(PHASORBLUR_APPS)
    install_library(phasorblur_design apps/design/include "phasorblur = ${PROJECT_VERSION}"
                    "Designs, reads and writes kernels for phasorblur")
    if(BUILD_SHARED_LIBS)
        relative_install_path(libraries ${CMAKE_INSTALL_BINDIR} ${CMAKE_INSTALL_LIBDIR})
        set_target_properties(phasorblur_command PROPERTIES INSTALL_RPATH ${own_folder}/${libraries})
    endif()
    install(TARGETS phasorblur_command)
endif()

install(EXPORT phasorblur NAMESPACE phasorblur:: FILE phasorblurTargets.cmake
        DESTINATION ${package_folder})
write_basic_package_version_file(phasorblurConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES cmake/phasorblurConfig.cmake ${PROJECT_BINARY_DIR}/phasorblurConfigVersion.cmake
        DESTINATION ${package_folder})
install(FILES LICENSE TYPE DOC)
