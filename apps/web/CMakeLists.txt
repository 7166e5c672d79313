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

file(GENERATE OUTPUT empty.cpp CONTENT "")
add_executable(phasorblur_core ${CMAKE_CURRENT_BINARY_DIR}/empty.cpp)
target_link_libraries(phasorblur_core PRIVATE phasorblur)
target_link_options(phasorblur_core PRIVATE
    -O2 --no-entry -sEXPORTED_FUNCTIONS=${exports} -sEXPORTED_RUNTIME_METHODS=UTF8ToString
    -sMODULARIZE -sEXPORT_NAME=createCore -sSINGLE_FILE -sENVIRONMENT=web,worker -sFILESYSTEM=0
    -sALLOW_MEMORY_GROWTH -sDYNAMIC_EXECUTION=0)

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
