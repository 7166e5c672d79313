# The extension inside the Python package. `pip` builds it, as pyproject.toml says.
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
find_package(Threads REQUIRED)

# Sets `result` to a folder in an installed wheel.
function(find_in_wheel result wheel folder)
    execute_process(
        COMMAND ${Python_EXECUTABLE} -c
                "from importlib.metadata import distribution as d; print(d('${wheel}').locate_file('${folder}'))"
        OUTPUT_VARIABLE path OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
    set(${result} ${path} PARENT_SCOPE)
endfunction()

function(import_headers target wheel folder)
    find_in_wheel(path ${wheel} ${folder})
    add_library(${target} INTERFACE IMPORTED)
    target_include_directories(${target} INTERFACE ${path})
endfunction()

if(NOT TARGET phasorblur_design)
    import_headers(Eigen3::Eigen cmeel-eigen cmeel.prefix/include/eigen3)
    import_headers(nlohmann_json::nlohmann_json nlohmann-json nlohmann_json/include)
    add_subdirectory(../lib/design design EXCLUDE_FROM_ALL)
endif()

find_in_wheel(nanobind_ROOT nanobind nanobind/cmake)
find_package(nanobind CONFIG REQUIRED)
if(NOT MSVC)  # nanobind counts on Python.h for this header, which the stable ABI leaves out.
    add_compile_options(-include cstdio)
endif()
nanobind_add_module(_core STABLE_ABI NB_SUPPRESS_WARNINGS module.cpp)
foreach(library nanobind-static nanobind-static-abi3)
    if(TARGET ${library})
        target_compile_options(${library} PRIVATE -w)  # Its warnings are not ours to mend.
    endif()
endforeach()
target_link_libraries(_core PRIVATE phasorblur::design Threads::Threads)
if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
    target_link_options(_core PRIVATE -Wl,--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
endif()
install(TARGETS _core LIBRARY DESTINATION phasorblur COMPONENT python EXCLUDE_FROM_ALL)
