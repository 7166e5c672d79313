# The flags that every target gets. No other file names one that MSVC lacks, outside the tests.

if(MSVC)
    add_compile_options(/W3 /utf-8 /bigobj)
else()
    add_compile_options(-Wall -Wextra)
    if(NOT CMAKE_UNITY_BUILD)  # There, one file's local names would shadow another's.
        add_compile_options(-Wshadow)
    endif()
    # In a unit made of several files, GCC takes each for a header.
    add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-subobject-linkage>)
endif()
if(WIN32)
    add_compile_definitions(NOMINMAX WIN32_LEAN_AND_MEAN _USE_MATH_DEFINES _CRT_SECURE_NO_WARNINGS)
endif()
if(EMSCRIPTEN)
    add_compile_options(-fwasm-exceptions -msimd128)
    add_link_options(-fwasm-exceptions)
endif()
if(PHASORBLUR_SANITIZE)
    add_compile_options(-fsanitize=${PHASORBLUR_SANITIZE} -fno-sanitize-recover=all
                        -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${PHASORBLUR_SANITIZE})
endif()

# Gives a target these options of GCC and Clang. MSVC keeps its defaults.
function(phasorblur_optimise target)
    if(NOT MSVC)
        target_compile_options(${target} PRIVATE ${ARGN})
    endif()
endfunction()
