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

# A C compiler that links the static library must be told what the C++ compiler adds.
if(NOT BUILD_SHARED_LIBS)
    set(cxx_libraries ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
    list(FILTER cxx_libraries INCLUDE REGEX "^(stdc\\+\\+|c\\+\\+.*|m)$")
    list(TRANSFORM cxx_libraries PREPEND -l)
    list(JOIN cxx_libraries " " cxx_flags)

    # A program then holds only what it calls. MSVC's linker sees to that unasked.
    if(APPLE)
        set(trim_flag -Wl,-dead_strip)
    elseif(NOT MSVC)
        set(trim_flag -Wl,--gc-sections)
    endif()
    if(trim_flag)
        target_link_options(phasorblur INTERFACE $<INSTALL_INTERFACE:${trim_flag}>)
    endif()
endif()

# Installs a library with its headers, its CMake target and its pkg-config file.
function(install_library target component headers requires description)
    set_target_properties(${target} PROPERTIES
        VERSION ${PROJECT_VERSION}
        SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
        INSTALL_RPATH ${own_folder})
    set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME ${component})
    install(TARGETS ${target} EXPORT ${target} INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
    install(EXPORT ${target} NAMESPACE phasorblur:: FILE ${target}Targets.cmake
            DESTINATION ${package_folder})
    install(DIRECTORY ${headers}/ TYPE INCLUDE)

    string(REPLACE _ - name ${target})
    relative_install_path(includes ${pkgconfig_folder} ${CMAKE_INSTALL_INCLUDEDIR})
    configure_file(cmake/phasorblur.pc.in ${name}.pc @ONLY)
    install(FILES ${PROJECT_BINARY_DIR}/${name}.pc DESTINATION ${pkgconfig_folder})
endfunction()

install_library(phasorblur runtime runtime/include "" "${PROJECT_DESCRIPTION}")
if(PHASORBLUR_APPS)
    install_library(phasorblur_design design apps/lib/design/include "phasorblur = ${PROJECT_VERSION}"
                    "Designs, reads and writes kernels for phasorblur")
    if(BUILD_SHARED_LIBS)
        relative_install_path(libraries ${CMAKE_INSTALL_BINDIR} ${CMAKE_INSTALL_LIBDIR})
        set_target_properties(phasorblur_command PROPERTIES INSTALL_RPATH ${own_folder}/${libraries})
    endif()
    install(TARGETS phasorblur_command)
endif()
if(PHASORBLUR_GSTREAMER)
    set_target_properties(gstphasorblur PROPERTIES INSTALL_RPATH ${own_folder}/..)
    install(TARGETS gstphasorblur LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/gstreamer-1.0)
endif()

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME runtime)
configure_file(cmake/phasorblurConfig.cmake.in phasorblurConfig.cmake @ONLY)
write_basic_package_version_file(phasorblurConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/phasorblurConfig.cmake
              ${PROJECT_BINARY_DIR}/phasorblurConfigVersion.cmake
        DESTINATION ${package_folder})
install(FILES LICENSE TYPE DOC)
install(DIRECTORY docs/ TYPE DOC FILES_MATCHING PATTERN *.md PATTERN images EXCLUDE)
install(DIRECTORY apps/example DESTINATION ${CMAKE_INSTALL_DATADIR}/phasorblur)
if(NOT BUILD_SHARED_LIBS)
    include(${CMAKE_CURRENT_LIST_DIR}/Sdk.cmake)
endif()
