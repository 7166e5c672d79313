# The target `sdk` packs the runtime's part of an installation, stripped, as one archive.
set(sdk_name phasorblur-${PROJECT_VERSION}-${CMAKE_SYSTEM_PROCESSOR})
set(sdk_archive ${PROJECT_BINARY_DIR}/${sdk_name}.tar.gz)
set(sdk_folder ${PROJECT_BINARY_DIR}/${sdk_name})
file(GLOB sdk_sources runtime/include/phasorblur/* apps/example/* cmake/phasorblur* docs/*.md)

set(sdk_library ${sdk_folder}/${CMAKE_INSTALL_LIBDIR}/$<TARGET_FILE_NAME:phasorblur>)

set(merge_script ${CMAKE_CURRENT_LIST_DIR}/MergeLibrary.cmake)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF"
   AND CMAKE_SIZEOF_VOID_P EQUAL 8)
    set(sdk_merge COMMAND ${CMAKE_COMMAND} -DLIBRARY=${sdk_library} -DLD=${CMAKE_LINKER}
        -DOBJCOPY=${CMAKE_OBJCOPY} -DOBJDUMP=${CMAKE_OBJDUMP} -DAR=${CMAKE_AR} -P ${merge_script})
endif()

add_custom_command(
    OUTPUT ${sdk_archive}
    COMMAND ${CMAKE_COMMAND} -E rm -rf ${sdk_folder}
    COMMAND ${CMAKE_COMMAND} -E env --unset=DESTDIR CMAKE_INSTALL_MODE=COPY
            ${CMAKE_COMMAND} --install . --component runtime --prefix ${sdk_folder} > sdk.log
    ${sdk_merge}
    COMMAND ${CMAKE_STRIP} --strip-unneeded ${sdk_library}
    COMMAND ${CMAKE_COMMAND} -E tar czf ${sdk_archive} ${sdk_name}
    DEPENDS phasorblur ${sdk_sources} ${merge_script}
    COMMENT "Packing ${sdk_name}.tar.gz"
    VERBATIM)
add_custom_target(sdk DEPENDS ${sdk_archive})
