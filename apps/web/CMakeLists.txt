# phasorblur.mjs with its types, and index.html. Each holds the whole of the compiled library.
set(scripts memory.js options.js pictures.js filter.js interface.js)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${scripts})
set(exports _malloc _free)
foreach(script IN LISTS scripts)
    file(READ ${script} text)
    string(REGEX MATCHALL "_phb_[a-z_]+" used "${text}")
    list(APPEND exports ${used})
endforeach()
list(REMOVE_DUPLICATES exports)
list(JOIN exports , exports)
set(methods UTF8ToString)
if(EMSCRIPTEN_VERSION VERSION_GREATER_EQUAL 4.0.7)  # Earlier ones export these unasked.
    string(APPEND methods ,HEAPU8,HEAPU32)
endif()

file(GENERATE OUTPUT empty.cpp CONTENT "")
add_executable(phasorblur_core ${CMAKE_CURRENT_BINARY_DIR}/empty.cpp)
target_link_libraries(phasorblur_core PRIVATE phasorblur)
target_link_options(phasorblur_core PRIVATE
    -O2 --no-entry -sEXPORTED_FUNCTIONS=${exports} -sEXPORTED_RUNTIME_METHODS=${methods}
    -sMODULARIZE -sEXPORT_NAME=createCore -sSINGLE_FILE -sENVIRONMENT=web,worker -sFILESYSTEM=0
    -sALLOW_MEMORY_GROWTH -sDYNAMIC_EXECUTION=0)
# Where there is a choice, the default embeds raw bytes. Neither CMake nor HTML keeps those intact.
file(STRINGS ${EMSCRIPTEN_ROOT_PATH}/src/settings.js has_choice REGEX "^var SINGLE_FILE_BINARY_ENCODE ")
if(has_choice)
    target_link_options(phasorblur_core PRIVATE -sSINGLE_FILE_BINARY_ENCODE=0)
endif()

set(products phasorblur.mjs phasorblur.d.mts index.html)
list(TRANSFORM products PREPEND ${PROJECT_BINARY_DIR}/)
add_custom_command(
    OUTPUT ${products}
    COMMAND ${CMAKE_COMMAND} -DCORE=$<TARGET_FILE:phasorblur_core> -DFOLDER=${PROJECT_BINARY_DIR}
            "-DSCRIPTS=${scripts}" "-DNODE=${CMAKE_CROSSCOMPILING_EMULATOR}" -P assemble.cmake
    DEPENDS phasorblur_core assemble.cmake ${scripts} declare.js phasorblur.d.mts.in page.html
            page.js sample.js worker.js
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMENT "Assembling the module and the page"
    VERBATIM)
add_custom_target(web ALL DEPENDS ${products})
